/* The Hankel matrix in exact arithmetic. A complex matrix A + iB acts as [A -B; B A] on real and
 * imaginary parts, which doubles its rank. */
#include "ref/hankel.h"
#include "ref/input.h"

#include <flint/nmod_mat.h>
#include <flint/ulong_extras.h>

/* All samples times their common denominator: a row of real, and one of imaginary parts. */
static void integer_samples(fmpz_mat_t c, const tp_signal *signal) {
    TP_FMPQ_MAT(rational, 2, signal->points);
    TP_FMPZ(denominator);
    for (size_t i = 0; i < 2 * signal->points; i++)
        tp_ref_rational(fmpq_mat_entry(rational, i % 2, i / 2), &signal->samples, i);
    fmpq_mat_get_fmpz_mat_matwise(c, denominator, rational);
}

/* The real form, with each entry as a 2 x 2 block; only its first columns if A is narrower. */
static void real_form(fmpz_mat_t A, const fmpz_mat_t c, size_t first) {
    for (slong i = 0; i < fmpz_mat_nrows(A); i++)
        for (slong j = 0; j < fmpz_mat_ncols(A); j++) {
            const fmpz *part = fmpz_mat_entry(c, (i + j) % 2, first + i / 2 + j / 2);
            (i % 2 < j % 2 ? fmpz_neg : fmpz_set)(fmpz_mat_entry(A, i, j), part);
        }
}

/* Reduction modulo a prime 4k + 1, with i as a square root of -1, cannot raise the rank. */
static size_t rank_modulo_prime(const tp_ref_hankel *H, const fmpz_mat_t c) {
    const ulong p = 1073741789, i = n_sqrtmod(p - 1, p);
    nmod_mat_t A;
    nmod_mat_init(A, H->rows, H->columns, p);
    for (size_t n = 0; n < H->rows + H->columns - 1; n++) {
        const ulong re = fmpz_fdiv_ui(fmpz_mat_entry(c, 0, H->first + n), p);
        const ulong im = fmpz_fdiv_ui(fmpz_mat_entry(c, 1, H->first + n), p);
        const ulong residue = n_addmod(re, n_mulmod2(i, im, p), p);
        for (size_t row = n < H->columns ? 0 : n - H->columns + 1; row < H->rows && row <= n; row++)
            nmod_mat_entry(A, row, n - row) = residue;
    }
    const size_t rank = nmod_mat_rank(A);
    nmod_mat_clear(A);
    return rank;
}

tp_status tp_ref_hankel_rank(tp_context *ctx, const tp_ref_hankel *H, size_t *rank) {
    TP_FMPZ_MAT(c, 2, H->signal->points);
    integer_samples(c, H->signal);
    *rank = rank_modulo_prime(H, c);
    if (*rank == TP_MIN(H->rows, H->columns))
        return TP_OK;
    TP_TRY(tp_progress(ctx, "exact rank", 0));
    TP_FMPZ_MAT(A, 2 * H->rows, 2 * H->columns);
    real_form(A, c, H->first);
    *rank = fmpz_mat_rank(A) / 2;
    return TP_OK;
}

tp_status tp_ref_hankel_solve_exactly(tp_context *ctx, const tp_ref_hankel *H, size_t b_first,
                                      slong prec, acb_ptr x) {
    const slong m = 2 * H->rows, n = 2 * H->columns;
    TP_FMPZ_MAT(c, 2, H->signal->points);
    TP_FMPZ_MAT(A, m, n);
    TP_FMPZ_MAT(At, n, m);
    TP_FMPZ_MAT(b, m, 1);
    TP_FMPZ_MAT(AtA, n, n);
    TP_FMPZ_MAT(Atb, n, 1);
    TP_FMPQ_MAT(solution, n, 1);
    integer_samples(c, H->signal);
    real_form(A, c, H->first);
    real_form(b, c, b_first);
    fmpz_mat_transpose(At, A);
    fmpz_mat_mul(AtA, At, A);
    fmpz_mat_mul(Atb, At, b);
    if (!fmpq_mat_solve_fmpz_mat(solution, AtA, Atb))
        return TP_FAIL(ctx, TP_SINGULAR, "the Hankel system is singular");
    for (slong i = 0; i < n; i++)
        arb_set_fmpq((arb_ptr)x + i, fmpq_mat_entry(solution, i, 0), prec);
    _acb_vec_neg(x, x, H->columns);
    return TP_OK;
}
