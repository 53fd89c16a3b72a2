#include "fast/accuracy.h"
#include "fast/branch.h"
#include "fast/dense.h"
#include "fast/samples.h"

#include <math.h>
#include <truepole/mdl.h>

/* Of the n x p Hankel matrix, through a triangular factor that takes in p rows at a time. */
static tp_status singular_values(tp_context *ctx, const double complex *c, size_t n, size_t p,
                                 double *s) {
    TP_SCOPE(ctx);
    const size_t block = TP_MIN(p, 32);
    TP_NEW(ctx, double complex, R, (p * (p + 1)));
    TP_NEW(ctx, double complex, rows, (p * (p + 1)));
    TP_NEW(ctx, double complex, T, (block * p));
    TP_NEW(ctx, double complex, work, (block * p));
    for (size_t first = 0; first < n; first += p) {
        const size_t count = TP_MIN(p, n - first);
        TP_TRY(tp_progress(ctx, "singular values", (double)first / (double)n));
        for (size_t j = 0; j < p; j++)
            memcpy(rows + j * p, c + first + j, count * sizeof *c);
        TP_TRY(tp_fast_lapack(ctx, "ztpqrt",
                              LAPACKE_ztpqrt_work(LAPACK_COL_MAJOR, count, p, 0, block, R, p, rows,
                                                  p, T, block, work)));
    }
    return tp_fast_dense_svd(ctx, p, p, R, s, NULL, NULL);
}

tp_status tp_fast_mdl(tp_context *ctx, const tp_input *input, const void *untyped,
                      tp_result *result) {
    const tp_mdl_options *options = untyped;
    tp_fast_samples samples;
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    const size_t L = options->rows, M = samples.points - L + 1, p = TP_MIN(L, M), n = TP_MAX(L, M);
    TP_NEW(ctx, double, s, p + 1);
    TP_NEW(ctx, double, length, p);
    TP_TRY(singular_values(ctx, samples.c, n, p, s));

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
