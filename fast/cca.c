#include "core/methods/cca.h"

#include "fast/accuracy.h"
#include "fast/angles.h"
#include "fast/branch.h"
#include "fast/samples.h"

#include <math.h>

typedef struct {
    tp_fast_columns columns; /* standardised */
    double *scales, *norms;  /* by which each was divided in turn */
    tp_fast_span span;
    double *weights; /* of those columns, for one correlation after another; of any length */
} side;

typedef struct {
    side x, y;
    size_t count;
    double *rho, error;
} problem;

static tp_status load(tp_context *ctx, const tp_array *array, double rcond, side *s) {
    const size_t rows = array->rows, count = array->columns;
    tp_fast_columns copy;
    TP_TRY(tp_fast_columns_init(ctx, rows, count, &s->columns));
    TP_TRY(tp_fast_columns_init(ctx, rows, count, &copy));
    TP_SCRATCH(ctx, s->scales, count);
    TP_SCRATCH(ctx, s->norms, count);
    TP_SCRATCH(ctx, s->weights, count * TP_MIN(rows, count));
    for (size_t j = 0; j < count; j++) {
        double *column = s->columns.a + j * rows;
        cblas_dcopy((int)rows, array->entries.values + j, (int)count, column, 1);
        s->scales[j] = tp_fast_scale_of(column, rows);
        for (size_t i = 0; i < rows; i++)
            column[i] /= s->scales[j];
        s->columns.sizes[j] = cblas_dnrm2((int)rows, column, 1);
    }
    tp_fast_standardise(&s->columns, 0, s->norms);
    memcpy(copy.a, s->columns.a, rows * count * sizeof *copy.a);
    copy.sizes = s->columns.sizes;
    return tp_fast_find_span(ctx, &copy, rcond, &s->span);
}

/* Weights k become V c, from coordinates c along the right singular vectors that were kept. */
static void expand(side *s, size_t k, const double *c) {
    cblas_dgemv(CblasColMajor, CblasTrans, (int)s->span.rank, (int)s->columns.count, 1, s->span.Vt,
                (int)s->span.stride, c, 1, 0, s->weights + k * s->columns.count, 1);
}

static tp_status by_angles(tp_context *ctx, problem *p) {
    const size_t m = p->x.span.rank, n = p->y.span.rank;
    TP_NEW(ctx, double, u, (m * p->count));
    TP_NEW(ctx, double, vt, (p->count * n));
    TP_NEW(ctx, double, c, TP_MAX(m, n));
    TP_TRY(tp_fast_cosines(ctx, &p->x.span, &p->y.span, p->rho, u, vt));
    for (size_t k = 0; k < p->count; k++) {
        for (size_t i = 0; i < m; i++)
            c[i] = u[i + k * m] / p->x.span.s[i];
        expand(&p->x, k, c);
        for (size_t j = 0; j < n; j++)
            c[j] = vt[k + j * p->count] / p->y.span.s[j];
        expand(&p->y, k, c);
    }
    return TP_OK;
}

/* Covariances need independent columns: the given ones at full rank, and otherwise A V. */
static void independent_columns(const side *s, double *z) {
    const size_t rows = s->span.rows;
    const bool full = s->span.rank == s->columns.count;
    for (size_t i = 0; i < rows * s->span.rank; i++)
        z[i] = full ? s->columns.a[i] : s->span.Q[i] * s->span.s[i / rows];
}

static void set_weights(side *s, size_t k, const double *c) {
    if (s->span.rank == s->columns.count)
        memcpy(s->weights + k * s->columns.count, c, s->span.rank * sizeof *c);
    else
        expand(s, k, c);
}

static tp_status check_definite(tp_context *ctx, const char *routine, lapack_int info) {
    if (info > 0)
        return TP_FAIL(ctx, TP_SINGULAR,
                       "a covariance matrix is singular in double precision: use --route angles");
    return tp_fast_lapack(ctx, routine, info);
}

/* Cxy Cyy^-1 Cyx wx = rho^2 Cxx wx, and wy = Cyy^-1 Cyx wx. */
static tp_status by_covariance(tp_context *ctx, problem *p, double *C) {
    const size_t m = p->x.span.rank, n = p->y.span.rank, order = m + n;
    const int im = (int)m, in = (int)n, ld = (int)order;
    double *Cyx = C + m, *Cxy = C + m * order, *Cyy = Cxy + m;
    TP_NEW(ctx, double, A, (m * m));
    TP_NEW(ctx, double, squares, m);
    TP_NEW(ctx, double, wy, n);
    TP_TRY(check_definite(ctx, "dposv",
                          LAPACKE_dposv(LAPACK_COL_MAJOR, 'U', in, im, Cyy, ld, Cyx, ld)));
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, im, im, in, 1, Cxy, ld, Cyx, ld, 0, A,
                im);
    TP_TRY(check_definite(ctx, "dsygv",
                          LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'V', 'U', im, A, im, C, ld, squares)));
    for (size_t k = 0; k < p->count; k++) {
        const double *wx = A + (m - 1 - k) * m;
        p->rho[k] = sqrt(fmin(fmax(squares[m - 1 - k], 0), 1));
        cblas_dgemv(CblasColMajor, CblasNoTrans, in, im, 1, Cyx, ld, wx, 1, 0, wy, 1);
        set_weights(&p->x, k, wx);
        set_weights(&p->y, k, wy);
    }
    p->error /= fmax(p->rho[p->count - 1], sqrt(p->error)); /* that was the error of the squares */
    return TP_OK;
}

