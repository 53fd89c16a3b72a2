/* Reinsch (1967). With h = 1/N, Q the columns (1, -2, 1)/h and T = tridiag(h, 4h, h):
 * A u = Q^T y for A = 6 (1 - p) Q^T D^2 Q + p T, and f = y - 6 (1 - p) D^2 Q u.
 * Balls would grow all along an elimination, so u is found from centres. Since A >= 2 p h, the
 * residual then bounds its error. */
#include "ref/spline.h"

enum { BANDS = 3 }; /* A[i][i + j] is at BANDS i + j */

/* result[i] = (x[i] - 2 x[i + 1] + x[i + 2])/h */
static void second_differences(arb_ptr result, arb_srcptr x, size_t count, size_t N, slong prec) {
    for (size_t i = 0; i < count; i++) {
        arb_add(result + i, x + i, x + i + 2, prec);
        arb_submul_ui(result + i, x + i + 1, 2, prec);
        arb_mul_ui(result + i, result + i, N, prec);
    }
}

static void fill_bands(arb_ptr A, arb_srcptr w, size_t N, const arb_t ph, slong prec) {
    static const slong stencil[] = {1, -2, 1}, spline[] = {4, 1, 0};
    for (size_t i = 0; i + 2 < N; i++)
        for (size_t j = 0; j < BANDS && i + j + 2 < N; j++) {
            arb_ptr entry = A + BANDS * i + j;
            for (size_t m = j; m < BANDS; m++)
                arb_addmul_si(entry, w + i + m, stencil[m] * stencil[m - j], prec);
            arb_mul_ui(entry, entry, N * N, prec);
            arb_addmul_si(entry, ph, spline[j], prec);
        }
}

static void take_product(arb_t x, const arb_t a, const arb_t b, slong prec) {
    arb_submul(x, a, b, prec);
    mag_zero(arb_radref(x));
}

/* Gaussian elimination on centres. Destroys A. */
static void eliminate(arb_ptr A, arb_ptr u, size_t count, slong prec) {
    TP_ARB(factor);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 1; j < BANDS && i + j < count; j++) {
            arb_div(factor, A + BANDS * i + j, A + BANDS * i, prec);
            for (size_t m = j; m < BANDS; m++)
                take_product(A + BANDS * (i + j) + m - j, factor, A + BANDS * i + m, prec);
            take_product(u + i + j, factor, u + i, prec);
        }
    for (size_t i = count; i-- > 0;) {
        for (size_t j = 1; j < BANDS && i + j < count; j++)
            take_product(u + i, A + BANDS * i + j, u + i + j, prec);
        arb_div(u + i, u + i, A + BANDS * i, prec);
        mag_zero(arb_radref(u + i));
    }
}

/* Destroys b. */
static void enclose(arb_srcptr A, arb_ptr b, size_t count, const arb_t ph, slong prec, arb_ptr u) {
    TP_ARB(error);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < BANDS && i + j < count; j++) {
            arb_submul(b + i, A + BANDS * i + j, u + i + j, prec);
            if (j > 0)
                arb_submul(b + i + j, A + BANDS * i + j, u + i, prec);
        }
    arb_dot(error, NULL, 0, b, 1, b, 1, (slong)count, prec);
    arb_sqrtpos(error, error, prec);
    arb_div(error, error, ph, prec);
    for (size_t i = 0; i < count; i++)
        arb_add_error(u + i, error);
}

tp_status tp_ref_smooth(tp_context *ctx, arb_ptr y, arb_srcptr d2, size_t N, const arb_t p,
                        slong prec) {
    const size_t count = N - 2;
    TP_SCOPE(ctx);
    TP_ARBS(ctx, w, N);
    TP_ARBS(ctx, A, (BANDS * count));
    TP_ARBS(ctx, copy, (BANDS * count));
    TP_ARBS(ctx, b, N);
    TP_ARBS(ctx, padded, N + 2); /* u, with two zeros at each end */
    TP_ARB(x);
    arb_sub_ui(x, p, 1, prec);
    arb_mul_si(x, x, -6, prec);
    _arb_vec_scalar_mul(w, d2, N, x, prec);
    arb_div_ui(x, p, N, prec);
    fill_bands(A, w, N, x, prec);
    second_differences(b, y, count, N, prec);
    _arb_vec_set(copy, A, BANDS * count);
    _arb_vec_set(padded + 2, b, count);
    eliminate(copy, padded + 2, count, prec);
    enclose(A, b, count, x, prec, padded + 2);
    second_differences(b, padded, N, N, prec);
    for (size_t n = 0; n < N; n++)
        arb_submul(y + n, w + n, b + n, prec);
    return TP_OK;
}
