#include "ref/pass.h"

#include <math.h>

void tp_ref_turn(acb_t result, const arb_t f, const arb_t t, slong prec) {
    TP_ARB(half_turns);
    arb_mul(half_turns, f, t, prec);
    arb_mul_2exp_si(half_turns, half_turns, 1);
    arb_sin_cos_pi(acb_imagref(result), acb_realref(result), half_turns, prec);
}

tp_status tp_ref_pass_shift(tp_context *ctx, const tp_ref_pass *pass, const acb_mat_t U,
                            tp_ref_model *found) {
    if (acb_mat_ncols(U) == 0)
        return tp_ref_model_init(ctx, 0, found);
    return pass->plan.options->method == TP_KNOB_SVD
               ? tp_ref_shift_poles(ctx, U, pass->prec, found)
               : tp_ref_total_shift_poles(ctx, U, pass->prec, found);
}

/* A comparison is between two distances, each off by at most a pole's radius and the rounding of
 * doubles below 1 and of the table's frequencies. */
tp_status tp_ref_angles(tp_context *ctx, const tp_ref_model *found, double **turns,
                        double *needed) {
    const double rounding = 0x1p-36;
    TP_SCRATCH(ctx, *turns, found->count);
    TP_ARB(angle);
    *needed = rounding;
    for (size_t k = 0; k < found->count; k++) {
        tp_ref_argument(angle, found->z + k, 64);
        if (!arb_is_finite(angle))
            return TP_RETRY(ctx, "enclose a pole");
        (*turns)[k] = arf_get_d(arb_midref(angle), ARF_RND_NEAR) / (2 * M_PI);
        *needed = fmax(*needed, rounding + mag_get_d(arb_radref(angle)));
    }
    return TP_OK;
}

tp_status tp_ref_match(tp_context *ctx, const tp_line_plan *plan, const size_t *lines, size_t count,
                       const tp_ref_model *found, bool matters, size_t **pole_of_line) {
    double *turns, needed, margin = INFINITY;
    TP_SCRATCH(ctx, *pole_of_line, count);
    TP_TRY(tp_ref_angles(ctx, found, &turns, &needed));
    TP_TRY(tp_match_poles(ctx, plan, lines, count, turns, found->count, *pole_of_line, &margin));
    if (matters && !(margin > needed))
        return TP_RETRY(ctx, "decide which pole is nearest to a line of the prior table");
    return TP_OK;
}
