/* Chooses the writer, and gives it somewhere to write. */
#include "core/decimal.h"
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

static const tp_writer *const WRITERS[] = {&tp_nifti_writer, &tp_npy_writer, &tp_lcmodel_writer,
                                           &tp_jmrui_writer, &tp_text_writer};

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

static bool has_ending(const char *path, const char *ending) {
    char packed[32];
    snprintf(packed, sizeof packed, "%s.gz", ending);
    return tp_ends_with(path, ending) || tp_ends_with(path, packed);
}

static tp_status find_writer(tp_context *ctx, const char *path, const char *format,
                             const tp_writer **writer) {
    static const char *const READ_ONLY[] = {".mat", ".sdat", ".spar", ".rda", ".mrui", ".dcm"};
    for (size_t i = 0; i < TP_LENGTH(WRITERS); i++) {
        *writer = WRITERS[i];
        if (format && tp_same_word(format, (*writer)->name))
            return TP_OK;
        for (const char *const *ending = (*writer)->endings; !format && *ending; ending++)
            if (has_ending(path, *ending))
                return TP_OK;
    }
    if (format)
        return TP_FAIL(ctx, TP_INVALID,
                       "'%.40s' is not an output format: use text, nifti, npy, raw or jmrui",
                       format);
    for (size_t i = 0; i < TP_LENGTH(READ_ONLY); i++)
        if (has_ending(path, READ_ONLY[i]))
            return TP_FAIL(ctx, TP_INVALID,
                           "%s files are not written: use .txt, .nii.gz, .npy, .RAW or .jmrui.txt",
                           READ_ONLY[i]);
    *writer = &tp_text_writer;
    return TP_OK;
}

static tp_status choose_writer(tp_context *ctx, const tp_dataset *dataset, const char *path,
                               const char *format, const tp_writer **writer) {
    tp_status status = find_writer(ctx, path, format, writer);
    if (status == TP_OK && (*writer)->check)
        status = (*writer)->check(ctx, dataset);
    if (status != TP_OK)
        tp_set_error(ctx, "cannot write %s: %s", path, tp_context_error(ctx));
    return status;
}

tp_status tp_dataset_check_write(tp_context *ctx, const tp_dataset *dataset, const char *path,
                                 const char *format) {
    const tp_writer *writer;
    return choose_writer(ctx, dataset, path, format, &writer);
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

tp_status tp_dataset_write_as(tp_context *ctx, const tp_dataset *dataset, const char *path,
                              const char *format) {
    const tp_writer *writer;
    TP_TRY(choose_writer(ctx, dataset, path, format, &writer));
    return tp_write_with(ctx, writer, dataset, path);
}

tp_status tp_write_with(tp_context *ctx, const tp_writer *writer, const tp_dataset *dataset,
                        const char *path) {
    tp_output output;
    TP_TRY(tp_output_open(ctx, path, &output));
    return tp_output_close(ctx, &output, run_writer(ctx, writer, dataset, &output));
}

tp_status tp_dataset_write(tp_context *ctx, const tp_dataset *dataset, const char *path) {
    return tp_dataset_write_as(ctx, dataset, path, NULL);
}

tp_status tp_signal_write(tp_context *ctx, const tp_signal *signal, const char *path) {
    tp_dataset *dataset;
    TP_TRY(tp_dataset_new(ctx, NULL, tp_signal_points(signal), &dataset));
    tp_status status = tp_dataset_set_signal(ctx, dataset, 0, signal);
    if (status == TP_OK)
        status = tp_acquisition_merge(ctx, dataset->acquisition, tp_signal_acquisition(signal));
    if (status == TP_OK)
        status = tp_dataset_write(ctx, dataset, path);
    tp_dataset_free(dataset);
    return status;
}
