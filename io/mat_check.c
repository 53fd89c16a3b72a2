#include "io/mat_check.h"

#include "io/binary.h"

#include <zlib.h>

enum { HEADER = 128, ORDER_AT = 126, TAG = 8, COMPRESSED = 15, OLD_HEADER = 20 };

static tp_status truncated(tp_context *ctx) {
    return TP_FAIL(ctx, TP_INVALID, "the MAT-file is truncated or damaged");
}

static tp_status check_compressed(tp_context *ctx, const tp_bytes *element) {
    unsigned char discarded[1 << 14];
    z_stream stream = {.next_in = element->data, .avail_in = (uInt)element->size};
    if (inflateInit(&stream) != Z_OK)
        return TP_OUT_OF_MEMORY(ctx);
    int code = Z_OK;
    double size = 0;
    while (code == Z_OK && size <= TP_MAX_LOADED_BYTES) {
        stream.next_out = discarded;
        stream.avail_out = sizeof discarded;
        code = inflate(&stream, Z_NO_FLUSH);
        size += (double)(sizeof discarded - stream.avail_out);
    }
    inflateEnd(&stream);
    TP_TRY(tp_check_size(ctx, "a variable", size, TP_MAX_LOADED_BYTES));
    return code == Z_STREAM_END ? TP_OK : truncated(ctx);
}

static tp_status check_level_5(tp_context *ctx, const tp_bytes *bytes) {
    const bool big_endian = tp_bytes_match(bytes, ORDER_AT, "MI");
    size_t at = HEADER;
    while (at + TAG <= bytes->size) {
        const double type = tp_load(bytes->data + at, TP_UINT32, big_endian);
        const size_t size = (size_t)tp_load(bytes->data + at + 4, TP_UINT32, big_endian);
        at += TAG;
        if (size > bytes->size - at)
            return truncated(ctx);
        if (type == COMPRESSED)
            TP_TRY(check_compressed(ctx, &(tp_bytes){bytes->data + at, size}));
        at += size;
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

static bool is_hdf5(const tp_bytes *bytes) { return tp_bytes_match(bytes, 0, "MATLAB 7.3"); }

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
