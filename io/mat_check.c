#include "io/mat_check.h"

#include "io/binary.h"

#include <zlib.h>

enum { HEADER = 128, ORDER_AT = 126, TAG = 8, OLD_HEADER = 20, HDF5_AT = 512 };
enum { MATRIX = 14, COMPRESSED = 15, SPARSE_CLASS = 5, LAST_ARRAY_CLASS = 15 };
enum { MOST_DEPTH = 64, INSPECTED_BYTES = 1 << 16 };

static tp_status truncated(tp_context *ctx) {
    return TP_FAIL(ctx, TP_INVALID, "the MAT-file is truncated or damaged");
}

/* The bytes of a level 5 file, or the first ones of a compressed variable. */
typedef struct {
    const unsigned char *data;
    size_t known;
    bool big_endian;
} view;

typedef struct {
    uint32_t type;
    size_t start, end, next;
} element;

static uint32_t word(const view *v, size_t at) {
    return at + 4 <= v->known ? (uint32_t)tp_load(v->data + at, TP_UINT32, v->big_endian) : 0;
}

/* Up to four bytes may share a tag with their type. */
static element element_at(const view *v, size_t at) {
    const uint32_t first = word(v, at), size = word(v, at + 4);
    if (first >> 16)
        return (element){first & 0xffff, at + 4, at + 4 + (first >> 16), at + TAG};
    return (element){first, at + TAG, at + TAG + size, at + TAG + ((size_t)size + 7) / 8 * 8};
}

static double count_of(const view *v, const element *sizes) {
    double count = 1;
    for (size_t at = sizes->start; at + 4 <= TP_MIN(sizes->end, v->known); at += 4)
        count *= word(v, at);
    return count;
}

/* Its parts are flags, sizes, a name and the content, which takes a byte an entry at least. */
static bool is_sound(const view *v, const element *matrix, int depth) {
    const uint32_t kind = word(v, matrix->start + TAG) & 0xff;
    const bool dense = kind != SPARSE_CLASS && kind <= LAST_ARRAY_CLASS;
    size_t at = matrix->start;
    for (size_t place = 0; at < matrix->end && at + TAG <= v->known; place++) {
        const element part = element_at(v, at);
        if (part.end > TP_MIN(matrix->end, part.next) ||
            (place == 1 && dense && count_of(v, &part) > (double)(matrix->end - matrix->start)))
            return false;
        if (part.type == MATRIX && (depth == MOST_DEPTH || !is_sound(v, &part, depth + 1)))
            return false;
        at = part.next;
    }
    return true;
}

/* Keeps the first bytes in `start`, and lets the rest pass through its second half. */
static tp_status inflate_through(tp_context *ctx, const tp_bytes *packed,
                                 unsigned char start[2 * INSPECTED_BYTES], size_t *size) {
    z_stream stream = {.next_in = packed->data, .avail_in = (uInt)packed->size};
    if (inflateInit(&stream) != Z_OK)
        return TP_OUT_OF_MEMORY(ctx);
    int code = Z_OK;
    for (*size = 0; code == Z_OK && *size <= TP_MAX_LOADED_BYTES;) {
        stream.next_out = start + TP_MIN(*size, INSPECTED_BYTES);
        stream.avail_out = INSPECTED_BYTES;
        code = inflate(&stream, Z_NO_FLUSH);
        *size += INSPECTED_BYTES - stream.avail_out;
    }
    inflateEnd(&stream);
    TP_TRY(tp_check_size(ctx, "a variable", *size, TP_MAX_LOADED_BYTES));
    return code == Z_STREAM_END ? TP_OK : truncated(ctx);
}

static tp_status check_compressed(tp_context *ctx, const tp_bytes *packed, bool big_endian) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, unsigned char, start, 2 * INSPECTED_BYTES);
    size_t size;
    TP_TRY(inflate_through(ctx, packed, start, &size));
    const view plain = {start, TP_MIN(size, INSPECTED_BYTES), big_endian};
    const element matrix = element_at(&plain, 0);
    return matrix.end <= size && is_sound(&plain, &matrix, 0) ? TP_OK : truncated(ctx);
}

static tp_status check_level_5(tp_context *ctx, const tp_bytes *bytes) {
    const view file = {bytes->data, bytes->size, tp_bytes_match(bytes, ORDER_AT, "MI")};
    size_t at = HEADER;
    while (at + TAG <= bytes->size) {
        const element variable = element_at(&file, at);
        const tp_bytes content = {bytes->data + variable.start, variable.end - variable.start};
        if (variable.end > bytes->size)
            return truncated(ctx);
        if (variable.type == COMPRESSED)
            TP_TRY(check_compressed(ctx, &content, file.big_endian));
        else if (variable.type != MATRIX || !is_sound(&file, &variable, 0))
            return truncated(ctx);
        at = variable.end;
    }
    return at == bytes->size ? TP_OK : truncated(ctx);
}

/* Each matrix has a type whose tens give the precision, then rows, columns, a flag for an
 * imaginary part, and the length of its name. */
static tp_status check_level_4(tp_context *ctx, const tp_bytes *bytes) {
    static const double SIZES[10] = {8, 4, 4, 2, 2, 1};
    size_t at = 0;
    while (at + OLD_HEADER <= bytes->size) {
        const bool big_endian = tp_load(bytes->data + at, TP_UINT32, false) > 9999;
        double words[5];
        for (size_t i = 0; i < TP_LENGTH(words); i++)
            words[i] = tp_load(bytes->data + at + 4 * i, TP_UINT32, big_endian);
        const double size = SIZES[(size_t)words[0] / 10 % 10] * words[1] * words[2];
        const double end = (double)at + OLD_HEADER + words[4] + (words[3] != 0 ? 2 : 1) * size;
        if (words[0] > 9999 || end > (double)bytes->size)
            return truncated(ctx);
        at = (size_t)end;
    }
    return at == bytes->size ? TP_OK : truncated(ctx);
}

static bool is_hdf5(const tp_bytes *bytes) { return tp_bytes_match(bytes, HDF5_AT, "\x89HDF"); }

tp_status tp_mat_check(tp_context *ctx, const tp_bytes *bytes) {
    if (is_hdf5(bytes)) /* which checks the length itself */
        return TP_OK;
    if (tp_bytes_match(bytes, ORDER_AT, "IM") || tp_bytes_match(bytes, ORDER_AT, "MI"))
        return check_level_5(ctx, bytes);
    return check_level_4(ctx, bytes);
}

/* Weak, since HDF5 is there only if matio was built with it. */
__attribute__((weak)) int H5Eget_auto2(int64_t stack, void (**print)(void), void **data);
__attribute__((weak)) int H5Eset_auto2(int64_t stack, void (*print)(void), void *data);

tp_hdf5_printer tp_hdf5_silence(const tp_bytes *bytes) {
    tp_hdf5_printer printer = {0};
    printer.silenced = is_hdf5(bytes) && H5Eget_auto2 && H5Eset_auto2 &&
                       H5Eget_auto2(0, &printer.print, &printer.data) >= 0 &&
                       H5Eset_auto2(0, NULL, NULL) >= 0;
    return printer;
}

void tp_hdf5_restore(const tp_hdf5_printer *printer) {
    if (printer->silenced)
        H5Eset_auto2(0, printer->print, printer->data);
}
