/* Along a row of the surface, a, b and c are polynomials in exp(-i omega). Their coefficients are
 * weighted sums along the diagonals of fixed matrices. */
#include "fast/covariance.h"
#include "fast/dense.h"

#include <math.h>
#include <string.h>

tp_status tp_fast_row_power(tp_context *ctx, size_t M, const double complex *P, tp_fast_row *row) {
    memset(row->terms, 0, M * sizeof *row->terms);
    for (size_t l = 0; l < M; l++)
        cblas_daxpy(2 * (M - l), row->steering[l] * row->steering[l],
                    (const double *)(P + l + l * M), 1, (double *)row->terms, 1);
    row->terms[0] /= 2;
    TP_TRY(tp_fast_zoom_run(ctx, &row->over_taps, row->terms, row->steering, M, row->left));
    for (size_t k = 0; k < row->count; k++)
        row->a[k] = 2 * creal(row->left[k]);
    return TP_OK;
}

/* The coefficient k of b is the sum of exp(2 alpha m) P[m][l] x[k - m + l] over all l and over the
 * m with 0 <= k - m < K. The sums along P's diagonals gain and lose one row from each k to the
 * next, so the product of P and the snapshots is never formed. */
static tp_status cross_terms(tp_context *ctx, const tp_fast_snapshots *s, double alpha,
                             tp_fast_inverse *inverse) {
    const size_t M = s->M, K = s->K;
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, padded, K + 3 * M);
    TP_NEW(ctx, double complex, diagonals, 2 * M);
    TP_NEW(ctx, double, weight, M);
    memcpy(padded + M - 1, s->x, (K + M - 1) * sizeof *padded);
    tp_fast_decay(-2 * alpha, M, weight);
    for (size_t k = 0; k < K + M - 1; k++) {
        if (k >= K)
            cblas_daxpy(2 * M, -weight[k - K], (const double *)(inverse->P + (k - K) * M), 1,
                        (double *)(diagonals + M - 1 - (k - K)), 1);
        if (k < M)
            cblas_daxpy(2 * M, weight[k], (const double *)(inverse->P + k * M), 1,
                        (double *)(diagonals + M - 1 - k), 1);
        cblas_zdotc_sub(2 * M - 1, diagonals, 1, padded + k, 1, &inverse->cross[k]);
    }
    inverse->alpha = alpha;
    return TP_OK;
}

/* With q = exp(-sigma - 2 alpha - i omega) and v[d] = q^d for d < M,
 * X = (HEAD + q^(N - M) TAIL + mu FLIP) v, where mu is the sum of x[n] q^(n - M + 1) over
 * M <= n < N, HEAD and TAIL are the triangles at the ends of the Hankel matrix, and FLIP reverses.
 * The forms are block^H P block for each pair. */
enum { HEAD, TAIL, FLIP, BLOCKS };

tp_status tp_fast_prepare_forms(tp_context *ctx, const tp_fast_snapshots *s,
                                tp_fast_inverse *inverse) {
    const size_t M = s->M, size = M * M;
    TP_SCRATCH(ctx, inverse->forms, 6 * size);
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, blocks, 2 * size);
    TP_NEW(ctx, double complex, product, size);
    for (size_t d = 0; d < M; d++)
        for (size_t m = 0; m < M; m++)
            blocks[(m + d < M ? HEAD : TAIL) * size + m + d * M] =
                s->x[m + d < M ? m + d : s->N - M + m + d];
    double complex *form = inverse->forms;
    for (size_t right = 0; right < BLOCKS; right++) {
        if (right != FLIP)
            tp_fast_multiply(CblasNoTrans, CblasNoTrans, M, M, M, inverse->P, M,
                             blocks + right * size, M, product);
        for (size_t d = 0; right == FLIP && d < M; d++)
            memcpy(product + d * M, inverse->P + (M - 1 - d) * M, M * sizeof *product);
        for (size_t left = right; left < BLOCKS; left++, form += size) {
            if (left != FLIP)
                tp_fast_multiply(CblasConjTrans, CblasNoTrans, M, M, M, blocks + left * size, M,
                                 product, M, form);
            for (size_t d = 0; left == FLIP && d < M; d++)
                for (size_t m = 0; m < M; m++)
                    form[m + d * M] = product[M - 1 - m + d * M];
        }
    }
    return TP_OK;
}

/* exp(-i omega (M - 1)) v^H G v, into row->left. */
static tp_status evaluate_form(tp_context *ctx, size_t M, const double complex *G,
                               tp_fast_row *row) {
    double complex *restrict terms = row->terms;
    const double *restrict weight = row->fit;
    memset(terms, 0, 2 * M * sizeof *terms);
    for (size_t e = 0; e < M; e++)
        for (size_t d = 0; d < M; d++)
            terms[e + M - 1 - d] += weight[d] * weight[e] * G[d + e * M];
    return tp_fast_zoom_run(ctx, &row->over_taps, terms, NULL, 2 * M - 1, row->left);
}

static tp_status add_forms(tp_context *ctx, const tp_fast_snapshots *s, const double complex *form,
                           tp_fast_row *row) {
    const size_t M = s->M, N = s->N, count = row->count;
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, factor, (BLOCKS * count));
    TP_NEW(ctx, double complex, centre, count);
    TP_NEW(ctx, double complex, middle, N - M + 1);
    memcpy(middle + 1, s->x + M, (N - M) * sizeof *middle);
    TP_TRY(
        tp_fast_zoom_run(ctx, &row->over_all, middle, row->fit, N - M + 1, factor + FLIP * count));
    for (size_t k = 0; k < count; k++) {
        const long double turns = row->first + row->step * (long double)k;
        factor[HEAD * count + k] = 1;
        factor[TAIL * count + k] = row->fit[N - M] * tp_fast_turn(-turns * (long double)(N - M));
        centre[k] = tp_fast_turn(turns * (long double)(M - 1));
    }
    for (size_t right = 0; right < BLOCKS; right++)
        for (size_t left = right; left < BLOCKS; left++, form += M * M) {
            TP_TRY(evaluate_form(ctx, M, form, row));
            for (size_t k = 0; k < count; k++)
                row->c[k] += (left == right ? 1 : 2) *
                             creal(conj(factor[left * count + k]) * factor[right * count + k] *
                                   centre[k] * row->left[k]);
        }
    return TP_OK;
}

tp_status tp_fast_row_by_polynomials(tp_context *ctx, const tp_fast_snapshots *s,
                                     tp_fast_inverse *inverse, tp_fast_row *row) {
    TP_TRY(tp_fast_row_power(ctx, s->M, inverse->P, row));
    if (inverse->alpha != row->alpha)
        TP_TRY(cross_terms(ctx, s, row->alpha, inverse));
    TP_TRY(
        tp_fast_zoom_run(ctx, &row->over_all, inverse->cross, row->fit, s->K + s->M - 1, row->b));
    return inverse->forms ? add_forms(ctx, s, inverse->forms, row) : TP_OK;
}
