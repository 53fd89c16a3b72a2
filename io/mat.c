/* MATLAB's MAT-files, through matio. */
#include "io/formats.h"
#include "io/mat_check.h"
#include "io/number.h"
#include "io/stored_array.h"
#include "io/words.h"

#include <matio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VARIABLES = 4096 };

static bool is_mat(const tp_dataset *dataset) {
    const tp_bytes *bytes = &dataset->bytes;
    if (tp_bytes_match(bytes, 0, "MATLAB ") &&
        tp_bytes_match(bytes, strlen("MATLAB 5.0"), " MAT-file"))
        return true;
    return tp_ends_with(dataset->path, ".mat") && !tp_looks_like_text(bytes);
}

static bool scalar_type(const matvar_t *variable, tp_scalar *type) {
    static const enum matio_classes CLASSES[] = {
        [TP_INT8] = MAT_C_INT8,     [TP_INT16] = MAT_C_INT16,   [TP_INT32] = MAT_C_INT32,
        [TP_INT64] = MAT_C_INT64,   [TP_UINT8] = MAT_C_UINT8,   [TP_UINT16] = MAT_C_UINT16,
        [TP_UINT32] = MAT_C_UINT32, [TP_UINT64] = MAT_C_UINT64, [TP_FLOAT32] = MAT_C_SINGLE,
        [TP_FLOAT64] = MAT_C_DOUBLE};
    for (*type = 0; *type < TP_LENGTH(CLASSES); ++*type)
        if (CLASSES[*type] == variable->class_type)
            return !variable->isLogical;
    return false;
}

static double element_count(const matvar_t *variable) {
    double count = variable->dims != NULL;
    for (int i = 0; variable->dims && i < variable->rank; i++)
        count *= (double)variable->dims[i];
    return count;
}

/* The variable that is likeliest to be the signal, and the others that are as likely. */
typedef struct {
    mat_t *file;
    const char *wanted; /* a name, or NULL */
    matvar_t *owner, *best;
    int rank, ties;
    char names[256];
} search;

static int rank_of(const search *s, const matvar_t *variable) {
    tp_scalar type;
    if (!scalar_type(variable, &type) || element_count(variable) < 2)
        return 0;
    if (s->wanted)
        return strcmp(variable->name, s->wanted) == 0;
    if (tp_name_in(variable->name, "t time times ppm freq spec specs spectrum"))
        return 0;
    return 1 + 2 * (variable->isComplex != 0) + tp_name_in(variable->name, "fid fids signal data");
}

/* True if the variable is the best so far. */
static bool consider(search *s, matvar_t *variable) {
    const int rank = rank_of(s, variable);
    if (rank == 0 || rank < s->rank)
        return false;
    const bool better = rank > s->rank;
    const size_t used = better ? 0 : strlen(s->names);
    snprintf(s->names + used, sizeof s->names - used, "%s%.63s", better ? "" : ", ",
             variable->name);
    s->ties = better ? 0 : s->ties + 1;
    if (better)
        s->rank = rank, s->best = variable;
    return better;
}

static tp_status read_data(tp_context *ctx, const search *s, matvar_t *variable) {
    if (!variable->data && (Mat_VarReadDataAll(s->file, variable) != 0 || !variable->data))
        return TP_FAIL(ctx, TP_INVALID, "the MAT-file is damaged or truncated");
    return TP_OK;
}

/* Scalars under our names, or those of FID-A, give the acquisition. */
static tp_status read_setting(tp_context *ctx, const search *s, matvar_t *variable,
                              tp_dataset *dataset) {
    static const struct {
        const char *names;
        tp_setting setting;
        int power;
    } SETTINGS[] = {{"dwells dwelltime", TP_DWELL_S, 0},
                    {"begintimes", TP_BEGIN_TIME_S, 0},
                    {"frequencymhz", TP_FREQUENCY_MHZ, 0},
                    {"txfrq", TP_FREQUENCY_MHZ, -6},
                    {"centreppm", TP_CENTRE_PPM, 0}};
    tp_scalar type;
    if (!scalar_type(variable, &type) || variable->isComplex || element_count(variable) != 1)
        return TP_OK;
    for (size_t i = 0; i < TP_LENGTH(SETTINGS); i++) {
        if (!tp_name_in(variable->name, SETTINGS[i].names))
            continue;
        TP_TRY(read_data(ctx, s, variable));
        const double value = tp_load(variable->data, type, TP_HOST_IS_BIG_ENDIAN);
        TP_TRY(tp_set_stored(ctx, dataset->acquisition, SETTINGS[i].setting, value,
                             type == TP_FLOAT32, SETTINGS[i].power));
    }
    return TP_OK;
}

