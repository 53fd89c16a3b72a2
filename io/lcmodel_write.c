/* Writes LCModel .RAW, in fields as wide as the digits need. */
#include "io/formats.h"
#include "io/number.h"

#include <math.h>
#include <string.h>

enum { NARROWEST_FIELD = 26 };

static tp_status check_raw(tp_context *ctx, const tp_dataset *dataset) {
    if (dataset->count > 1)
        return TP_FAIL(ctx, TP_INVALID,
                       ".RAW holds one signal, not %zu: choose one, average them, or use .nii.gz",
                       dataset->count);
    return TP_OK;
}

static tp_status put_header(tp_context *ctx, const tp_dataset *dataset, size_t width,
                            tp_sink *sink) {
    /* LCModel refuses keys that it does not know, so ours are comments. */
    static const char *const KEYS[TP_SETTING_COUNT] = {[TP_DWELL_S] = " dwellTime=",
                                                       [TP_BEGIN_TIME_S] = " ! begin_time_s=",
                                                       [TP_FREQUENCY_MHZ] = " hzpppm=",
                                                       [TP_CENTRE_PPM] = " ! centre_ppm="};
    static const tp_setting ORDER[] = {TP_FREQUENCY_MHZ, TP_DWELL_S, TP_BEGIN_TIME_S,
                                       TP_CENTRE_PPM};
    const tp_acquisition *acquisition = dataset->acquisition;
    char text[TP_DOUBLE_TEXT_SIZE];
    const double echo_ms = 1e3 * json_number_value(json_object_get(dataset->header, "EchoTime"));
    tp_put_text(sink, " $SEQPAR\n");
    if (echo_ms > 0 && isfinite(echo_ms))
        tp_put_format(sink, " echot= %s\n",
                      tp_decimal_format(tp_round_to_digits(echo_ms, 12), text));
    for (size_t i = 0; i < TP_LENGTH(ORDER); i++)
        if (tp_acquisition_is_set(acquisition, ORDER[i]))
            TP_TRY(tp_put_setting(ctx, sink, KEYS[ORDER[i]], acquisition, ORDER[i], 0));
    if (tp_acquisition_nucleus(acquisition))
        tp_put_format(sink, " ! nucleus= %s\n", tp_acquisition_nucleus(acquisition));
    tp_put_format(sink, " NumberOfPoints= %zu\n $END\n", dataset->points);
    tp_put_format(sink, " $NMID\n id='truepole', fmtdat='(2E%zu.16)'\n", width);
    tp_put_text(sink, " volume=1.0\n tramp=1.0\n $END\n");
    return TP_OK;
}

/* Without a decimal point, Fortran would read the last 16 digits as the fraction. */
static void put_field(tp_sink *sink, const char *number, size_t width) {
    const size_t mantissa = strcspn(number, "eE");
    const char *point = strchr(number, '.') ? "" : ".0";
    for (size_t used = strlen(number) + strlen(point); used < width; used++)
        tp_put(sink, " ", 1);
    tp_put(sink, number, mantissa);
    tp_put_text(sink, point);
    tp_put_text(sink, number + mantissa);
}

static tp_status write_raw(tp_context *ctx, const tp_dataset *dataset, tp_sink *sink) {
    tp_sample_text sample;
    size_t width = NARROWEST_FIELD;
    for (size_t n = 0; n < dataset->points; n++) {
        TP_TRY(tp_sample_as_text(ctx, dataset, 0, n, &sample));
        width = TP_MAX(width, TP_MAX(strlen(sample.re), strlen(sample.im)) + strlen(" .0"));
    }
    TP_TRY(put_header(ctx, dataset, width, sink));
    for (size_t n = 0; n < dataset->points; n++) {
        TP_TRY(tp_sample_as_text(ctx, dataset, 0, n, &sample));
        put_field(sink, sample.re, width);
        put_field(sink, sample.im, width);
        tp_put_text(sink, "\n");
    }
    return TP_OK;
}

const tp_writer tp_lcmodel_writer = {"raw", {".raw", ".h2o"}, check_raw, write_raw};
