/* New samples are the sum of g_k z_k^n, with n counted from the first sample that was fitted. */
#include "core/methods/extrapolate.h"

#include "core/decimal.h"
#include "ref/branch.h"
#include "ref/input.h"
#include "ref/lpsvd.h"
#include "ref/modulate.h"

/* Enough to hand back the kept samples unchanged, be they doubles or decimals. */
static int digits_to_keep(const tp_context *ctx, const tp_signal *signal) {
    size_t digits = TP_MAX(tp_context_digits(ctx), 17);
    for (size_t i = 0; i < 2 * signal->points; i++)
        if (tp_signal_decimal(signal, i))
            digits = TP_MAX(digits, tp_decimal_significant_digits(tp_signal_decimal(signal, i)));
    return (int)TP_MIN(digits, (size_t)2 * TP_MAX_DIGITS);
}

/* `scale` gets the size of the largest term. */
static void model_at(acb_t sum, mag_t scale, const tp_ref_model *model, slong n, slong prec) {
    TP_ACB(term);
    TP_MAG(size);
    for (size_t k = 0; k < model->count; k++) {
        acb_pow_si(term, model->z + k, n, prec);
        acb_mul(term, term, model->g + k, prec);
        acb_add(sum, sum, term, prec);
        acb_get_mag_lower(size, term);
        mag_max(scale, scale, size);
    }
}

tp_status tp_ref_extrapolate(tp_context *ctx, const tp_input *input, const void *untyped,
                             tp_result *result) {
    const tp_extrapolate_options *options = untyped;
    const tp_lpsvd_options method = tp_extrapolation_method(options);
    const int digits = digits_to_keep(ctx, input->signal);
    const slong prec = tp_ref_precision(ctx) + tp_ref_output_bits(digits) -
                       tp_ref_output_bits(tp_context_digits(ctx));
    const tp_signal *source;
    tp_ref_lp_fit fit;
    TP_TRY(tp_extrapolation_source(ctx, input->signal, options, &source));
    TP_TRY(tp_ref_lp_model(ctx, source, &method, prec, &fit, result));
    TP_TRY(tp_extrapolation_put_counts(ctx, &method, fit.predictor.subspace.rank, fit.model.count,
                                       result));

    const size_t N = source->points, head = options->before + options->restore;
    const size_t total = head + N + options->after;
    TP_ACBS(ctx, c, total);
    TP_MAGS(ctx, scale, total);
    tp_ref_load((arb_ptr)(c + head), &source->samples, 0, 2 * N, prec);
    for (size_t n = 0; n < total; n++) {
        if (n % 256 == 0)
            TP_TRY(tp_progress(ctx, "extrapolate", (double)n / (double)total));
        if (n < head || n >= head + N)
            model_at(c + n, scale + n, &fit.model, (slong)n - (slong)head, prec);
        if (mag_cmp_2exp_si(scale + n, 1023) > 0)
            return tp_extrapolation_overflows(ctx, n);
    }
    TP_TRY(TP_REF_PUT(ctx, result, "samples", TP_VECTOR(total), .complexes = c, .scales = scale,
                      .digits = digits));
    TP_TRY(
        tp_ref_put_begin_time(ctx, source->acquisition, -(slong)options->before, digits, result));
    if (options->before == 0)
        return TP_OK;
    return tp_acquisition_set_decimal(ctx, result->acquisition, TP_BEGIN_TIME_S,
                                      tp_result_exact(result, "begin_time_s", 0));
}
