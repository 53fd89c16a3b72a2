#include "verify/study/exact.h"

#include "verify/model.h"
#include "verify/owned.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <mpfr.h>

/* Beyond twice the digits that a plan may ask for, which is what synthesis uses. */
enum { WIDE_BITS = 1400, WIDE_DIGITS = 400 };

static void load(mpfr_t x, double value, const char *decimal) {
    if (decimal)
        mpfr_set_str(x, decimal, 10, MPFR_RNDN);
    else
        mpfr_set_d(x, value, MPFR_RNDN);
}

/* As scratch. Unlike mpfr_printf, this ignores the locale. */
static tp_status decimal_of(tp_context *ctx, const mpfr_t x, size_t digits, char **text) {
    enum { ROOM = 32 };
    mpfr_exp_t point;
    TP_NEW(ctx, char, significand, digits + ROOM);
    TP_SCRATCH(ctx, *text, digits + ROOM);
    mpfr_get_str(significand, &point, 10, digits, x, MPFR_RNDN);
    const int sign = *significand == '-';
    int length = (int)digits;
    while (length > 1 && significand[sign + length - 1] == '0')
        length--;
    snprintf(*text, digits + ROOM, "%.*se%ld", sign + length, significand, (long)point - length);
    return TP_OK;
}

tp_status tp_separate_lines(tp_context *ctx, tp_lines *lines, const size_t pair[2],
                            const char *separation, bool in_ppm) {
    TP_SCOPE(ctx);
    const tp_acquisition *acquisition = tp_lines_acquisition(lines);
    MPFR_DECL_INIT(shift, WIDE_BITS);
    MPFR_DECL_INIT(x, WIDE_BITS);
    load(shift, 0, separation);
    if (in_ppm) {
        load(x, tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ),
             tp_acquisition_decimal(acquisition, TP_FREQUENCY_MHZ));
        mpfr_mul(shift, shift, x, MPFR_RNDN);
        mpfr_neg(shift, shift, MPFR_RNDN);
    }
    load(x, tp_lines_get(lines, pair[0]).frequency_hz,
         tp_lines_decimal(lines, pair[0], TP_FREQUENCY));
    mpfr_add(x, x, shift, MPFR_RNDN);
    char *text;
    TP_TRY(decimal_of(ctx, x, WIDE_DIGITS, &text));
    return tp_lines_set_decimal(ctx, lines, pair[1], TP_FREQUENCY, text);
}

static tp_status round_into(tp_context *ctx, const tp_signal *signal, mpfr_t x,
                            tp_signal **rounded) {
    TP_SCOPE(ctx);
    const size_t N = tp_signal_points(signal), bits = mpfr_get_prec(x);
    TP_NEW(ctx, double, values, 2 * N);
    TP_NEW(ctx, char *, decimals, 2 * N);
    for (size_t i = 0; i < 2 * N; i++) {
        load(x, tp_signal_samples(signal)[i], tp_signal_decimal(signal, i));
        values[i] = mpfr_get_d(x, MPFR_RNDN);
        /* m 2^e has fewer than bits + |e| significant digits. Below a double's range it is 0. */
        if (bits > DBL_MANT_DIG && values[i] != 0)
            TP_TRY(decimal_of(ctx, x, bits + labs(mpfr_get_exp(x)) + 2, &decimals[i]));
    }
    TP_TRY(tp_signal_like(ctx, signal, N, values, rounded));
    for (size_t i = 0; i < 2 * N; i++)
        if (decimals[i])
            TP_TRY(tp_signal_set_decimal(ctx, *rounded, i, decimals[i]));
    return TP_OK;
}

tp_status tp_round_samples(tp_context *ctx, const tp_signal *signal, size_t bits,
                           tp_signal **rounded) {
    mpfr_t x;
    mpfr_init2(x, (mpfr_prec_t)bits);
    *rounded = NULL;
    const tp_status status = round_into(ctx, signal, x, rounded);
    mpfr_clear(x);
    if (status != TP_OK) {
        tp_signal_free(*rounded);
        *rounded = NULL;
    }
    return status;
}

double tp_parameter_error(const tp_fit *fit, size_t j, const tp_lines *truth, size_t k,
                          tp_parameter parameter) {
    static const char *const keys[] = {"lines.frequency_hz", "lines.damping_per_s",
                                       "lines.amplitude", "lines.phase_rad"};
    const double wanted = tp_line_parameter(tp_lines_get(truth, k), parameter);
    const char *exact = tp_result_exact(fit, keys[parameter], j);
    double error = tp_result_value(fit, keys[parameter], j) - wanted;
    if (exact) {
        MPFR_DECL_INIT(x, WIDE_BITS);
        MPFR_DECL_INIT(y, WIDE_BITS);
        load(x, 0, exact);
        load(y, wanted, tp_lines_decimal(truth, k, parameter));
        mpfr_sub(x, x, y, MPFR_RNDN);
        error = mpfr_get_d(x, MPFR_RNDN);
    }
    if (parameter == TP_FREQUENCY)
        return remainder(error, 1 / tp_acquisition_get(tp_lines_acquisition(truth), TP_DWELL_S));
    return parameter == TP_PHASE ? remainder(error, 2 * M_PI) : error;
}
