/* Both variants are handled as polynomials in z, of nominal degree K:
 *
 *   FPT(+)  D = Q(z),        N = P(z),        D = (1, x)
 *   FPT(-)  D = z^K Q(1/z),  N = z^K P(1/z),  D = (x, 1)
 *
 * In either, N_r = sum of c_j D_(j+r), except that N_0 = 0 in FPT(+), and the amplitude of a pole
 * is N(z)/(z D'(z)). */
#include "fast/branch.h"
#include "fast/dense.h"
#include "fast/pade_solve.h"
#include "fast/poles.h"
#include "fast/polynomial.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    size_t order;
    double complex *N, *D;
} rational;

static tp_status build(tp_context *ctx, const double complex *c, const tp_pade_options *options,
                       const double complex *x, rational *f) {
    const size_t K = f->order = options->order;
    const bool plus = options->variant == TP_PADE_PLUS;
    TP_SCRATCH(ctx, f->N, K + 1);
    TP_SCRATCH(ctx, f->D, K + 1);
    f->D[plus ? 0 : K] = 1;
    memcpy(f->D + plus, x, K * sizeof *x);
    for (size_t r = plus; r <= K; r++)
        cblas_zdotu_sub(K + 1 - r, c, 1, f->D + r, 1, &f->N[r]);
    return TP_OK;
}

/* The finite roots, as scratch, of a polynomial whose leading coefficients may vanish. */
static tp_status finite_roots(tp_context *ctx, const double complex *a, size_t degree,
                              double complex **roots, size_t *count) {
    while (degree > 0 && a[degree] == 0)
        degree--;
    *count = degree;
    TP_SCRATCH(ctx, *roots, degree);
    return tp_fast_find_roots(ctx, a, degree, TP_ROOTS_ABERTH, *roots, NULL);
}

static tp_status find_poles(tp_context *ctx, const rational *f, double complex **z, size_t *count) {
    size_t at_origin = 0;
    while (f->D[at_origin] == 0)
        at_origin++;
    return finite_roots(ctx, f->D + at_origin, f->order - at_origin, z, count);
}

/* The amplitudes at z, the error that evaluating leaves in them, and the Newton steps to the poles.
 */
static tp_status residues(tp_context *ctx, const rational *f, const double complex *z, size_t count,
                          tp_fast_pole *poles, double complex *steps) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, tp_fast_value, N, count);
    TP_NEW(ctx, tp_fast_value, D, count);
    TP_TRY(tp_fast_evaluate(ctx, f->N, f->order, z, count, N));
    TP_TRY(tp_fast_evaluate(ctx, f->D, f->order, z, count, D));
    for (size_t k = 0; k < count; k++) {
        const double complex divisor = z[k] * D[k].slope;
        poles[k] = (tp_fast_pole){z[k],
                                  N[k].value / divisor,
                                  D[k].rounding / cabs(D[k].slope),
                                  N[k].rounding / cabs(divisor),
                                  0,
                                  false};
        steps[k] = -D[k].value / D[k].slope;
    }
    return TP_OK;
}

/* Follows each pole and amplitude to the function of a perturbed solution. */
static tp_status follow_probe(tp_context *ctx, const double complex *c,
                              const tp_pade_options *options, const double complex *x,
                              const double complex *z, tp_fast_model *model) {
    TP_SCOPE(ctx);
    rational f;
    TP_NEW(ctx, tp_fast_pole, moved, model->count);
    TP_NEW(ctx, double complex, there, model->count);
    TP_NEW(ctx, double complex, steps, model->count);
    TP_TRY(build(ctx, c, options, x, &f));
    TP_TRY(residues(ctx, &f, z, model->count, moved, steps));
    for (size_t k = 0; k < model->count; k++)
        there[k] = z[k] + steps[k];
    TP_TRY(residues(ctx, &f, there, model->count, moved, steps));
    for (size_t k = 0; k < model->count; k++) {
        tp_fast_pole *pole = &model->poles[k];
        pole->z_error = tp_fast_worse(pole->z_error, cabs(there[k] - z[k]));
        pole->g_error = tp_fast_worse(pole->g_error, cabs(moved[k].g - pole->g));
    }
    return TP_OK;
}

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
    rational f;
    double complex *z;
    size_t count;
    TP_TRY(build(ctx, samples->c, lower, solution.x, &f));
    TP_TRY(find_poles(ctx, &f, &z, &count));
    for (size_t k = 0; k < model->count; k++) {
        tp_fast_pole *pole = &model->poles[k];
        const double reach = fmax((1 - cabs(pole->z)) / 2, ldexp(1, TP_CIRCLE_EXPONENT));
        pole->unstable |= distance_to_nearest(pole->z, z, count) > reach;
    }
    return TP_OK;
}

