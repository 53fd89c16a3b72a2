#include "ref/column.h"

#include <stdio.h>

acb_ptr tp_ref_column(tp_context *ctx, const tp_array *column, bool polar, slong prec) {
    const size_t count = tp_column_count(column), parts = tp_column_has_pairs(column) ? 2 : 1;
    acb_ptr y = tp_ref_acbs(ctx, count);
    TP_ACB(turn);
    for (size_t i = 0; y && i < count; i++) {
        tp_ref_load((arb_ptr)(y + i), &column->entries, parts * i, parts, prec);
        if (polar) {
            arb_sin_cos(acb_imagref(turn), acb_realref(turn), acb_imagref(y + i), prec);
            acb_mul_arb(turn, turn, acb_realref(y + i), prec);
            acb_swap(y + i, turn);
        }
    }
    return y;
}

void tp_ref_exact_sample(fmpq_t re, fmpq_t im, const tp_array *column, size_t i) {
    const bool pairs = tp_column_has_pairs(column);
    tp_ref_rational(re, &column->entries, pairs ? 2 * i : i);
    fmpq_zero(im);
    if (pairs)
        tp_ref_rational(im, &column->entries, 2 * i + 1);
}

void tp_ref_mean(acb_t mean, acb_srcptr y, size_t count, slong prec) {
    acb_zero(mean);
    for (size_t i = 0; i < count; i++)
        acb_add(mean, mean, y + i, prec);
    acb_div_ui(mean, mean, count, prec);
}

tp_status tp_ref_put_scalar(tp_context *ctx, tp_result *result, const char *key, const arb_t value,
                            bool applies, double size) {
    TP_MAG(scale);
    mag_set_d(scale, size);
    return TP_REF_PUT(ctx, result, key, TP_SCALAR, .reals = value, .scale = scale,
                      .applies = &applies);
}

tp_status tp_ref_put_density(tp_context *ctx, tp_result *result, const char *name, arb_srcptr logs,
                             const bool *positive, bool zero_elsewhere, size_t count, slong prec) {
    TP_SCOPE(ctx);
    TP_ARBS(ctx, pdf, count);
    TP_MAG(scale);
    char key[TP_KEY_SIZE];
    for (size_t i = 0; i < count; i++)
        if (positive[i])
            arb_exp(pdf + i, logs + i, prec);
    mag_set_ui_2exp_si(scale, 1, -(1 << 28)); /* what is too small to print is 0, with a radius */
    snprintf(key, sizeof key, "points.%spdf", name);
    TP_TRY(TP_REF_PUT(ctx, result, key, TP_VECTOR(count), .reals = pdf, .scale = scale,
                      .applies = zero_elsewhere ? NULL : positive));
    mag_one(scale);
    snprintf(key, sizeof key, "points.%slog_pdf", name);
    return TP_REF_PUT(ctx, result, key, TP_VECTOR(count), .reals = logs, .scale = scale,
                      .applies = positive);
}
