/* Whole files as bytes or as text. The path "-" is standard input. */
#ifndef TP_IO_INPUT_H
#define TP_IO_INPUT_H

#include "core/context.h"

typedef struct {
    unsigned char *data;
    size_t size;
    bool mapped;
} tp_bytes;

/* Maps a large file, and loads a small one or a pipe. */
TP_CHECKED tp_status tp_bytes_read(tp_context *ctx, const char *path, tp_bytes *bytes);

/* Writable zeros in a temporary file that has no name. False if there is no room for one. */
bool tp_bytes_on_disk(size_t size, tp_bytes *bytes);

void tp_bytes_release(tp_bytes *bytes);
bool tp_bytes_match(const tp_bytes *bytes, size_t offset, const char *text);

/* The offset of `text` if it starts within the first `searched` bytes; otherwise `searched`. */
size_t tp_bytes_find(const tp_bytes *bytes, size_t searched, const char *text);

#define TP_BEST_DEFLATION 1032.0 /* no data shrink by more than this factor */
bool tp_is_gzip(const tp_bytes *bytes);

/* Decompresses until the data end or `most` bytes are there. */
TP_CHECKED tp_status tp_inflate(tp_context *ctx, const tp_bytes *packed, size_t most,
                                tp_bytes *bytes);

/* Whether the first bytes could be text in an encoding that tp_decode_text knows. */
bool tp_looks_like_text(const tp_bytes *bytes);

/* The ASCII characters among the first bytes, in any such encoding: enough to recognise a format.
 */
void tp_ascii_start(const tp_bytes *bytes, char *text, size_t size);

/* UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252, as UTF-8 in
 * NUL-terminated scratch memory. `length` may be NULL. */
TP_CHECKED tp_status tp_decode_text(tp_context *ctx, const tp_bytes *bytes, char **text,
                                    size_t *length);

/* The decoded text of a file, which may be gzipped. Errors name the file. */
TP_CHECKED tp_status tp_read_text(tp_context *ctx, const char *path, char **text, size_t *length);

/* The same for a file of parameters, under the smaller limit of a header. */
TP_CHECKED tp_status tp_read_header_text(tp_context *ctx, const char *path, char **text);

/* The first `keep` bytes of `path` and then `ending`, as given or in capitals, in scratch memory;
 * NULL if neither file exists. */
char *tp_file_beside(tp_context *ctx, const char *path, size_t keep, const char *ending);

/* The same for a file of that name in the folder of `path`. */
char *tp_file_in_folder_of(tp_context *ctx, const char *path, const char *name);

/* Puts the file's name before the message of a failure. Returns `status`. */
TP_CHECKED tp_status tp_in_file(tp_context *ctx, const char *path, tp_status status);

/* The same with the number of a line. */
TP_CHECKED tp_status tp_in_line(tp_context *ctx, size_t line, tp_status status);

/* Sets "cannot VERB PATH: " and the cause in errno. */
void tp_set_system_error(tp_context *ctx, const char *verb, const char *path);
static inline tp_status tp_system_error(tp_context *ctx, const char *verb, const char *path) {
    tp_set_system_error(ctx, verb, path);
    return TP_IO;
}

/* TP_LIMIT if `size` is over `limit`; `what` is the message's subject. */
TP_CHECKED tp_status tp_check_size(tp_context *ctx, const char *what, double size, double limit);

#endif
