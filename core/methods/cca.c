#include "core/methods/cca.h"

#include "core/checks.h"

static const char *const ROUTES[] = {"angles", "covariance", "gep", NULL};

static const tp_option OPTIONS[] = {
    TP_CHOICE_OPTION(tp_cca_options, route, ROUTES,
                     "of the fast branch: principal angles (default), the covariance eigenproblem "
                     "or the generalised one"),
    TP_CCA_RCOND_OPTION(tp_cca_options),
    TP_FLAG_OPTION(tp_cca_options, weights, "also give the weights of the columns"),
    {0},
};

tp_status tp_put_cca_ranks(tp_context *ctx, size_t observations, size_t rank_x, size_t rank_y,
                           tp_result *result) {
    TP_TRY(tp_result_put_number(ctx, result, "rank_x", TP_INTEGER, (double)rank_x));
    TP_TRY(tp_result_put_number(ctx, result, "rank_y", TP_INTEGER, (double)rank_y));
    if (rank_x == 0 || rank_y == 0)
        return tp_result_warn(ctx, result,
                              "every column of %s is constant, so there are no correlations",
                              rank_x ? "Y" : "X");
    if (rank_x + rank_y >= observations)
        return tp_result_warn(ctx, result,
                              "%zu observations are too few for ranks %zu and %zu: the first "
                              "correlation is 1 whatever the data",
                              observations, rank_x, rank_y);
    return TP_OK;
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_cca_options *options = untyped;
    const tp_array *x = input->x, *y = input->y;
    if (!y)
        return TP_FAIL(ctx, TP_INVALID, "cca needs two matrices");
    if (x->is_complex || y->is_complex)
        return TP_FAIL(ctx, TP_INVALID, "%s is complex, and cca takes real matrices",
                       x->is_complex ? "X" : "Y");
    if (x->rows != y->rows)
        return TP_FAIL(ctx, TP_INVALID,
                       "X has %zu rows and Y has %zu: each needs one for every observation",
                       x->rows, y->rows);
    if (x->rows < 2)
        return TP_FAIL(ctx, TP_INVALID, "cca needs at least two observations, one a row");
    if (options->rcond == 0)
        options->rcond = TP_CCA_RCOND;
    const size_t columns = x->columns + y->columns;
    return tp_check_entries(ctx, TP_MAX(x->rows, columns), columns, "use fewer rows or columns");
}

const tp_method_entry tp_family_cca[] = {
    {.about = {"cca", "cca", "canonical correlations", TP_TAKES_ARRAYS, OPTIONS},
     .options_size = sizeof(tp_cca_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_cca},
    {.about = {0}},
};

tp_status tp_cca(tp_context *ctx, const tp_array *x, const tp_array *y,
                 const tp_cca_options *options, tp_result **result) {
    return tp_method_run(ctx, tp_family_cca, TP_INPUT(.x = x, .y = y), options, result);
}
