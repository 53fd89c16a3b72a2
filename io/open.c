/* Finds the data file, and the reader for its content. */
#include "io/formats.h"
#include "io/words.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Those with a signature come first, and text last. */
static const tp_reader *const READERS[] = {
    &tp_nifti_reader,      &tp_npy_reader,     &tp_siemens_reader,      &tp_nmrpipe_reader,
    &tp_jmrui_text_reader, &tp_lcmodel_reader, &tp_varian_reader,       &tp_mat_reader,
    &tp_philips_reader,    &tp_bruker_reader,  &tp_jmrui_binary_reader, &tp_foreign_reader,
    &tp_text_reader};

static tp_status find_reader(tp_context *ctx, const tp_dataset *dataset, const tp_reader **reader) {
    if (dataset->bytes.size == 0)
        return TP_FAIL(ctx, TP_INVALID, "the file is empty");
    for (size_t i = 0; i < TP_LENGTH(READERS); i++)
        if ((*reader = READERS[i])->recognises(dataset))
            return TP_OK;
    return TP_FAIL(ctx, TP_INVALID,
                   "the format is not recognised, or the file is truncated; known are text, "
                   "NIfTI-MRS, Philips SDAT, Siemens .rda, LCModel .RAW, jMRUI, Bruker, Varian, "
                   "NMRPipe, .npy and .mat");
}

/* Looks at the start first, so that what is too large or no signal is never unpacked. */
static tp_status unpack(tp_context *ctx, const tp_bytes *packed, tp_dataset *dataset) {
    const tp_reader *reader;
    TP_TRY(tp_inflate(ctx, packed, TP_SNIFFED_BYTES, &dataset->bytes));
    TP_TRY(find_reader(ctx, dataset, &reader));
    double most = TP_MAX_TEXT_BYTES;
    if (reader == &tp_nifti_reader) {
        TP_TRY(tp_nifti_size(ctx, &dataset->bytes, &most));
        TP_TRY(tp_check_size(ctx, "the decompressed file", most, TP_MAX_LOADED_BYTES));
        most += TP_SNIFFED_BYTES;   /* on to the checksum, past any padding */
    } else if (packed->size >= 4) { /* gzip ends with the size, modulo 2^32 */
        const double stated = tp_load(packed->data + packed->size - 4, TP_UINT32, false);
        const bool possible = stated <= TP_BEST_DEFLATION * (double)packed->size;
        TP_TRY(tp_check_size(ctx, "the decompressed file", possible ? stated : 0, most));
    }
    tp_bytes_release(&dataset->bytes);
    TP_TRY(tp_inflate(ctx, packed, (size_t)most + 1, &dataset->bytes));
    if (reader == &tp_nifti_reader)
        return TP_OK;
    return tp_check_size(ctx, "the decompressed file", dataset->bytes.size, most);
}

static tp_status read_bytes(tp_context *ctx, tp_dataset *dataset) {
    if (tp_is_gzip(&dataset->bytes)) {
        tp_bytes packed = dataset->bytes;
        const tp_status status = unpack(ctx, &packed, dataset);
        tp_bytes_release(&packed);
        TP_TRY(status);
    }
    const tp_reader *reader;
    TP_TRY(find_reader(ctx, dataset, &reader));
    dataset->format = reader->name;
    TP_TRY(reader->read(ctx, dataset));
    if (!dataset->layout.time_stride)
        tp_bytes_release(&dataset->bytes);
    if (dataset->conjugated)
        tp_dataset_add_note(dataset, "the stored samples were conjugated, so that "
                                     "ppm = centre - f/MHz");
    return TP_OK;
}

static const char *fid_in_folder(tp_context *ctx, const char *path, size_t keep) {
    static const char *const NAMES[] = {"/fid", "/ser"};
    const char *found = NULL;
    for (size_t i = 0; !found && i < TP_LENGTH(NAMES); i++)
        found = tp_file_beside(ctx, path, keep, NAMES[i] + (keep == 0 || path[keep - 1] == '/'));
    return found;
}

/* A folder or a file of parameters stands for the samples that belong to it. */
static tp_status locate(tp_context *ctx, const char *path, const char **data) {
    struct stat about;
    const char *base = tp_base_name(path), *wanted = "fid or ser";
    *data = path;
    if (strcmp(path, "-") == 0 || stat(path, &about) != 0)
        return TP_OK;
    if (S_ISDIR(about.st_mode)) {
        *data = fid_in_folder(ctx, path, strlen(path));
    } else if (tp_name_in(base, "acqus acqu procpar")) {
        *data = fid_in_folder(ctx, path, base - path);
    } else if (tp_ends_with(path, ".spar")) {
        *data = tp_file_beside(ctx, path, strlen(path) - strlen(".spar"), ".sdat");
        wanted = ".sdat";
    }
    if (!*data)
        return TP_FAIL(ctx, TP_IO, "%s: there is no %s file %s", path, wanted,
                       S_ISDIR(about.st_mode)
                           ? "in this folder; only Bruker and Varian data are read as folders"
                           : "beside it");
    return TP_OK;
}

/* "scan.mat:fid" names a variable, unless a file has that name. */
static void split_off_variable(tp_dataset *dataset) {
    char *colon = strrchr(dataset->path, ':');
    if (colon && colon - dataset->path > 4 && tp_starts_with(colon - 4, ".mat:") &&
        access(dataset->path, F_OK) != 0) {
        *colon = '\0';
        dataset->variable = colon + 1;
    }
}

static tp_status open_into(tp_context *ctx, const char *path, tp_dataset **dataset) {
    TP_SCOPE(ctx);
    TP_TRY(locate(ctx, path, &path));
    TP_TRY(tp_dataset_blank(ctx, dataset));
    if (!((*dataset)->path = strdup(path)))
        return TP_OUT_OF_MEMORY(ctx);
    split_off_variable(*dataset);
    path = (*dataset)->path;
    TP_TRY(tp_bytes_read(ctx, path, &(*dataset)->bytes));
    return tp_in_file(ctx, path, read_bytes(ctx, *dataset));
}

tp_status tp_dataset_open(tp_context *ctx, const char *path, tp_dataset **dataset) {
    *dataset = NULL;
    const tp_status status = open_into(ctx, path, dataset);
    if (status != TP_OK) {
        tp_dataset_free(*dataset);
        *dataset = NULL;
    }
    return status;
}
