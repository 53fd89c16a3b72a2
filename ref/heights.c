#include "ref/heights.h"

#include "core/methods/pade.h"
#include "ref/input.h"
#include "ref/output.h"
#include "ref/rational.h"

/* With D = 1 - |z|, a line's peak is g/D, and over N samples 1 - |z|^N times that. */
tp_status tp_ref_put_heights(tp_context *ctx, const tp_signal *signal, const tp_ref_model *model,
                             slong prec, tp_result *result) {
    const size_t K = model->count;
    TP_NEW(ctx, bool, damped, K);
    TP_ARBS(ctx, t2, K);
    TP_ARBS(ctx, ersatz, 2 * K);
    TP_ACBS(ctx, usual, 2 * K);
    TP_ARB(growth);
    TP_ARB(x);
    for (size_t k = 0; k < K; k++) {
        TP_TRY(tp_ref_is_damped(ctx, model->z + k, prec, &damped[k]));
        acb_abs(growth, model->z + k, prec);
        arb_log(growth, growth, prec);
        tp_ref_setting(x, signal->acquisition, TP_DWELL_S, prec);
        arb_div(x, x, growth, prec);
        arb_neg(t2 + k, x);
        arb_expm1(x, growth, prec);
        arb_neg(x, x);
        acb_div_arb(usual + k, model->g + k, x, prec);
        arb_mul_ui(x, growth, signal->points, prec);
        arb_expm1(x, x, prec);
        arb_neg(x, x);
        acb_mul_arb(usual + K + k, usual + k, x, prec);
        acb_abs(ersatz + k, usual + k, prec);
        acb_abs(ersatz + K + k, usual + K + k, prec);
    }
    TP_TRY(
        TP_REF_PUT(ctx, result, "lines.t2_star_s", TP_VECTOR(K), .reals = t2, .applies = damped));
    for (size_t finite = 0; finite <= 1; finite++) {
        TP_TRY(TP_REF_PUT(ctx, result, tp_usual_height_key(finite), TP_VECTOR(K),
                          .complexes = usual + finite * K, .scales = model->g_scale,
                          .applies = damped));
        TP_TRY(TP_REF_PUT(ctx, result, tp_ersatz_height_key(finite), TP_VECTOR(K),
                          .reals = ersatz + finite * K, .scales = model->g_scale,
                          .applies = damped));
    }
    return TP_OK;
}
