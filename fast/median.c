#include "fast/median.h"

#include "fast/fft.h"
#include "fast/samples.h"

#include <stdlib.h>

static int ascending(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

void tp_fast_sort(double *values, size_t count) { qsort(values, count, sizeof *values, ascending); }

tp_status tp_fast_median_bin(tp_context *ctx, double complex *c, size_t count, double *median) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, spectrum, count);
    TP_NEW(ctx, double, bins, count);
    TP_TRY(tp_fast_fft(ctx, count, FFTW_FORWARD, c, spectrum));
    for (size_t m = 0; m < count; m++)
        bins[m] = tp_fast_abs2(spectrum[m]);
    tp_fast_sort(bins, count);
    *median = (bins[(count - 1) / 2] + bins[count / 2]) / 2;
    return TP_OK;
}
