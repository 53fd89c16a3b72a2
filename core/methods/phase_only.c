#include "core/column.h"
#include "core/method.h"

#include <truepole/likelihood.h>

static const tp_option OPTIONS[] = {{0}};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *options) {
    (void)options;
    const double *values = input->x->entries.values;
    TP_TRY(tp_check_column(ctx, input->x, 2));
    for (size_t i = 0; tp_column_has_pairs(input->x) && i < tp_column_count(input->x); i++)
        if (values[2 * i] == 0 && values[2 * i + 1] == 0)
            return TP_FAIL(ctx, TP_INVALID, "sample %zu (counting from 0) is 0, which has no phase",
                           i);
    return TP_OK;
}

const tp_method_entry tp_family_phase_only[] = {
    {.about = {"phase-only", "likelihood", "the phase and the SNR from angles alone",
               TP_TAKES_ARRAYS, OPTIONS},
     .options_size = sizeof(size_t),
     .prepare = prepare,
     .kernel = TP_KERNEL_phase_only},
    {.about = {0}},
};

tp_status tp_phase_only(tp_context *ctx, const tp_array *column, tp_result **result) {
    return tp_method_run(ctx, tp_family_phase_only, TP_INPUT(.x = column), NULL, result);
}
