#include "core/methods/hsvd.h"
#include "ref/branch.h"
#include "ref/input.h"
#include "ref/output.h"
#include "ref/subspace.h"

#include <truepole/cadzow.h>

/* c[n] becomes the mean over i + j = n of (U W^H)[i][j], with W = H^H U. */
static tp_status iterate(tp_context *ctx, const tp_ref_hankel *H, double rcond, slong prec,
                         size_t *rank, acb_ptr c, arb_t change) {
    TP_SCOPE(ctx);
    const size_t L = H->rows, M = H->columns, N = L + M - 1;
    tp_ref_subspace subspace;
    TP_TRY(tp_ref_dominant_subspace(ctx, H, *rank, rcond, prec, &subspace));
    const slong r = acb_mat_ncols(subspace.U);
    *rank = r;
    TP_ACBS(ctx, next, N);
    acb_mat_conjugate(subspace.W, subspace.W);
    for (size_t n = 0; n < N; n++) {
        const size_t first = n < M ? 0 : n - M + 1, last = TP_MIN(n, L - 1);
        for (slong k = 0; k < r; k++)
            acb_dot(next + n, next + n, 0, acb_mat_entry(subspace.U, first, k), r,
                    acb_mat_entry(subspace.W, n - first, k), -r, last - first + 1, prec);
        acb_div_ui(next + n, next + n, last - first + 1, prec);
    }
    _acb_vec_sub(c, c, next, N, prec);
    tp_ref_norm2(change, c, N, prec);
    arb_sqrtpos(change, change, prec);
    _acb_vec_set(c, next, N);
    return TP_OK;
}

tp_status tp_ref_cadzow(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    const tp_cadzow_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    const size_t N = input->signal->points;
    acb_ptr c = tp_ref_samples(ctx, input->signal, 0, prec);
    TP_HAVE(c);
    TP_ARBS(ctx, changes, options->iterations);
    TP_MAG(scale);
    tp_ref_largest(scale, c, N);
    const tp_ref_hankel H = {.rows = options->rows, .columns = N - options->rows + 1, .c = c};
    size_t rank = options->order;
    for (size_t i = 0; i < options->iterations; i++)
        TP_TRY(iterate(ctx, &H, options->rcond, prec, &rank, c, changes + i));
    TP_TRY(tp_put_subspace_rank(ctx, options->order, rank, result));
    TP_TRY(TP_REF_PUT(ctx, result, "change", TP_VECTOR(options->iterations), .reals = changes,
                      .scale = scale));
    return TP_REF_PUT(ctx, result, "samples", TP_VECTOR(N), .complexes = c, .scale = scale);
}
