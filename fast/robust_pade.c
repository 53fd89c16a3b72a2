#include "core/methods/robust_pade.h"

#include "fast/branch.h"
#include "fast/dense.h"
#include "fast/spectrum.h"

#include <math.h>

typedef struct {
    const double complex *c;
    tp_pade_type type;
    double tolerance, threshold;           /* for q, of norm 1, and for what has the units of c */
    double complex *q[1 + TP_FAST_PROBES]; /* the null vector, and as rounding might have left it */
    bool doubtful;                         /* rounding may have decided a degree */
} approximant;

static double complex entry(const approximant *r, size_t i, size_t j) {
    return j <= r->type.m + 1 + i ? r->c[r->type.m + 1 + i - j] : 0;
}

/* C with a row of zeros below it, so that its SVD includes the null vector. */
static void fill_matrix(const approximant *r, double complex *C) {
    const size_t n = r->type.n;
    for (size_t j = 0; j <= n; j++)
        for (size_t i = 0; i <= n; i++)
            C[j * (n + 1) + i] = i < n ? entry(r, i, j) : 0;
}

static tp_status lower_type(tp_context *ctx, approximant *r) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, C, ((r->type.n + 1) * (r->type.n + 2)));
    TP_NEW(ctx, double, s, r->type.n + 1);
    size_t rank;
    do {
        const size_t n = r->type.n;
        TP_TRY(tp_progress(ctx, "robust Pade", 0));
        fill_matrix(r, C);
        TP_TRY(tp_fast_dense_svd(ctx, n + 1, n + 1, C, s, NULL, NULL));
        rank = 0;
        for (size_t j = 0; j < n; j++) {
            rank += s[j] > r->threshold;
            r->doubtful |= fabs(s[j] - r->threshold) < DBL_EPSILON * s[0];
        }
    } while (tp_robust_lower(&r->type, rank));
    return TP_OK;
}

/* The last column of Q in (C W)^H = Q R. With a first null vector as the weights W, coefficients
 * that should vanish come out below the tolerance (Gonnet, Guettel and Trefethen 2013). */
static tp_status weighted_null_vector(tp_context *ctx, const approximant *r, const double *weight,
                                      double complex *q) {
    const size_t n = r->type.n, size = n + 1;
    TP_NEW(ctx, double complex, A, (size * size));
    TP_NEW(ctx, double complex, tau, size);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= n; j++)
            A[i * size + j] = conj(entry(r, i, j)) * weight[j];
    q[n] = 1;
    TP_TRY(tp_fast_lapack(ctx, "zgeqrf", LAPACKE_zgeqrf(LAPACK_COL_MAJOR, size, n, A, size, tau)));
    TP_TRY(tp_fast_lapack(
        ctx, "zunmqr",
        LAPACKE_zunmqr(LAPACK_COL_MAJOR, 'L', 'N', size, 1, n, A, size, tau, q, size)));
    for (size_t j = 0; j <= n; j++)
        q[j] *= weight[j];
    cblas_zdscal(size, 1 / tp_fast_norm(size, q), q, 1);
    return TP_OK;
}

static tp_status find_denominator(tp_context *ctx, approximant *r) {
    const size_t n = r->type.n, size = n + 1;
    for (size_t i = 0; i <= TP_FAST_PROBES; i++)
        TP_SCRATCH(ctx, r->q[i], size);
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, C, (size * (size + 1)));
    TP_NEW(ctx, double complex, U, (size * (size + 1)));
    TP_NEW(ctx, double complex, Vh, (size * (size + 1)));
    TP_NEW(ctx, double complex, y, size);
    TP_NEW(ctx, double, s, size);
    TP_NEW(ctx, double, weight, size);
    fill_matrix(r, C);
    TP_TRY(tp_fast_dense_svd(ctx, size, size, C, s, U, Vh));
    for (size_t i = 1; i <= TP_FAST_PROBES; i++) {
        memset(y, 0, size * sizeof *y);
        tp_fast_add_probe(i, TP_FAST_ROUNDING * s[0], n, y);
        for (size_t j = 0; j < n; j++)
            y[j] /= s[j];
        tp_fast_multiply(CblasConjTrans, CblasNoTrans, size, 1, size, Vh, size, y, size, r->q[i]);
    }
    for (size_t j = 0; j <= n; j++)
        weight[j] = cabs(Vh[j * size + n]) + sqrt(DBL_EPSILON);
    TP_TRY(weighted_null_vector(ctx, r, weight, r->q[0]));
    for (size_t i = 1; i <= TP_FAST_PROBES; i++)
        cblas_zaxpy(size, &(double complex){1}, r->q[0], 1, r->q[i], 1);
    return TP_OK;
}