/* [0 Cxy; Cyx 0] w = rho diag(Cxx, Cyy) w */
static tp_status by_pencil(tp_context *ctx, problem *p, double *C) {
    const size_t m = p->x.span.rank, order = m + p->y.span.rank;
    const int ld = (int)order;
    TP_NEW(ctx, double, A, (order * order));
    TP_NEW(ctx, double, values, order);
    for (size_t j = m; j < order; j++)
        for (size_t i = 0; i < m; i++) {
            A[i + j * order] = C[i + j * order];
            C[i + j * order] = 0;
        }
    TP_TRY(check_definite(ctx, "dsygv",
                          LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'V', 'U', ld, A, ld, C, ld, values)));
    for (size_t k = 0; k < p->count; k++) {
        p->rho[k] = fmin(fmax(values[order - 1 - k], 0), 1);
        set_weights(&p->x, k, A + (order - 1 - k) * order);
        set_weights(&p->y, k, A + (order - 1 - k) * order + m);
    }
    return TP_OK;
}

static double condition(const side *s) { return s->span.s[0] / s->span.s[s->span.rank - 1]; }

static tp_status solve(tp_context *ctx, tp_cca_route route, problem *p) {
    if (route == TP_CCA_ANGLES)
        return by_angles(ctx, p);
    const size_t rows = p->x.span.rows, order = p->x.span.rank + p->y.span.rank;
    TP_NEW(ctx, double, Z, (rows * order));
    TP_NEW(ctx, double, C, (order * order));
    independent_columns(&p->x, Z);
    independent_columns(&p->y, Z + rows * p->x.span.rank);
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, (int)order, (int)order, (int)rows, 1, Z,
                (int)rows, Z, (int)rows, 0, C, (int)order);
    p->error += 2 * TP_FAST_ROUNDING * (pow(condition(&p->x), 2) + pow(condition(&p->y), 2));
    return route == TP_CCA_GEP ? by_pencil(ctx, p, C) : by_covariance(ctx, p, C);
}

/* The distance of correlation k from its neighbours, and from zero. */
static double gap(const problem *p, size_t k) {
    const double below = p->rho[k] - (k + 1 < p->count ? p->rho[k + 1] : 0);
    return k > 0 ? fmin(below, p->rho[k - 1] - p->rho[k]) : below;
}

static double leading_sign(const side *s, size_t k) {
    const double *w = s->weights + k * s->columns.count;
    const double least = TP_CCA_LEADING_WEIGHT * cblas_dnrm2((int)s->columns.count, w, 1);
    size_t j = 0;
    while (j + 1 < s->columns.count && fabs(w[j]) <= least)
        j++;
    return copysign(1, w[j]);
}

/* Scaled so that each variate has unit variance, and in the units of the given columns. As in least
 * squares, weights that avoid the weakest direction have the largest relative errors: `growth` is
 * raised to the factor on the error of the variates. */
static tp_status put_weights(tp_context *ctx, const problem *p, const side *s, const char *key,
                             double *growth, tp_result *result) {
    const size_t count = s->columns.count;
    const int rows = (int)s->span.rows;
    tp_field *field;
    TP_NEW(ctx, double, variate, rows);
    TP_TRY(tp_result_add(ctx, result, key, TP_REAL, TP_MATRIX(p->count, count), &field));
    for (size_t k = 0; k < p->count; k++) {
        if (gap(p, k) <= TP_CCA_TIE)
            continue;
        const double *w = s->weights + k * count;
        cblas_dgemv(CblasColMajor, CblasNoTrans, rows, (int)count, 1, s->columns.a, rows, w, 1, 0,
                    variate, 1);
        const double length = cblas_dnrm2(rows, variate, 1), weakest = s->span.s[s->span.rank - 1];
        const double factor = leading_sign(&p->x, k) * sqrt(rows) / length;
        *growth = fmax(*growth, length / (weakest * cblas_dnrm2((int)count, w, 1)));
        for (size_t j = 0; j < count; j++)
            field->values[k * count + j] = factor * w[j] / s->norms[j] / s->scales[j] + 0.0;
    }
    return TP_OK;
}

tp_status tp_fast_cca(tp_context *ctx, const tp_input *input, const void *untyped,
                      tp_result *result) {
    const tp_cca_options *options = untyped;
    problem p;
    TP_TRY(load(ctx, input->x, options->rcond, &p.x));
    TP_TRY(load(ctx, input->y, options->rcond, &p.y));
    p.count = TP_MIN(p.x.span.rank, p.y.span.rank);
    p.error = p.x.span.error + p.y.span.error;
    TP_SCRATCH(ctx, p.rho, p.count + 1);
    if (p.count > 0)
        TP_TRY(solve(ctx, options->route, &p));

    TP_TRY(tp_put_cca_ranks(ctx, input->x->rows, p.x.span.rank, p.y.span.rank, result));
    TP_TRY(tp_result_put(ctx, result, "correlations", TP_REAL, TP_VECTOR(p.count), p.rho));
    TP_TRY(tp_fast_report_error(ctx, result, "the correlations", p.error));
    if (!options->weights)
        return TP_OK;
    double least_gap = 1, growth = 1;
    for (size_t k = 0; k < p.count; k++)
        if (gap(&p, k) > TP_CCA_TIE - p.error)
            least_gap = fmin(least_gap, gap(&p, k));
    TP_TRY(put_weights(ctx, &p, &p.x, "weights_x", &growth, result));
    TP_TRY(put_weights(ctx, &p, &p.y, "weights_y", &growth, result));
    return tp_fast_report_error(ctx, result, "the weights", growth * p.error / least_gap);
}
