/* What the writers share: somewhere to write, and the text of settings and samples. */
#include "io/formats.h"
#include "io/number.h"
#include "io/output.h"
#include "io/words.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

struct tp_sink {
    FILE *stream;
    gzFile packed; /* NULL unless compressing */
    int failure;   /* the first errno */
};

void tp_put(tp_sink *sink, const void *data, size_t size) {
    if (sink->failure || size == 0)
        return;
    errno = 0;
    if (size != (sink->packed ? gzfwrite(data, 1, size, sink->packed)
                              : fwrite(data, 1, size, sink->stream)))
        sink->failure = errno ? errno : EIO;
}

void tp_put_text(tp_sink *sink, const char *text) { tp_put(sink, text, strlen(text)); }

void tp_put_format(tp_sink *sink, const char *format, ...) {
    char line[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    tp_put_text(sink, line);
}

tp_status tp_put_setting(tp_context *ctx, tp_sink *sink, const char *before,
                         const tp_acquisition *acquisition, tp_setting setting, int power) {
    const char *text;
    TP_TRY(tp_setting_text(ctx, acquisition, setting, power, &text));
    tp_put_format(sink, "%s ", before);
    tp_put_text(sink, text);
    tp_put_text(sink, "\n");
    return TP_OK;
}

tp_status tp_sample_as_text(tp_context *ctx, const tp_dataset *dataset, size_t index, size_t n,
                            tp_sample_text *text) {
    const tp_signal *own = dataset->signals ? dataset->signals[index] : NULL;
    double sample[2];
    tp_dataset_samples(dataset, index, n, 1, sample);
    if (!isfinite(sample[0]) || !isfinite(sample[1]))
        return TP_FAIL(ctx, TP_INVALID, "sample %zu of signal %zu is NaN or infinite", n, index);
    const char *re = own ? tp_signal_decimal(own, 2 * n) : NULL;
    const char *im = own ? tp_signal_decimal(own, 2 * n + 1) : NULL;
    text->re = re ? re : tp_decimal_format(sample[0], text->shortest[0]);
    text->im = im ? im : tp_decimal_format(sample[1], text->shortest[1]);
    return TP_OK;
}

tp_status tp_check_sampling(tp_context *ctx, const tp_dataset *dataset, const char *format) {
    if (!tp_acquisition_is_set(dataset->acquisition, TP_DWELL_S))
        return TP_FAIL(ctx, TP_INVALID, "%s needs the dwell time: give --dwell", format);
    if (!tp_acquisition_is_set(dataset->acquisition, TP_FREQUENCY_MHZ))
        return TP_FAIL(ctx, TP_INVALID, "%s needs the spectrometer frequency: give --mhz", format);
    return TP_OK;
}

static tp_status run_writer(tp_context *ctx, const tp_writer *writer, const tp_dataset *dataset,
                            const tp_output *output) {
    TP_SCOPE(ctx);
    tp_sink sink = {.stream = output->stream};
    if (tp_ends_with(output->path, ".gz")) {
        /* The fastest level: samples hardly compress at any. */
        const int file = dup(fileno(output->stream));
        if (!(sink.packed = gzdopen(file, "wb1"))) {
            const tp_status status = tp_system_error(ctx, "write", output->path);
            if (file >= 0)
                close(file);
            return status;
        }
    }
    const tp_status status = writer->write(ctx, dataset, &sink);
    if (sink.packed && gzclose(sink.packed) != Z_OK && !sink.failure)
        sink.failure = errno ? errno : EIO;
    if (status != TP_OK || !sink.failure)
        return status;
    errno = sink.failure;
    return tp_system_error(ctx, "write", output->path);
}

tp_status tp_write_with(tp_context *ctx, const tp_writer *writer, const tp_dataset *dataset,
                        const char *path) {
    tp_output output;
    TP_TRY(tp_output_open(ctx, path, &output));
    return tp_output_close(ctx, &output, run_writer(ctx, writer, dataset, &output));
}