/* Looks at a variable, or at each field of a single struct. */
static tp_status visit(tp_context *ctx, search *s, matvar_t *variable, tp_dataset *dataset,
                       bool *holds_best) {
    const bool is_struct = variable->class_type == MAT_C_STRUCT && element_count(variable) == 1;
    const size_t count = is_struct ? Mat_VarGetNumberOfFields(variable) : 1;
    for (size_t i = 0; i < count && (variable->data || !is_struct); i++) {
        matvar_t *member = is_struct ? Mat_VarGetStructFieldByIndex(variable, i, 0) : variable;
        if (!member || !member->name)
            continue;
        *holds_best |= consider(s, member);
        TP_TRY(read_setting(ctx, s, member, dataset));
    }
    return TP_OK;
}

static tp_status find_signal(tp_context *ctx, search *s, tp_dataset *dataset) {
    matvar_t *variable;
    for (size_t i = 0; i < MOST_VARIABLES && (variable = Mat_VarReadNextInfo(s->file)); i++) {
        bool holds_best = false;
        const tp_status status = visit(ctx, s, variable, dataset, &holds_best);
        Mat_VarFree(holds_best ? s->owner : variable);
        s->owner = holds_best ? variable : s->owner;
        TP_TRY(status);
    }
    if (!s->best && s->wanted)
        return TP_FAIL(ctx, TP_INVALID, "it has no array of numbers named '%.63s'", s->wanted);
    if (!s->best)
        return TP_FAIL(ctx, TP_INVALID, "it has no array that could be a signal, or is truncated");
    if (s->ties > 0)
        return TP_FAIL(ctx, TP_INVALID, "any of %s could be the signal; choose with FILE.mat:NAME",
                       s->names);
    return TP_OK;
}

/* Puts the real parts, then the imaginary parts, in place of the file's bytes. */
static tp_status take_samples(tp_context *ctx, const search *s, tp_dataset *dataset) {
    matvar_t *variable = s->best;
    tp_layout layout = {.big_endian = TP_HOST_IS_BIG_ENDIAN};
    scalar_type(variable, &layout.type);
    tp_stored_array array = {.element_size = tp_scalar_size(layout.type),
                             .first_varies_fastest = true};
    const size_t parts = variable->isComplex ? 2 : 1;
    const double needed = element_count(variable) * (double)(array.element_size * parts);
    TP_TRY(tp_check_size(ctx, "the variable", needed, TP_MAX_LOADED_BYTES));
    if (element_count(variable) > TP_BEST_DEFLATION * (double)dataset->bytes.size)
        return TP_FAIL(ctx, TP_INVALID, "the MAT-file is too short for the size of its variable");
    for (int i = 0; i < variable->rank; i++)
        TP_TRY(tp_stored_array_add(ctx, &array, variable->dims[i]));
    TP_TRY(read_data(ctx, s, variable));
    const size_t part_size = (size_t)needed / parts;
    tp_bytes_release(&dataset->bytes);
    if (!(dataset->bytes.data = malloc(parts * part_size)))
        return TP_OUT_OF_MEMORY(ctx);
    dataset->bytes.size = parts * part_size;
    const mat_complex_split_t *split = variable->data;
    memcpy(dataset->bytes.data, parts == 2 ? split->Re : variable->data, part_size);
    if (parts == 2)
        memcpy(dataset->bytes.data + part_size, split->Im, part_size);
    layout.imaginary = (parts - 1) * part_size;
    tp_dataset_add_note(dataset, "the signal is the variable %s", s->names);
    return tp_lay_out_array(ctx, &array, TP_TIME_IS_LONGEST, &layout, dataset);
}

static tp_status read_mat(tp_context *ctx, tp_dataset *dataset) {
    if (strcmp(dataset->path, "-") == 0 || tp_ends_with(dataset->path, ".gz"))
        return TP_FAIL(ctx, TP_INVALID, "a MAT-file cannot be piped or gzipped");
    TP_TRY(tp_mat_check(ctx, &dataset->bytes));
    const tp_hdf5_printer printer = tp_hdf5_silence(&dataset->bytes);
    search s = {.file = Mat_Open(dataset->path, MAT_ACC_RDONLY), .wanted = dataset->variable};
    tp_status status = s.file ? find_signal(ctx, &s, dataset)
                              : TP_FAIL(ctx, TP_INVALID, "the MAT-file is damaged or truncated");
    if (status == TP_OK)
        status = take_samples(ctx, &s, dataset);
    Mat_VarFree(s.owner);
    if (s.file)
        Mat_Close(s.file);
    tp_hdf5_restore(&printer);
    return status;
}

const tp_reader tp_mat_reader = {"MATLAB .mat", is_mat, read_mat};
