/* Signals as text: comments, then a pair of columns for each signal. */
#include "io/formats.h"

static tp_status put_settings(tp_context *ctx, const tp_acquisition *acquisition, tp_sink *sink) {
    for (tp_setting setting = 0; (size_t)setting < TP_SETTING_COUNT; setting++) {
        char before[32];
        snprintf(before, sizeof before, "# %s:", tp_setting_key(setting));
        if (tp_acquisition_is_set(acquisition, setting))
            TP_TRY(tp_put_setting(ctx, sink, before, acquisition, setting, 0));
    }
    if (tp_acquisition_nucleus(acquisition))
        tp_put_format(sink, "# nucleus: %s\n", tp_acquisition_nucleus(acquisition));
    return TP_OK;
}

static void put_axes(const tp_shape *shape, tp_sink *sink) {
    tp_put_format(sink, "# axes: x=%zu y=%zu z=%zu", shape->sizes[0], shape->sizes[1],
                  shape->sizes[2]);
    for (size_t axis = TP_SPATIAL_AXES; axis < tp_shape_axes(shape); axis++)
        tp_put_format(sink, " %s=%zu", shape->tags[axis], shape->sizes[axis]);
    tp_put_text(sink, "\n# a pair of columns, re and im, for each signal; x varies fastest\n");
}

static tp_status write_text(tp_context *ctx, const tp_dataset *dataset, tp_sink *sink) {
    TP_TRY(put_settings(ctx, dataset->acquisition, sink));
    if (dataset->count > 1)
        put_axes(&dataset->shape, sink);
    else
        tp_put_text(sink, "# columns: re im\n");
    for (size_t n = 0; n < dataset->points; n++)
        for (size_t index = 0; index < dataset->count; index++) {
            tp_sample_text sample;
            TP_TRY(tp_sample_as_text(ctx, dataset, index, n, &sample));
            tp_put_text(sink, sample.re);
            tp_put_text(sink, " ");
            tp_put_text(sink, sample.im);
            tp_put_text(sink, index + 1 < dataset->count ? " " : "\n");
        }
    return TP_OK;
}

const tp_writer tp_text_writer = {"text", {NULL}, NULL, write_text};