static double complex numerator_at(const approximant *r, size_t probe, size_t k) {
    double complex sum = 0;
    for (size_t j = 0; j <= TP_MIN(k, r->type.n); j++)
        sum += r->c[k - j] * r->q[probe][j];
    return sum;
}

/* Whether coefficient k of p or q counts. One that stays must be clear of its rounding errors. */
static bool counts(approximant *r, bool of_p, size_t k) {
    const double complex value = of_p ? numerator_at(r, 0, k) : r->q[0][k];
    const double margin = cabs(value) - (of_p ? r->threshold : r->tolerance);
    for (size_t i = 1; margin > 0 && i <= TP_FAST_PROBES; i++)
        r->doubtful |= margin < cabs((of_p ? numerator_at(r, i, k) : r->q[i][k]) - value);
    return margin > 0;
}

/* Cancels a common power of u, drops negligible last coefficients, and writes the function and its
 * probes in z. */
static tp_status trim(tp_context *ctx, approximant *r, tp_fast_rational *f, tp_pade_type *type) {
    size_t low = 0, n = r->type.n, terms = r->type.m + 1;
    while (low < n && !counts(r, false, low))
        low++;
    while (n > low && !counts(r, false, n))
        n--;
    while (terms > low && !counts(r, true, terms - 1))
        terms--;
    const bool zero = terms <= low;
    *type = zero ? (tp_pade_type){0, 0} : (tp_pade_type){terms - 1 - low, n - low};
    const size_t degree = TP_MAX(type->m, type->n);
    for (size_t i = 0; i <= TP_FAST_PROBES; i++) {
        TP_TRY(tp_fast_rational_init(ctx, degree, &f[i]));
        f[i].D[degree] = 1;
        for (size_t k = 1; k <= type->n; k++)
            f[i].D[degree - k] = r->q[i][low + k] / r->q[i][low];
        for (size_t k = 0; !zero && k <= type->m; k++)
            f[i].N[degree - k] = numerator_at(r, i, low + k) / r->q[i][low];
    }
    return TP_OK;
}

static tp_status put_coefficients(tp_context *ctx, const tp_fast_rational *f, tp_pade_type type,
                                  double scale, tp_result *result) {
    double error = 0;
    for (size_t i = 1; i <= TP_FAST_PROBES; i++)
        error = fmax(error, fmax(tp_fast_deviation(f->N, f[i].N, f->degree + 1),
                                 tp_fast_deviation(f->D, f[i].D, f->degree + 1)));
    TP_TRY(
        tp_fast_put_coefficients(ctx, "p", f->N + f->degree - type.m, type.m, true, scale, result));
    TP_TRY(tp_fast_put_coefficients(ctx, "q", f->D + f->degree - type.n, type.n, true, 1, result));
    return tp_fast_report_error(ctx, result, "the coefficients", error);
}

tp_status tp_fast_robust_pade(tp_context *ctx, const tp_input *input, const void *untyped,
                              tp_result *result) {
    const tp_robust_pade_options *options = untyped;
    tp_fast_samples samples;
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    approximant r = {samples.c, tp_robust_type(options), options->tolerance};
    r.threshold = r.tolerance * tp_fast_norm(r.type.m + r.type.n + 1, r.c);
    /* If the first m + 1 samples vanish so does the function, as the type (0, 0) then shows. */
    if (tp_fast_norm(r.type.m + 1, r.c) <= r.threshold)
        r.type = (tp_pade_type){0, 0};
    tp_fast_rational f[1 + TP_FAST_PROBES];
    tp_pade_type type;
    TP_TRY(lower_type(ctx, &r));
    TP_TRY(find_denominator(ctx, &r));
    TP_TRY(trim(ctx, &r, f, &type));
    TP_TRY(tp_robust_put_type(ctx, options, type, result));
    TP_TRY(tp_fast_report_error(ctx, result, "the degrees, at this --tolerance", r.doubtful));
    TP_TRY(put_coefficients(ctx, f, type, samples.scale, result));
    if (options->envelope) {
        TP_TRY(tp_fast_put_grid(ctx, &samples, options->bins, result));
        return tp_fast_put_quotient(ctx, f, options->bins, samples.scale, result);
    }
    tp_fast_model model;
    TP_TRY(tp_fast_rational_model(ctx, f, &model));
    return tp_fast_put_lines(ctx, &samples, &model, options->sigma, options->bounds == TP_ON,
                             result);
}
