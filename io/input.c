#include "io/input.h"

#include "io/words.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { FIRST_CAPACITY = 1 << 16, MAPPED_FROM = 1 << 20, GZIP_WINDOW = MAX_WBITS + 16 };

static const char *shown_name(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

tp_status tp_in_file(tp_context *ctx, const char *path, tp_status status) {
    if (status != TP_OK)
        tp_set_error(ctx, "%s: %s", shown_name(path), tp_context_error(ctx));
    return status;
}

tp_status tp_in_line(tp_context *ctx, size_t line, tp_status status) {
    if (status != TP_OK)
        tp_set_error(ctx, "line %zu: %s", line, tp_context_error(ctx));
    return status;
}

void tp_set_system_error(tp_context *ctx, const char *verb, const char *path) {
    char cause[128] = "unknown error";
    (void)strerror_r(errno ? errno : EIO, cause, sizeof cause);
    tp_set_error(ctx, "cannot %s %s: %s", verb, path, cause);
}

tp_status tp_check_size(tp_context *ctx, const char *what, double size, double limit) {
    if (size > limit)
        return TP_FAIL(ctx, TP_LIMIT, "%s is over the limit of %.0f MiB", what, limit / (1 << 20));
    return TP_OK;
}

void tp_bytes_release(tp_bytes *bytes) {
    if (bytes->mapped)
        munmap(bytes->data, bytes->size);
    else
        free(bytes->data);
    *bytes = (tp_bytes){0};
}

bool tp_bytes_on_disk(size_t size, tp_bytes *bytes) {
    const char *folder = getenv("TMPDIR");
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s/truepole-XXXXXX", folder && *folder ? folder : "/var/tmp");
    const int file = mkstemp(name);
    if (file < 0)
        return false;
    unlink(name);
    /* Reserved now, since a full disk under a mapping would end the process. */
    void *data = posix_fallocate(file, 0, (off_t)size) == 0
                     ? mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)
                     : MAP_FAILED;
    close(file);
    if (data != MAP_FAILED)
        *bytes = (tp_bytes){data, size, true};
    return data != MAP_FAILED;
}

bool tp_bytes_match(const tp_bytes *bytes, size_t offset, const char *text) {
    const size_t length = strlen(text);
    return bytes->size >= offset + length && memcmp(bytes->data + offset, text, length) == 0;
}

size_t tp_bytes_find(const tp_bytes *bytes, size_t searched, const char *text) {
    size_t at = 0;
    while (at < searched && !tp_bytes_match(bytes, at, text))
        at++;
    return at;
}

static tp_status resize(tp_context *ctx, tp_bytes *bytes, size_t capacity) {
    unsigned char *data = realloc(bytes->data, TP_MAX(capacity, 1));
    if (!data)
        return TP_OUT_OF_MEMORY(ctx);
    bytes->data = data;
    return TP_OK;
}

static tp_status grow(tp_context *ctx, tp_bytes *bytes, size_t *capacity, size_t most) {
    if (bytes->size < *capacity)
        return TP_OK;
    *capacity = TP_MIN(TP_MAX(2 * *capacity, FIRST_CAPACITY), most);
    return resize(ctx, bytes, *capacity);
}

static tp_status load(tp_context *ctx, const char *path, int file, tp_bytes *bytes) {
    size_t capacity = 0;
    for (;;) {
        TP_TRY(grow(ctx, bytes, &capacity, (size_t)TP_MAX_TEXT_BYTES + 1));
        const ssize_t got = read(file, bytes->data + bytes->size, capacity - bytes->size);
        if (got == 0)
            return resize(ctx, bytes, bytes->size);
        if (got < 0 && errno != EINTR)
            return tp_system_error(ctx, "read", shown_name(path));
        bytes->size += TP_MAX(got, 0);
        TP_TRY(tp_in_file(ctx, path, tp_check_size(ctx, "it", bytes->size, TP_MAX_TEXT_BYTES)));
    }
}

