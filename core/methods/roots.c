#include "core/method.h"

#include <truepole/roots.h>

static const char *const ROUTES[] = {"aberth", "eigenvalues", NULL};

static const tp_option OPTIONS[] = {
    TP_CHOICE_OPTION(tp_roots_options, route, ROUTES,
                     "of the fast branch (default aberth, which falls back to eigenvalues)"),
    {0},
};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *options) {
    (void)options;
    const tp_array *x = input->x;
    if (x->rows > 1 && x->columns > 1)
        return TP_FAIL(ctx, TP_INVALID,
                       "the coefficients must be one row or column, not %zu x %zu; write complex "
                       "ones as 1+2i",
                       x->rows, x->columns);
    const size_t degree = x->rows * x->columns - 1, parts = x->is_complex ? 2 : 1;
    if (degree == 0)
        return TP_FAIL(ctx, TP_INVALID, "a constant has no roots");
    if (degree > TP_MAX_ORDER)
        return TP_FAIL(ctx, TP_LIMIT, "degree %zu is over the limit of %d", degree, TP_MAX_ORDER);
    const double *leading = x->entries.values + parts * degree;
    if (leading[0] == 0 && leading[parts - 1] == 0)
        return TP_FAIL(ctx, TP_INVALID, "the last coefficient, that of the highest power, is zero");
    return TP_OK;
}

const tp_method_entry tp_family_roots[] = {
    {.about = {"roots", "roots", "all roots of a polynomial", TP_TAKES_ARRAYS, OPTIONS},
     .options_size = sizeof(tp_roots_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_roots},
    {.about = {0}},
};

tp_status tp_roots(tp_context *ctx, const tp_array *coefficients, const tp_roots_options *options,
                   tp_result **result) {
    return tp_method_run(ctx, tp_family_roots, TP_INPUT(.x = coefficients), options, result);
}
