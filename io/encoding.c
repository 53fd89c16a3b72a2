/* Text and text files in any common encoding, as UTF-8. */
#include "io/input.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>

enum { SNIFFED_BYTES = 512, MOST_GROWTH = 3, DOS_END_OF_FILE = 0x1a };

typedef struct {
    const char *name;
    size_t width;    /* bytes of a code unit */
    size_t low_byte; /* where an ASCII character lies in its unit */
    const char *mark;
} encoding;

static const encoding WIDE[] = {
    {"UTF-32LE", 4, 0, "\xff\xfe\0\0"},
    {"UTF-32BE", 4, 3, "\0\0\xfe\xff"},
    {"UTF-16LE", 2, 0, "\xff\xfe"},
    {"UTF-16BE", 2, 1, "\xfe\xff"},
};

static bool is_control(unsigned char c) {
    return c < ' ' && (c < '\t' || c > '\r') && c != DOS_END_OF_FILE;
}

/* Without a mark, nearly all of the first units must be ASCII characters. */
static bool is_encoded_as(const tp_bytes *bytes, const encoding *wide) {
    if (bytes->size >= wide->width && memcmp(bytes->data, wide->mark, wide->width) == 0)
        return true;
    const size_t units = TP_MIN(bytes->size, SNIFFED_BYTES) / wide->width;
    size_t ascii = 0;
    for (size_t i = 0; i < units; i++) {
        const unsigned char *unit = bytes->data + i * wide->width;
        size_t zeros = 0;
        for (size_t k = 0; k < wide->width; k++)
            zeros += unit[k] == 0;
        ascii += zeros == wide->width - 1 && !is_control(unit[wide->low_byte]);
    }
    return 4 * ascii > 3 * units;
}

static const encoding *wide_encoding(const tp_bytes *bytes) {
    for (size_t i = 0; i < TP_LENGTH(WIDE); i++)
        if (is_encoded_as(bytes, &WIDE[i]))
            return &WIDE[i];
    return NULL;
}

bool tp_looks_like_text(const tp_bytes *bytes) {
    for (size_t i = 0; i < TP_MIN(bytes->size, SNIFFED_BYTES); i++)
        if (is_control(bytes->data[i]))
            return wide_encoding(bytes) != NULL;
    return true;
}

void tp_ascii_start(const tp_bytes *bytes, char *text, size_t size) {
    const size_t count = tp_looks_like_text(bytes) ? TP_MIN(bytes->size, size - 1) : 0;
    for (size_t i = 0; i < count; i++)
        if (bytes->data[i] > 0 && bytes->data[i] < 0x80)
            *text++ = (char)bytes->data[i];
    *text = '\0';
}

static bool is_ascii(const tp_bytes *bytes) {
    unsigned char all = 0;
    for (size_t i = 0; i < bytes->size; i++)
        all |= bytes->data[i];
    return all < 0x80;
}

/* False at the first invalid character, unless `lenient`, which puts a question mark for it. */
static bool convert(const tp_bytes *bytes, const char *from, bool lenient, char *text,
                    size_t *length) {
    iconv_t converter = iconv_open("UTF-8", from);
    if ((intptr_t)converter == -1)
        return false;
    char *in = (char *)bytes->data, *out = text;
    size_t left = bytes->size, room = MOST_GROWTH * bytes->size;
    while (iconv(converter, &in, &left, &out, &room) == (size_t)-1 && lenient && errno == EILSEQ) {
        *out++ = '?';
        in++, left--, room--;
    }
    iconv_close(converter);
    *length = out - text;
    return left == 0;
}

static tp_status to_utf8(tp_context *ctx, const tp_bytes *bytes, char **text, size_t *length) {
    const encoding *wide = wide_encoding(bytes);
    if (!wide && is_ascii(bytes)) {
        TP_SCRATCH(ctx, *text, bytes->size + 1);
        if (bytes->size > 0)
            memcpy(*text, bytes->data, bytes->size);
        *length = bytes->size;
        return TP_OK;
    }
    TP_SCRATCH(ctx, *text, MOST_GROWTH * bytes->size + 1);
    if (convert(bytes, wide ? wide->name : "UTF-8", false, *text, length))
        return TP_OK;
    const size_t mark = tp_bytes_match(bytes, 0, "\ufeff") ? strlen("\ufeff") : 0;
    const tp_bytes unmarked = {bytes->data + mark, bytes->size - mark};
    if (!wide && convert(&unmarked, "WINDOWS-1252", true, *text, length))
        return TP_OK;
    return TP_FAIL(ctx, TP_INVALID, "the text is not valid %s", wide ? wide->name : "UTF-8");
}

tp_status tp_decode_text(tp_context *ctx, const tp_bytes *bytes, char **text, size_t *length) {
    TP_TRY(tp_check_size(ctx, "the text", bytes->size, TP_MAX_TEXT_BYTES));
    if (!tp_looks_like_text(bytes))
        return TP_FAIL(ctx, TP_INVALID, "this is not a text file%s",
                       tp_bytes_match(bytes, 0, "PK\3\4") ? "; save a spreadsheet as CSV" : "");
    size_t size;
    TP_TRY(to_utf8(ctx, bytes, text, &size));
    size -= size > 0 && (*text)[size - 1] == DOS_END_OF_FILE;
    (*text)[size] = '\0';
    if (strlen(*text) != size)
        return TP_FAIL(ctx, TP_INVALID, "the text holds a NUL byte");
    for (const size_t mark = strlen("\ufeff"); strncmp(*text, "\ufeff", mark) == 0; size -= mark)
        *text += mark;
    if (length)
        *length = size;
    return TP_OK;
}

static tp_status decode_file(tp_context *ctx, tp_bytes *bytes, size_t limit, char **text,
                             size_t *length) {
    if (tp_is_gzip(bytes)) {
        tp_bytes plain;
        TP_TRY(tp_inflate(ctx, bytes, limit + 1, &plain));
        tp_bytes_release(bytes);
        *bytes = plain;
    }
    TP_TRY(tp_check_size(ctx, "the text", bytes->size, limit));
    return tp_decode_text(ctx, bytes, text, length);
}

static tp_status read_text(tp_context *ctx, const char *path, size_t limit, char **text,
                           size_t *length) {
    tp_bytes bytes;
    TP_TRY(tp_bytes_read(ctx, path, &bytes));
    const tp_status status = decode_file(ctx, &bytes, limit, text, length);
    tp_bytes_release(&bytes);
    return tp_in_file(ctx, path, status);
}

tp_status tp_read_text(tp_context *ctx, const char *path, char **text, size_t *length) {
    return read_text(ctx, path, TP_MAX_TEXT_BYTES, text, length);
}

tp_status tp_read_header_text(tp_context *ctx, const char *path, char **text) {
    return read_text(ctx, path, TP_MAX_HEADER_BYTES, text, NULL);
}
