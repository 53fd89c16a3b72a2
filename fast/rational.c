#include "fast/rational.h"

#include "fast/dense.h"
#include "fast/roots.h"

#include <math.h>

tp_status tp_fast_rational_init(tp_context *ctx, size_t degree, tp_fast_rational *f) {
    f->degree = degree;
    TP_SCRATCH(ctx, f->N, degree + 1);
    TP_SCRATCH(ctx, f->D, degree + 1);
    return TP_OK;
}

tp_status tp_fast_pade_rational(tp_context *ctx, const double complex *c,
                                const tp_pade_options *options, const double complex *x,
                                tp_fast_rational *f) {
    const size_t K = options->order;
    const bool plus = options->variant == TP_PADE_PLUS;
    TP_TRY(tp_fast_rational_init(ctx, K, f));
    f->D[plus ? 0 : K] = 1;
    memcpy(f->D + plus, x, K * sizeof *x);
    for (size_t r = plus; r <= K; r++)
        cblas_zdotu_sub(K + 1 - r, c, 1, f->D + r, 1, &f->N[r]);
    return TP_OK;
}

tp_status tp_fast_finite_roots(tp_context *ctx, const double complex *a, size_t degree,
                               double complex **roots, size_t *count) {
    while (degree > 0 && a[degree] == 0)
        degree--;
    *count = degree;
    TP_SCRATCH(ctx, *roots, degree);
    return tp_fast_find_roots(ctx, a, degree, TP_ROOTS_ABERTH, *roots, NULL);
}

tp_status tp_fast_rational_poles(tp_context *ctx, const tp_fast_rational *f, double complex **z,
                                 size_t *count) {
    size_t at_origin = 0;
    while (f->D[at_origin] == 0)
        at_origin++;
    return tp_fast_finite_roots(ctx, f->D + at_origin, f->degree - at_origin, z, count);
}

/* `steps`, unless NULL, gets the Newton steps from z to the poles. */
static tp_status residues(tp_context *ctx, const tp_fast_rational *f, const double complex *z,
                          size_t count, tp_fast_pole *poles, double complex *steps) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, tp_fast_value, N, count);
    TP_NEW(ctx, tp_fast_value, D, count);
    TP_TRY(tp_fast_evaluate(ctx, f->N, f->degree, z, count, N));
    TP_TRY(tp_fast_evaluate(ctx, f->D, f->degree, z, count, D));
    for (size_t k = 0; k < count; k++) {
        const double complex divisor = z[k] * D[k].slope;
        poles[k] = (tp_fast_pole){.z = z[k],
                                  .g = N[k].value / divisor,
                                  .z_error = D[k].rounding / cabs(D[k].slope),
                                  .g_error = N[k].rounding / cabs(divisor)};
        if (steps)
            steps[k] = -D[k].value / D[k].slope;
    }
    return TP_OK;
}

tp_status tp_fast_rational_terms(tp_context *ctx, const tp_fast_rational *f,
                                 const double complex *z, size_t count, tp_fast_pole *poles) {
    TP_TRY(residues(ctx, f, z, count, poles, NULL));
    for (size_t k = 0; k < count; k++)
        if (!isfinite(cabs(poles[k].g)))
            return TP_FAIL(ctx, TP_SINGULAR,
                           "the Pade denominator has a multiple pole, which has no amplitude");
    return TP_OK;
}

/* Follows each pole and amplitude to a perturbed function. */
static tp_status follow_probe(tp_context *ctx, const tp_fast_rational *f, const double complex *z,
                              tp_fast_model *model) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, tp_fast_pole, moved, model->count);
    TP_NEW(ctx, double complex, there, model->count);
    TP_TRY(residues(ctx, f, z, model->count, moved, there));
    for (size_t k = 0; k < model->count; k++)
        there[k] += z[k];
    TP_TRY(residues(ctx, f, there, model->count, moved, NULL));
    for (size_t k = 0; k < model->count; k++) {
        tp_fast_pole *pole = &model->poles[k];
        pole->z_error = tp_fast_worse(pole->z_error, cabs(there[k] - z[k]));
        pole->g_error = tp_fast_worse(pole->g_error, cabs(moved[k].g - pole->g));
    }
    return TP_OK;
}

tp_status tp_fast_rational_model(tp_context *ctx, const tp_fast_rational *f, tp_fast_model *model) {
    double complex *z;
    *model = (tp_fast_model){0};
    TP_TRY(tp_fast_rational_poles(ctx, f, &z, &model->count));
    TP_SCRATCH(ctx, model->poles, model->count);
    TP_TRY(tp_fast_rational_terms(ctx, f, z, model->count, model->poles));
    for (size_t i = 1; i <= TP_FAST_PROBES; i++)
        TP_TRY(follow_probe(ctx, f + i, z, model));
    return TP_OK;
}

bool tp_fast_is_damped(double complex z) { return tp_fast_side(log(cabs(z))) == TP_INSIDE; }

tp_status tp_fast_put_coefficients(tp_context *ctx, const char *key, const double complex *a,
                                   size_t degree, bool reversed, double scale, tp_result *result) {
    TP_NEW(ctx, double complex, ordered, degree + 1);
    for (size_t r = 0; r <= degree; r++)
        ordered[r] = a[reversed ? degree - r : r] * scale;
    return tp_result_put(ctx, result, key, TP_COMPLEX, TP_VECTOR(degree + 1), ordered);
}
