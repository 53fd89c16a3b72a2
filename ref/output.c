#include "ref/output.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A value is rounded first to EXTRA_DIGITS more than asked and then to those asked. A true value on
 * a rounding boundary then gives the same text whichever side of it the ball's centre fell on. */
enum { EXTRA_DIGITS = 8, GUARD_DIGITS = 12, LEAST_NEGLIGIBLE_DIGITS = 60 };

static slong bits_of(slong digits) { return (digits * 33220 + 9999) / 10000; }

slong tp_ref_output_bits(int digits) { return bits_of(TP_MAX(digits, 17) + GUARD_DIGITS); }

slong tp_ref_negligible_bits(int digits) {
    return bits_of(TP_MAX(2 * digits, LEAST_NEGLIGIBLE_DIGITS));
}

static bool is_negligible(const arb_t x, const mag_t scale, int digits) {
    TP_MAG(size);
    arb_get_mag(size, x);
    mag_mul_2exp_si(size, size, tp_ref_negligible_bits(digits));
    return mag_is_finite(size) && (scale ? mag_cmp(size, scale) <= 0 : mag_is_zero(size));
}

bool tp_ref_negligible(const tp_context *ctx, const arb_t x, const mag_t scale) {
    return is_negligible(x, scale, ctx->digits);
}

bool tp_ref_negligible_complex(const tp_context *ctx, const acb_t z, const mag_t scale) {
    return tp_ref_negligible(ctx, acb_realref(z), scale) &&
           tp_ref_negligible(ctx, acb_imagref(z), scale);
}

/* The value is 0.digits x 10^point. Positional where that is short; NULL if out of memory. */
static char *lay_out(bool negative, const char *digits, long point) {
    const int length = (int)strlen(digits), size = length + 32;
    const char *sign = negative ? "-" : "";
    char *text = malloc(size);
    if (!text)
        return NULL;
    if (point > 0 && point < length)
        snprintf(text, size, "%s%.*s.%s", sign, (int)point, digits, digits + point);
    else if (point <= 0 && point > -4)
        snprintf(text, size, "%s0.%.*s%s", sign, (int)-point, "000", digits);
    else
        snprintf(text, size, "%s%c%s%se%ld", sign, digits[0], length > 1 ? "." : "", digits + 1,
                 point - 1);
    return text;
}

/* The first `count` digits of |x|, as 0.digits x 10^point. The caller frees them with MPFR. */
static char *digits_of(const arf_t x, size_t count, mpfr_rnd_t rounding, mpfr_exp_t *point) {
    mpfr_t value;
    mpfr_init2(value, TP_MAX(arf_bits(x), 2));
    arf_get_mpfr(value, x, MPFR_RNDN);
    mpfr_abs(value, value, MPFR_RNDN);
    char *digits = mpfr_get_str(NULL, point, 10, count, value, rounding);
    mpfr_clear(value);
    return digits;
}

static char *radius_text(const mag_t radius) {
    if (mag_is_zero(radius))
        return strdup("0");
    TP_ARB(value);
    mpfr_exp_t point;
    arf_set_mag(arb_midref(value), radius);
    char *digits = digits_of(arb_midref(value), 2, MPFR_RNDU, &point);
    char *text = lay_out(false, digits, point);
    mpfr_free_str(digits);
    return text;
}

/* Cuts to `count` digits, half upwards. */
static void round_digits(char *digits, int count, mpfr_exp_t *point) {
    bool carry = digits[count] >= '5';
    digits[count] = '\0';
    for (int i = count - 1; carry && i >= 0; i--) {
        carry = digits[i] == '9';
        digits[i] = (char)(carry ? '0' : digits[i] + 1);
    }
    if (carry) {
        digits[0] = '1';
        ++*point;
    }
}

