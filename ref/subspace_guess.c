/* A starting guess, in double, for a Hankel matrix that may be projected. */
#include "ref/guess.h"
#include "ref/subspace.h"

#include <lapacke.h>

tp_status tp_ref_guess_subspace(tp_context *ctx, const tp_ref_hankel *H, tp_ref_svd_guess *guess) {
    const size_t L = H->rows, M = H->columns, p = TP_MIN(L, M);
    *guess = (tp_ref_svd_guess){L, p, tp_ref_exponent(H->c, L + M - 1)};
    TP_SCRATCH(ctx, guess->s, p + 1);
    TP_SCRATCH(ctx, guess->u, L * (p + 1));
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, A, (L * (M + 1)));
    TP_NEW(ctx, double complex, vh, (p * (M + 1)));
    TP_NEW(ctx, double complex, vector, L + M);
    for (size_t n = 0; n + 1 < L + M; n++)
        vector[n] = tp_ref_to_double(H->c + n, guess->exponent);
    for (size_t i = 0; i < L * M; i++)
        A[i] = vector[i / L + i % L];
    for (slong k = 0; H->P && k < acb_mat_ncols(H->P); k++) {
        for (size_t i = 0; i < L; i++)
            vector[i] = tp_ref_to_double(acb_mat_entry(H->HP, i, k), guess->exponent);
        for (size_t j = 0; j < M; j++) {
            const double complex weight = conj(tp_ref_to_double(acb_mat_entry(H->P, j, k), 0));
            for (size_t i = 0; i < L; i++)
                A[j * L + i] -= vector[i] * weight;
        }
    }
    if (LAPACKE_zgesdd(LAPACK_COL_MAJOR, 'S', L, M, A, L, guess->s, guess->u, L, vh, p) != 0 ||
        !(guess->s[0] > 0))
        return TP_RETRY(ctx, "find a starting guess");
    return TP_OK;
}
