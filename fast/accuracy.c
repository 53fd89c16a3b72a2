#include "fast/accuracy.h"

#include <Random123/philox.h>
#include <math.h>

void tp_fast_add_probe(size_t probe, double size, size_t count, double complex *vector) {
    /* Both parts are uniform with variance 1/2. */
    const double step = size * sqrt(1.5) * 0x1p-31;
    for (size_t i = 0; i < count; i += 2) {
        const philox4x32_ctr_t counter = {{(uint32_t)i}};
        const philox4x32_key_t key = {{(uint32_t)probe}};
        const philox4x32_ctr_t bits = philox4x32_R(7, counter, key);
        for (size_t j = 0; j < 2 && i + j < count; j++)
            vector[i + j] += step * ((bits.v[2 * j] - 0x1p31) + I * (bits.v[2 * j + 1] - 0x1p31));
    }
}

double tp_fast_worse(double a, double b) { return isnan(a) || isnan(b) ? INFINITY : fmax(a, b); }

double tp_fast_digits(double relative_error) {
    if (!(relative_error < 1))
        return 0;
    return fmin(floor(-10 * log10(relative_error)) / 10, TP_FAST_DIGITS);
}

tp_status tp_fast_report_error(tp_context *ctx, tp_result *result, const char *what,
                               double relative_error) {
    static const char advice[] = "the problem is ill-conditioned; --branch ref can decide it";
    const double digits = tp_fast_digits(relative_error);
    result->digits = fmin(result->digits, digits);
    if (digits >= TP_FEW_DIGITS)
        return TP_OK;
    if (digits < 1)
        return tp_result_warn(ctx, result, "double precision has no digits left in %s: %s", what,
                              advice);
    return tp_result_warn(ctx, result, "double precision has only about %d digit%s left in %s: %s",
                          (int)digits, digits < 2 ? "" : "s", what, advice);
}