/* The text of x, and a bound on how far any point of x is from it. */
static char *value_text(const arb_t x, int count, mag_t radius) {
    mpfr_exp_t point;
    char *digits = digits_of(arb_midref(x), count + EXTRA_DIGITS, MPFR_RNDN, &point);
    round_digits(digits, count, &point);
    char *text = lay_out(arb_is_negative(x), digits, point);
    mpfr_free_str(digits);
    TP_ARB(printed);
    const slong prec = tp_ref_output_bits(count);
    if (text)
        arb_set_str(printed, text, prec);
    arb_sub(printed, printed, x, prec);
    arb_get_mag(radius, printed);
    return text;
}

static tp_status put_entry(tp_context *ctx, const arb_t x, const mag_t scale, int digits,
                           tp_field *field, size_t i) {
    /* MPFR's exponents reach 2^30; a smaller bound may stand in for a tinier radius. */
    enum { EXPONENT_RANGE = 1 << 29 };
    TP_MAG(radius);
    if (is_negligible(x, scale, digits)) {
        field->values[i] = 0;
        field->exact[i] = strdup("0");
        arb_get_mag(radius, x);
    } else if (!arb_is_finite(x) || arb_rel_accuracy_bits(x) < tp_ref_output_bits(digits)) {
        return TP_RETRY(ctx, "settle %d digits of %s", digits, field->key);
    } else if (labs(arf_abs_bound_lt_2exp_si(arb_midref(x))) > EXPONENT_RANGE) {
        return TP_FAIL(ctx, TP_LIMIT, "%s is too large or too small to print", field->key);
    } else {
        field->values[i] = arf_get_d(arb_midref(x), ARF_RND_NEAR);
        field->exact[i] = value_text(x, digits, radius);
    }
    if (!mag_is_zero(radius) && mag_cmp_2exp_si(radius, -EXPONENT_RANGE) < 0)
        mag_set_ui_2exp_si(radius, 1, -EXPONENT_RANGE);
    field->radius[i] = radius_text(radius);
    return field->exact[i] && field->radius[i] ? TP_OK : TP_OUT_OF_MEMORY(ctx);
}

tp_status tp_ref_put(tp_context *ctx, tp_result *result, const tp_ref_field *from) {
    tp_field *field;
    TP_TRY(tp_result_add(ctx, result, from->key, from->complexes ? TP_COMPLEX : TP_REAL,
                         from->shape, &field));
    const size_t parts = from->complexes ? 2 : 1, stride = TP_MAX(from->stride, 1);
    field->exact = calloc(parts * field->count + 1, sizeof(char *));
    field->radius = calloc(parts * field->count + 1, sizeof(char *));
    if (!field->exact || !field->radius)
        return TP_OUT_OF_MEMORY(ctx);
    for (size_t k = 0; k < field->count; k++) {
        if (from->applies && !from->applies[k])
            continue;
        arb_srcptr entry =
            from->complexes ? (arb_srcptr)(from->complexes + k) : from->reals + k * stride;
        for (size_t part = 0; part < parts; part++)
            TP_TRY(put_entry(ctx, entry + part,
                             from->scales ? from->scales + k * stride : from->scale,
                             from->digits ? from->digits : ctx->digits, field, parts * k + part));
    }
    return TP_OK;
}

tp_status tp_ref_put_reals(tp_context *ctx, const char *key, size_t count, arb_srcptr values,
                           tp_result *result) {
    TP_MAG(largest);
    _arb_vec_get_mag(largest, values, (slong)count);
    return TP_REF_PUT(ctx, result, key, TP_VECTOR(count), .reals = values, .scale = largest);
}

tp_status tp_ref_put_complexes(tp_context *ctx, const char *key, tp_extent shape, acb_srcptr values,
                               tp_result *result) {
    TP_MAG(scale);
    TP_MAG(size);
    /* From below: a wide ball must not make the other entries look small. */
    for (size_t i = 0; i < shape.rows * shape.columns; i++) {
        acb_get_mag_lower(size, values + i);
        mag_max(scale, scale, size);
    }
    return TP_REF_PUT(ctx, result, key, shape, .complexes = values, .scale = scale);
}