static tp_status put_coefficients(tp_context *ctx, const char *key, const double complex *a,
                                  size_t K, bool reversed, double scale, tp_result *result) {
    TP_NEW(ctx, double complex, ordered, K + 1);
    for (size_t r = 0; r <= K; r++)
        ordered[r] = a[reversed ? K - r : r] * scale;
    return tp_result_put(ctx, result, key, TP_COMPLEX, TP_VECTOR(K + 1), ordered);
}

tp_status tp_fast_pade(tp_context *ctx, const tp_input *input, const void *untyped,
                       tp_result *result) {
    const tp_pade_options *options = untyped;
    const size_t K = options->order;
    const bool plus = options->variant == TP_PADE_PLUS;
    tp_fast_samples samples;
    tp_fast_pade_solution solution;
    rational f;
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    TP_TRY(tp_fast_pade_solve(ctx, &samples, options, &solution));
    TP_TRY(build(ctx, samples.c, options, solution.x, &f));

    tp_fast_model model = {.residual_norm = solution.residual_norm,
                           .freedom = tp_pade_rows(options, samples.points) - solution.rank};
    double complex *z, *zeros;
    size_t zero_count;
    TP_TRY(find_poles(ctx, &f, &z, &model.count));
    TP_TRY(tp_pade_note_degree(ctx, options, model.count, result));
    TP_TRY(finite_roots(ctx, f.N + plus, K - plus, &zeros, &zero_count));
    qsort(zeros, zero_count, sizeof *zeros, tp_fast_by_argument);

    TP_NEW(ctx, double complex, steps, model.count);
    TP_SCRATCH(ctx, model.poles, model.count);
    TP_TRY(residues(ctx, &f, z, model.count, model.poles, steps));
    model.has_zeros = zero_count > 0;
    for (size_t k = 0; k < model.count; k++) {
        if (!isfinite(cabs(model.poles[k].g)))
            return TP_FAIL(ctx, TP_SINGULAR,
                           "the Pade denominator has a multiple pole, which has no amplitude");
        model.poles[k].zero_distance = distance_to_nearest(z[k], zeros, zero_count);
    }
    for (size_t i = 0; i < TP_FAST_PROBES; i++)
        TP_TRY(follow_probe(ctx, samples.c, options, solution.probes[i], z, &model));
    tp_pade_options lower;
    for (size_t j = 1; options->stability == TP_ON && j <= TP_STABILITY_STEPS; j++)
        if (tp_pade_lower_order(options, j, &lower))
            TP_TRY(test_lower_order(ctx, &samples, &lower, &model));

    TP_TRY(tp_result_put_number(ctx, result, "rank", TP_INTEGER, (double)solution.rank));
    TP_TRY(
        tp_fast_put_lines(ctx, &samples, &model, options->sigma, options->bounds == TP_ON, result));
    TP_TRY(tp_result_put(ctx, result, "zeros", TP_COMPLEX, TP_VECTOR(zero_count), zeros));
    TP_TRY(put_coefficients(ctx, "p", f.N, K, !plus, samples.scale, result));
    return put_coefficients(ctx, "q", f.D, K, !plus, 1, result);
}
