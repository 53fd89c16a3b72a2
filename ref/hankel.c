#include "ref/hankel.h"

#include "ref/input.h"

tp_status tp_ref_hankel_init(tp_context *ctx, const tp_signal *signal, size_t first, size_t rows,
                             size_t columns, slong prec, tp_ref_hankel *H) {
    *H = (tp_ref_hankel){signal, first, rows, columns, tp_ref_samples(ctx, signal, first, prec)};
    return H->c ? TP_OK : TP_NO_MEMORY;
}

/* (H x)_i is coefficient i + columns - 1 of the product of c with x reversed. The adjoint is the
 * conjugate of that for conj(x), since the transpose is a Hankel matrix of the same samples. */
static tp_status correlate(tp_context *ctx, const tp_ref_hankel *H, bool adjoint, const acb_mat_t X,
                           slong prec, acb_mat_t Y) {
    enum { SHORT = 96 };
    TP_SCOPE(ctx);
    const slong m = acb_mat_nrows(Y), n = acb_mat_nrows(X), length = m + n - 1;
    TP_ACBS(ctx, reversed, n);
    TP_ACBS(ctx, product, length);
    acb_ptr y = product + n - 1;
    for (slong k = 0; k < acb_mat_ncols(X); k++) {
        for (slong j = 0; j < n; j++)
            (adjoint ? acb_conj : acb_set)(reversed + n - 1 - j, acb_mat_entry(X, j, k));
        if (TP_MIN(m, n) > SHORT)
            _acb_poly_mullow(product, H->c, length, reversed, n, length, prec);
        else
            for (slong i = 0; i < m; i++)
                acb_dot(y + i, NULL, 0, H->c + i, 1, reversed + n - 1, -1, n, prec);
        for (slong i = 0; i < m; i++)
            (adjoint ? acb_conj : acb_set)(acb_mat_entry(Y, i, k), y + i);
    }
    return TP_OK;
}

tp_status tp_ref_hankel_project(tp_context *ctx, const acb_mat_t P, slong prec, tp_ref_hankel *H) {
    if (acb_mat_ncols(P) == 0)
        return TP_OK;
    acb_mat_struct *HP = tp_ref_matrix(ctx, H->rows, acb_mat_ncols(P));
    TP_HAVE(HP);
    H->P = P;
    H->HP = HP;
    return correlate(ctx, H, false, P, prec, HP);
}

/* Y = X - P P^H X */
static void project(acb_mat_t Y, const acb_mat_t P, const acb_mat_t X, slong prec) {
    TP_ACB_MAT(overlap, acb_mat_ncols(P), acb_mat_ncols(X));
    TP_ACB_MAT(part, acb_mat_nrows(X), acb_mat_ncols(X));
    tp_ref_adjoint_mul(overlap, P, X, prec);
    acb_mat_mul(part, P, overlap, prec);
    acb_mat_sub(Y, X, part, prec);
}

tp_status tp_ref_hankel_apply(tp_context *ctx, const tp_ref_hankel *H, bool adjoint,
                              const acb_mat_t X, slong prec, acb_mat_t Y) {
    if (H->P && !adjoint) {
        TP_ACB_MAT(rest, acb_mat_nrows(X), acb_mat_ncols(X));
        project(rest, H->P, X, prec);
        return correlate(ctx, H, false, rest, prec, Y);
    }
    TP_TRY(correlate(ctx, H, adjoint, X, prec, Y));
    if (H->P)
        project(Y, H->P, Y, prec);
    return TP_OK;
}

/* From the Gram matrix of H to that of H (I - P P^H). */
static void project_gram(acb_mat_t G, const tp_ref_hankel *H, bool adjoint, slong prec) {
    TP_ACB_MAT(other, acb_mat_nrows(G), acb_mat_nrows(G));
    if (adjoint) {
        project(G, H->P, G, prec);
        acb_mat_conjugate_transpose(other, G);
        project(G, H->P, other, prec);
        return;
    }
    TP_ACB_MAT(HP_adjoint, acb_mat_ncols(H->HP), H->rows);
    acb_mat_conjugate_transpose(HP_adjoint, H->HP);
    acb_mat_mul(other, H->HP, HP_adjoint, prec);
    acb_mat_sub(G, G, other, prec);
}

/* sum += sign x conj(y), or its conjugate */
static void add_product(acb_t sum, int sign, const acb_t x, const acb_t y, bool conjugate,
                        slong prec) {
    TP_ACB(bar);
    acb_conj(bar, conjugate ? x : y);
    acb_dot(sum, sum, sign < 0, conjugate ? y : x, 1, bar, 1, 1, prec);
}

/* G[i][j] sums c[i + n] conj(c[j + n]) over a window, which slides along each diagonal. */
void tp_ref_hankel_gram(acb_mat_t G, const tp_ref_hankel *H, bool adjoint, slong prec) {
    const slong size = acb_mat_nrows(G), window = adjoint ? H->rows : H->columns;
    acb_srcptr c = H->c;
    TP_ACB(sum);
    for (slong lag = 0; lag < size; lag++) {
        acb_zero(sum);
        for (slong n = 0; n + 1 < window; n++)
            add_product(sum, 1, c + n, c + lag + n, adjoint, prec);
        for (slong i = 0, j = lag; j < size; i++, j++) {
            add_product(sum, 1, c + i + window - 1, c + j + window - 1, adjoint, prec);
            acb_conj(acb_mat_entry(G, j, i), sum);
            acb_set(acb_mat_entry(G, i, j), sum);
            add_product(sum, -1, c + i, c + j, adjoint, prec);
        }
    }
    if (H->P)
        project_gram(G, H, adjoint, prec);
}

void tp_ref_hankel_norm2(arb_t result, const tp_ref_hankel *H, slong prec) {
    const size_t length = H->rows + H->columns - 1, longest = TP_MIN(H->rows, H->columns);
    TP_ARB(square);
    arb_zero(result);
    for (size_t n = 0; n < length; n++) {
        tp_ref_abs2(square, H->c + n, prec);
        arb_addmul_ui(result, square, TP_MIN(longest, TP_MIN(n + 1, length - n)), prec);
    }
    if (H->P) {
        tp_ref_norm2(square, acb_mat_entry(H->HP, 0, 0), H->rows * acb_mat_ncols(H->HP), prec);
        arb_sub(result, result, square, prec);
    }
}
