/* NumPy's .npy, with time along the last axis. */
#include "io/formats.h"
#include "io/stored_array.h"
#include "io/words.h"

#include <stdlib.h>
#include <string.h>

static const char MAGIC[] = "\x93NUMPY";
enum { VERSION_AT = 6, LENGTH_AT = 8, ALIGNMENT = 64 };

static bool is_npy(const tp_dataset *dataset) { return tp_bytes_match(&dataset->bytes, 0, MAGIC); }

/* What follows the key and its colon in the header, a Python dictionary; "" if it is absent. */
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static tp_status read_type(tp_context *ctx, const char *descr, tp_layout *layout) {
    static const struct {
        const char *code;
        tp_scalar type;
    } TYPES[] = {{"c16", TP_FLOAT64}, {"c8", TP_FLOAT32}, {"f8", TP_FLOAT64}, {"f4", TP_FLOAT32},
                 {"i1", TP_INT8},     {"i2", TP_INT16},   {"i4", TP_INT32},   {"i8", TP_INT64},
                 {"u1", TP_UINT8},    {"u2", TP_UINT16},  {"u4", TP_UINT32},  {"u8", TP_UINT64}};
    layout->big_endian = *descr == '>' || (*descr != '<' && TP_HOST_IS_BIG_ENDIAN);
    descr += strspn(descr, "<>=|");
    for (size_t i = 0; i < TP_LENGTH(TYPES); i++) {
        const char *code = TYPES[i].code;
        if (strncmp(descr, code, strlen(code)) == 0 && !tp_is_digit(descr[strlen(code)])) {
            layout->type = TYPES[i].type;
            layout->imaginary = *code == 'c' ? tp_scalar_size(layout->type) : 0;
            return TP_OK;
        }
    }
    return TP_FAIL(
        ctx, TP_INVALID,
        "the array's dtype is not complex64, complex128, float32, float64 or an integer");
}

static tp_status read_sizes(tp_context *ctx, const char *text, tp_stored_array *array) {
    if (*text++ != '(')
        return TP_FAIL(ctx, TP_INVALID, "the .npy header has no shape");
    while (tp_is_digit(*(text += strspn(text, " ,L")))) {
        char *end;
        TP_TRY(tp_stored_array_add(ctx, array, strtoull(text, &end, 10)));
        text = end;
    }
    return *text == ')' ? TP_OK : TP_FAIL(ctx, TP_INVALID, "the .npy header's shape is damaged");
}

static tp_status read_header(tp_context *ctx, const tp_bytes *bytes, char **header, size_t *end) {
    const tp_scalar type = tp_bytes_match(bytes, VERSION_AT, "\1") ? TP_UINT16 : TP_UINT32;
    const size_t start = LENGTH_AT + tp_scalar_size(type);
    const size_t length =
        bytes->size < start ? 0 : (size_t)tp_load(bytes->data + LENGTH_AT, type, false);
    TP_TRY(tp_check_size(ctx, "the header", length, TP_MAX_HEADER_BYTES));
    *end = start + length;
    if (*end > bytes->size)
        return TP_FAIL(ctx, TP_INVALID, "the file is truncated inside its .npy header");
    TP_SCRATCH(ctx, *header, length + 1);
    memcpy(*header, bytes->data + start, length);
    return TP_OK;
}

static tp_status read_npy(tp_context *ctx, tp_dataset *dataset) {
    char *header;
    tp_layout layout = {0};
    tp_stored_array array = {0};
    TP_TRY(read_header(ctx, &dataset->bytes, &header, &layout.offset));
    TP_TRY(read_type(ctx, value_of(header, "descr"), &layout));
    TP_TRY(read_sizes(ctx, value_of(header, "shape"), &array));
    array.first_varies_fastest = tp_starts_with(value_of(header, "fortran_order"), "True");
    array.element_size = tp_scalar_size(layout.type) + layout.imaginary;
    return tp_lay_out_array(ctx, &array, TP_TIME_IS_LAST, &layout, dataset);
}

const tp_reader tp_npy_reader = {"NumPy .npy", is_npy, read_npy};

/* Axes of size 1 are left out. */
static void put_header(const tp_dataset *dataset, tp_sink *sink) {
    char header[256];
    int length =
        snprintf(header, sizeof header, "{'descr': '%cc16', 'fortran_order': False, 'shape': (",
                 TP_HOST_IS_BIG_ENDIAN ? '>' : '<');
    for (size_t axis = 0; axis < TP_AXES; axis++)
        if (dataset->shape.sizes[axis] > 1)
            length += snprintf(header + length, sizeof header - length, "%zu, ",
                               dataset->shape.sizes[axis]);
    length += snprintf(header + length, sizeof header - length, "%zu,), }", dataset->points);
    const int start = LENGTH_AT + 2;
    const int padded = (start + length + ALIGNMENT) / ALIGNMENT * ALIGNMENT - start;
    tp_put_text(sink, MAGIC);
    tp_put(sink, (const unsigned char[]){1, 0, padded % 256, padded / 256}, 4);
    tp_put_format(sink, "%-*s\n", padded - 1, header);
}

static tp_status write_npy(tp_context *ctx, const tp_dataset *dataset, tp_sink *sink) {
    put_header(dataset, sink);
    TP_NEW(ctx, double, samples, 2 * dataset->points);
    for (size_t place = 0; place < dataset->count; place++) {
        size_t coordinates[TP_AXES]; /* in NumPy's order, the last axis varies fastest */
        for (size_t axis = TP_AXES, rest = place; axis-- > 0; rest /= dataset->shape.sizes[axis])
            coordinates[axis] = rest % dataset->shape.sizes[axis];
        tp_dataset_samples(dataset, tp_shape_index(&dataset->shape, coordinates), 0,
                           dataset->points, samples);
        tp_put(sink, samples, 2 * dataset->points * sizeof *samples);
    }
    return TP_OK;
}

const tp_writer tp_npy_writer = {"npy", {".npy"}, NULL, write_npy};
