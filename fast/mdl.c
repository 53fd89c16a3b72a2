#include "fast/accuracy.h"
#include "fast/branch.h"
#include "fast/samples.h"
#include "fast/singular_values.h"

#include <math.h>
#include <truepole/mdl.h>

tp_status tp_fast_mdl(tp_context *ctx, const tp_input *input, const void *untyped,
                      tp_result *result) {
    const tp_mdl_options *options = untyped;
    tp_fast_samples samples;
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    const size_t L = options->rows, M = samples.points - L + 1, p = TP_MIN(L, M), n = TP_MAX(L, M);
    TP_NEW(ctx, double, s, p + 1);
    TP_NEW(ctx, double, length, p);
    TP_TRY(tp_fast_singular_values(ctx, samples.c, L, M, s));

    /* Sums over the values from k on, in units of the kth, so that no square underflows. */
    double squares = 0, logs = 0, previous = 0, doubt = 0;
    size_t order = p - 1;
    for (size_t k = p; k-- > 0;) {
        const double ratio = s[k] / s[0], value = fmax(ratio, options->rcond), m = (double)(p - k);
        squares = squares * pow(previous / value, 2) + 1;
        logs += k + 1 < p ? 2 * (m - 1) * log(previous / value) : 0;
        previous = value;
        length[k] = (double)n * (m * log(squares / m) - logs) +
                    (double)(k * (2 * p - k)) * log((double)n) / 2;
        order = length[k] <= length[order] ? k : order;
        if (ratio + TP_FAST_ROUNDING > options->rcond)
            doubt += 2 * (double)n * TP_FAST_ROUNDING / value;
    }
    double lead = INFINITY;
    for (size_t k = 0; k < p; k++)
        lead = k == order ? lead : fmin(lead, length[k] - length[order]);
    TP_TRY(tp_fast_report_error(ctx, result, "the description lengths",
                                doubt / fmin(lead, fmax(length[order], 1))));
    TP_TRY(tp_result_put_number(ctx, result, "order", TP_INTEGER, (double)order));
    return tp_result_put(ctx, result, "description_length", TP_REAL, TP_VECTOR(p), length);
}
