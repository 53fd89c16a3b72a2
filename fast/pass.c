#include "fast/pass.h"

#include <math.h>

tp_status tp_fast_pass_shift(tp_context *ctx, const tp_fast_pass *pass,
                             const tp_fast_subspace *subspace, tp_fast_model *found) {
    *found = (tp_fast_model){0};
    if (subspace->rank == 0)
        return TP_OK;
    return pass->plan->options->method == TP_KNOB_SVD
               ? tp_fast_shift_poles(ctx, subspace, found)
               : tp_fast_total_shift_poles(ctx, subspace, found);
}

tp_status tp_fast_match(tp_context *ctx, const tp_line_plan *plan, const size_t *lines,
                        size_t count, const tp_fast_model *found, size_t **pole_of_line) {
    TP_SCRATCH(ctx, *pole_of_line, count);
    TP_NEW(ctx, double, turns, found->count);
    for (size_t k = 0; k < found->count; k++)
        turns[k] = carg(found->poles[k].z) / (2 * M_PI);
    double margin = 0;
    return tp_match_poles(ctx, plan, lines, count, turns, found->count, *pole_of_line, &margin);
}
