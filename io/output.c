#include "io/output.h"

#include "io/input.h"
#include "io/words.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_ATTEMPTS = 1000, NAME_ROOM = 64 };

static tp_status cannot_write(tp_context *ctx, const char *path) {
    return tp_system_error(ctx, "write", strcmp(path, "-") == 0 ? "standard output" : path);
}

/* These names lead to a regular file when the descriptor is redirected to one. */
static bool names_descriptor(const char *path) {
    return strcmp(path, "/dev/stderr") == 0 || tp_starts_with(path, "/dev/fd/") ||
           tp_starts_with(path, "/proc/self/fd/");
}

/* Not mkstemp, whose mode ignores the umask. */
static int create_beside(tp_output *output) {
    const size_t size = strlen(output->target) + NAME_ROOM;
    const int folder = (int)(tp_base_name(output->target) - output->target);
    output->temporary = malloc(size);
    for (int attempt = 0; output->temporary && attempt < NAME_ATTEMPTS; attempt++) {
        snprintf(output->temporary, size, "%.*s.truepole-%ld-%d.tmp", folder, output->target,
                 (long)getpid(), attempt);
        const int file = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0 || errno != EEXIST)
            return file;
    }
    return -1;
}

static FILE *open_temporary(tp_output *output, const struct stat *existing) {
    if (existing && access(output->path, W_OK) != 0)
        return NULL;
    output->target = existing ? realpath(output->path, NULL) : strdup(output->path);
    const int file = output->target ? create_beside(output) : -1;
    if (file < 0)
        return NULL;
    if (existing)
        (void)fchmod(file, existing->st_mode & 0777); /* some file systems have no modes */
    FILE *stream = fdopen(file, "wb");
    if (!stream) {
        close(file);
        unlink(output->temporary);
    }
    return stream;
}

static void release(tp_output *output) {
    free(output->path);
    free(output->target);
    free(output->temporary);
    *output = (tp_output){0};
}

tp_status tp_output_open(tp_context *ctx, const char *path, tp_output *output) {
    *output = (tp_output){0};
    if (!*path)
        return TP_FAIL(ctx, TP_INVALID, "the name of the output file is empty");
    if (!(output->path = strdup(path)))
        return TP_OUT_OF_MEMORY(ctx);
    struct stat about;
    const bool exists = stat(path, &about) == 0;
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        output->stream = stdout;
    else if (names_descriptor(path) || (exists && !S_ISREG(about.st_mode)))
        output->stream = fopen(path, "ab");
    else
        output->stream = open_temporary(output, exists ? &about : NULL);
    if (output->stream)
        return TP_OK;
    const tp_status status = cannot_write(ctx, path);
    release(output);
    return status;
}

static bool is_flushed(const tp_output *output) {
    if (fflush(output->stream) != 0 || ferror(output->stream))
        return false;
    return !output->temporary || fsync(fileno(output->stream)) == 0 || errno == EINVAL;
}

tp_status tp_output_close(tp_context *ctx, tp_output *output, tp_status status) {
    if (!output->stream)
        return status;
    if (status == TP_OK && !is_flushed(output))
        status = cannot_write(ctx, output->path);
    if (output->stream != stdout && fclose(output->stream) != 0 && status == TP_OK)
        status = cannot_write(ctx, output->path);
    if (output->temporary && status == TP_OK && rename(output->temporary, output->target) != 0)
        status = cannot_write(ctx, output->path);
    if (output->temporary && status != TP_OK)
        unlink(output->temporary);
    release(output);
    return status;
}
