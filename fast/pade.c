#include "fast/pade.h"

#include "fast/branch.h"
#include "fast/heights.h"
#include "fast/polynomial.h"

#include <math.h>
#include <stdlib.h>

static double distance_to_nearest(double complex z, const double complex *others, size_t count) {
    double least = INFINITY;
    for (size_t j = 0; j < count; j++)
        least = TP_MIN(least, tp_fast_abs2(z - others[j]));
    return sqrt(least);
}

/* A pole is stable if each lower order has one within half its distance from the unit circle. */
static tp_status test_lower_order(tp_context *ctx, const tp_fast_samples *samples,
                                  const tp_pade_options *lower, tp_fast_model *model) {
    TP_SCOPE(ctx);
    tp_fast_pade_solution solution;
    const tp_status status = tp_fast_pade_solve(ctx, samples, lower, &solution);
    if (status != TP_OK)
        return status == TP_SINGULAR ? TP_OK : status;
    tp_fast_rational f;
    double complex *z;
    size_t count;
    TP_TRY(tp_fast_pade_rational(ctx, samples->c, lower, solution.x, &f));
    TP_TRY(tp_fast_rational_poles(ctx, &f, &z, &count));
    for (size_t k = 0; k < model->count; k++) {
        tp_fast_pole *pole = &model->poles[k];
        const double reach = fmax((1 - cabs(pole->z)) / 2, ldexp(1, TP_CIRCLE_EXPONENT));
        pole->unstable |= distance_to_nearest(pole->z, z, count) > reach;
    }
    return TP_OK;
}

tp_status tp_fast_pade_model(tp_context *ctx, const tp_fast_samples *samples,
                             const tp_pade_options *options, tp_fast_pade_fit *fit) {
    tp_fast_pade_solution solution;
    TP_TRY(tp_fast_pade_solve(ctx, samples, options, &solution));
    fit->rank = solution.rank;
    for (size_t i = 0; i <= TP_FAST_PROBES; i++)
        TP_TRY(tp_fast_pade_rational(ctx, samples->c, options,
                                     i ? solution.probes[i - 1] : solution.x, &fit->f[i]));
    TP_TRY(tp_fast_rational_model(ctx, fit->f, &fit->model));
    fit->model.residual_norm = solution.residual_norm;
    fit->model.freedom = tp_pade_rows(options, samples->points) - solution.rank;
    return TP_OK;
}

/* A pole is lost where the last coefficient of Q vanishes, and rounding can do that too. It truly
 * does if the right-hand side depends on the other columns, with which it makes a Hankel matrix. */
static tp_status check_degree(tp_context *ctx, const tp_fast_samples *samples,
                              const tp_pade_options *options, size_t degree, tp_result *result) {
    const size_t K = options->order, first = options->variant == TP_PADE_PLUS ? 0 : 2;
    size_t rank = 0;
    TP_TRY(tp_pade_note_degree(ctx, options, degree, result));
    if (degree < K)
        TP_TRY(tp_fast_hankel_rank(ctx, samples->c + first, tp_pade_rows(options, samples->points),
                                   K, &rank));
    return rank < K ? TP_OK : tp_fast_report_error(ctx, result, "the number of poles", 1);
}

tp_status tp_fast_pade_report(tp_context *ctx, const tp_fast_samples *samples,
                              const tp_pade_options *options, tp_fast_pade_fit *fit,
                              tp_result *result) {
    const size_t K = options->order;
    const bool plus = options->variant == TP_PADE_PLUS;
    const tp_fast_rational *f = fit->f;
    tp_fast_model *model = &fit->model;
    TP_TRY(tp_fast_pade_model(ctx, samples, options, fit));
    TP_TRY(check_degree(ctx, samples, options, model->count, result));

    double complex *zeros;
    size_t zero_count;
    TP_TRY(tp_fast_finite_roots(ctx, f->N + plus, K - plus, &zeros, &zero_count));
    qsort(zeros, zero_count, sizeof *zeros, tp_fast_by_argument);
    model->has_zeros = zero_count > 0;
    for (size_t k = 0; k < model->count; k++)
        model->poles[k].zero_distance = distance_to_nearest(model->poles[k].z, zeros, zero_count);
    tp_pade_options lower;
    for (size_t j = 1; options->stability == TP_ON && j <= TP_STABILITY_STEPS; j++)
        if (tp_pade_lower_order(options, j, &lower))
            TP_TRY(test_lower_order(ctx, samples, &lower, model));

    TP_TRY(tp_result_put_number(ctx, result, "rank", TP_INTEGER, (double)fit->rank));
    TP_TRY(
        tp_fast_put_lines(ctx, samples, model, options->sigma, options->bounds == TP_ON, result));
    if (options->heights)
        TP_TRY(tp_fast_put_heights(ctx, samples->signal, samples->scale, model, result));
    if (options->heights && !plus && f->D[0] != 0)
        TP_TRY(tp_result_put(ctx, result, "b0", TP_COMPLEX, TP_SCALAR,
                             &(double complex){f->N[0] / f->D[0] * samples->scale}));
    TP_TRY(tp_result_put(ctx, result, "zeros", TP_COMPLEX, TP_VECTOR(zero_count), zeros));
    TP_TRY(tp_fast_put_coefficients(ctx, "p", f->N, K, !plus, samples->scale, result));
    return tp_fast_put_coefficients(ctx, "q", f->D, K, !plus, 1, result);
}

tp_status tp_fast_pade(tp_context *ctx, const tp_input *input, const void *options,
                       tp_result *result) {
    tp_fast_samples samples;
    tp_fast_pade_fit fit;
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    return tp_fast_pade_report(ctx, &samples, options, &fit, result);
}