static tp_status map_or_load(tp_context *ctx, const char *path, int file, tp_bytes *bytes) {
    struct stat about;
    if (fstat(file, &about) != 0)
        return tp_system_error(ctx, "read", shown_name(path));
    if (!S_ISREG(about.st_mode) || about.st_size < MAPPED_FROM || lseek(file, 0, SEEK_CUR) != 0)
        return load(ctx, path, file, bytes);
    TP_TRY(tp_in_file(ctx, path, tp_check_size(ctx, "it", about.st_size, TP_MAX_FILE_BYTES)));
    void *data = mmap(NULL, about.st_size, PROT_READ, MAP_PRIVATE, file, 0);
    if (data == MAP_FAILED)
        return load(ctx, path, file, bytes);
    *bytes = (tp_bytes){data, about.st_size, true};
    return TP_OK;
}

tp_status tp_bytes_read(tp_context *ctx, const char *path, tp_bytes *bytes) {
    *bytes = (tp_bytes){0};
    const bool is_standard = strcmp(path, "-") == 0;
    const int file = is_standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return tp_system_error(ctx, "read", path);
    const tp_status status = map_or_load(ctx, path, file, bytes);
    if (!is_standard)
        close(file);
    if (status != TP_OK)
        tp_bytes_release(bytes);
    return status;
}

bool tp_is_gzip(const tp_bytes *bytes) { return tp_bytes_match(bytes, 0, "\x1f\x8b\x08"); }

static tp_status inflate_members(tp_context *ctx, z_stream *stream, const tp_bytes *packed,
                                 size_t most, tp_bytes *bytes) {
    size_t capacity = 0, used = 0;
    while (bytes->size < most) {
        TP_TRY(grow(ctx, bytes, &capacity, most));
        stream->next_in = packed->data + used;
        stream->avail_in = TP_MIN(packed->size - used, UINT_MAX);
        stream->next_out = bytes->data + bytes->size;
        stream->avail_out = TP_MIN(capacity - bytes->size, UINT_MAX);
        const int code = inflate(stream, Z_NO_FLUSH);
        used = stream->next_in - packed->data;
        bytes->size = stream->next_out - bytes->data;
        if (code == Z_STREAM_END && !tp_bytes_match(packed, used, "\x1f\x8b"))
            break;
        if (code == Z_STREAM_END)
            inflateReset(stream);
        else if (code != Z_OK)
            return TP_FAIL(ctx, TP_INVALID, "the compressed data are %s",
                           code == Z_BUF_ERROR ? "truncated" : "damaged");
    }
    return resize(ctx, bytes, bytes->size);
}

tp_status tp_inflate(tp_context *ctx, const tp_bytes *packed, size_t most, tp_bytes *bytes) {
    *bytes = (tp_bytes){0};
    z_stream stream = {0};
    if (inflateInit2(&stream, GZIP_WINDOW) != Z_OK)
        return TP_OUT_OF_MEMORY(ctx);
    const tp_status status = inflate_members(ctx, &stream, packed, most, bytes);
    inflateEnd(&stream);
    if (status != TP_OK)
        tp_bytes_release(bytes);
    return status;
}

char *tp_file_beside(tp_context *ctx, const char *path, size_t keep, const char *ending) {
    const size_t size = keep + strlen(ending) + 1;
    char *name = strcmp(path, "-") == 0 ? NULL : tp_scratch(ctx, size, 1);
    if (!name)
        return NULL;
    snprintf(name, size, "%.*s%s", (int)keep, path, ending);
    if (access(name, F_OK) == 0)
        return name;
    for (char *c = name + keep; *c; c++)
        *c = (char)(tp_is_letter(*c) ? tp_lower(*c) - 'a' + 'A' : *c);
    return access(name, F_OK) == 0 ? name : NULL;
}

char *tp_file_in_folder_of(tp_context *ctx, const char *path, const char *name) {
    return tp_file_beside(ctx, path, tp_base_name(path) - path, name);
}
