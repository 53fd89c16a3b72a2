#include "ref/input.h"

#include "core/decimal.h"

#include <stdlib.h>

void tp_ref_parse(fmpq_t result, const char *decimal) {
    TP_FMPZ(digits);
    TP_FMPZ(power);
    const bool negative = *decimal == '-';
    slong exponent = 0;
    bool fraction = false;
    const char *c = decimal + (negative || *decimal == '+');
    for (; *c && *c != 'e' && *c != 'E'; c++) {
        if (*c == '.') {
            fraction = true;
            continue;
        }
        fmpz_mul_ui(digits, digits, 10);
        fmpz_add_si(digits, digits, negative ? '0' - *c : *c - '0');
        exponent -= fraction;
    }
    exponent += *c ? strtol(c + 1, NULL, 10) : 0;
    fmpz_set_ui(power, 10);
    fmpz_pow_ui(power, power, labs(exponent));
    if (exponent >= 0) {
        fmpz_mul(digits, digits, power);
        fmpz_one(power);
    }
    fmpq_set_fmpz_frac(result, digits, power);
}

static void set_rational(fmpq_t result, double value, const char *decimal) {
    if (decimal) {
        tp_ref_parse(result, decimal);
        return;
    }
    TP_ARB(binary);
    arb_set_d(binary, value);
    arf_get_fmpq(result, arb_midref(binary));
}

void tp_ref_rational(fmpq_t result, const tp_numbers *numbers, size_t index) {
    set_rational(result, numbers->values[index], tp_numbers_decimal(numbers, index));
}

void tp_ref_exact_setting(fmpq_t result, const tp_acquisition *acquisition, tp_setting setting) {
    set_rational(result, tp_acquisition_get(acquisition, setting),
                 tp_acquisition_decimal(acquisition, setting));
}

void tp_ref_load(arb_ptr result, const tp_numbers *numbers, size_t first, size_t count,
                 slong prec) {
    TP_FMPQ(exact);
    for (size_t i = 0; i < count; i++) {
        tp_ref_rational(exact, numbers, first + i);
        arb_set_fmpq(result + i, exact, prec);
    }
}

void tp_ref_setting(arb_t result, const tp_acquisition *acquisition, tp_setting setting,
                    slong prec) {
    TP_FMPQ(exact);
    tp_ref_exact_setting(exact, acquisition, setting);
    arb_set_fmpq(result, exact, prec);
}

void tp_ref_exact_option(fmpq_t result, double value) {
    char text[TP_DOUBLE_TEXT_SIZE];
    tp_ref_parse(result, tp_decimal_format(value, text));
}

void tp_ref_option(arb_t result, double value, slong prec) {
    TP_FMPQ(exact);
    tp_ref_exact_option(exact, value);
    arb_set_fmpq(result, exact, prec);
}

acb_ptr tp_ref_samples(tp_context *ctx, const tp_signal *signal, size_t first, slong prec) {
    acb_ptr c = tp_ref_acbs(ctx, signal->points - first);
    if (c)
        tp_ref_load((arb_ptr)c, &signal->samples, 2 * first, 2 * (signal->points - first), prec);
    return c;
}
