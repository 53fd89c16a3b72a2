/* Chooses the writer for a file. */
#include "io/formats.h"
#include "io/words.h"

static const tp_writer *const WRITERS[] = {&tp_nifti_writer, &tp_npy_writer, &tp_lcmodel_writer,
                                           &tp_jmrui_writer, &tp_text_writer};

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

tp_status tp_dataset_write_as(tp_context *ctx, const tp_dataset *dataset, const char *path,
                              const char *format) {
    const tp_writer *writer;
    TP_TRY(choose_writer(ctx, dataset, path, format, &writer));
    return tp_write_with(ctx, writer, dataset, path);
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
