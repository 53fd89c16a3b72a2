/* With l the p squared singular values and n the longer side, the length of order k is
 *
 *     n (p - k) ln(arithmetic mean/geometric mean of l[k ..]) + k (2p - k) ln(n)/2 */
#include "ref/branch.h"
#include "ref/input.h"
#include "ref/output.h"
#include "ref/subspace.h"

#include <truepole/mdl.h>

static void description_lengths(arb_ptr length, arb_srcptr l, size_t p, size_t n, double rcond,
                                slong prec) {
    TP_ARB(floor);
    TP_ARB(sum);
    TP_ARB(logs);
    TP_ARB(x);
    tp_ref_option(floor, rcond, prec);
    arb_sqr(floor, floor, prec);
    arb_mul(floor, floor, l, prec);
    for (size_t k = p; k-- > 0;) {
        arb_max(x, l + k, floor, prec);
        arb_add(sum, sum, x, prec);
        arb_log(x, x, prec);
        arb_add(logs, logs, x, prec);
        arb_div_ui(x, sum, p - k, prec);
        arb_log(x, x, prec);
        arb_mul_ui(x, x, p - k, prec);
        arb_sub(x, x, logs, prec);
        arb_mul_ui(length + k, x, n, prec);
        arb_log_ui(x, n, prec);
        arb_mul_2exp_si(x, x, -1);
        arb_addmul_ui(length + k, x, k * (2 * p - k), prec);
    }
}

tp_status tp_ref_mdl(tp_context *ctx, const tp_input *input, const void *untyped,
                     tp_result *result) {
    const tp_mdl_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    const size_t L = options->rows, M = input->signal->points - L + 1, p = TP_MIN(L, M);
    tp_ref_hankel H;
    tp_ref_eigen eigen;
    TP_ARBS(ctx, length, p);
    TP_TRY(tp_ref_hankel_init(ctx, input->signal, 0, L, M, prec, &H));
    TP_TRY(tp_ref_hankel_eigen(ctx, &H, prec, &eigen));
    description_lengths(length, eigen.values, p, TP_MAX(L, M), options->rcond, prec);
    size_t order = 0;
    for (size_t k = 1; k < p; k++)
        order = arf_cmp(arb_midref(length + k), arb_midref(length + order)) < 0 ? k : order;
    for (size_t k = 0; k < p; k++)
        if (k != order && !arb_lt(length + order, length + k))
            return TP_RETRY(ctx, "decide between orders %zu and %zu", order, k);
    TP_MAG(one);
    mag_one(one);
    TP_TRY(tp_result_put_number(ctx, result, "order", TP_INTEGER, (double)order));
    return TP_REF_PUT(ctx, result, "description_length", TP_VECTOR(p), .reals = length,
                      .scale = one);
}
