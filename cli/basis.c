#include "cli/basis.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

const cli_flag cli_basis_flags[] = {
    {"basis", "FILE", "signals for --method basis: a file, or a folder of files; may be repeated"},
    {"conjugate-basis", NULL, "mirror their spectra, which --conjugate leaves alone"},
    {0},
};

typedef struct {
    const cli_call *call;
    tp_request *to_name; /* or NULL */
    cli_signals *basis;
} loader;

/* The file's name without its ending, and a number if it holds several signals. */
static tp_status add_name(const loader *l, const char *path, size_t number) {
    size_t end = strlen(path);
    while (end > 1 && path[end - 1] == '/')
        end--;
    size_t start = end;
    while (start > 0 && path[start - 1] != '/')
        start--;
    char stem[96], name[128];
    snprintf(stem, sizeof stem, "%.*s", (int)(end - start), path + start);
    for (char *dot; (dot = strrchr(stem, '.')) && dot != stem;) {
        const bool twofold = strcasecmp(dot, ".gz") == 0;
        *dot = '\0';
        if (!twofold)
            break;
    }
    for (char *c = stem; (c = strpbrk(c, ";,"));)
        *c = '_';
    snprintf(name, sizeof name, number ? "%s_%zu" : "%s", stem, number);
    return tp_request_set(l->call->ctx, l->to_name, "names", name);
}

static tp_status add_signals(const loader *l, const char *path, const tp_dataset *dataset) {
    tp_context *ctx = l->call->ctx;
    const size_t count = tp_dataset_count(dataset);
    if (l->basis->count + count > TP_MAX_ORDER)
        return TP_FAIL(ctx, TP_LIMIT, "a basis has at most %d signals", TP_MAX_ORDER);
    cli_print_notes(dataset, path);
    for (size_t i = 0; i < count; i++) {
        tp_signal **signal;
        TP_TRY(cli_signals_grow(ctx, l->basis, &signal));
        TP_TRY(tp_dataset_signal(ctx, dataset, i, signal));
        if (cli_value(l->call, "conjugate-basis"))
            TP_TRY(tp_signal_conjugate(ctx, *signal));
        if (l->to_name)
            TP_TRY(add_name(l, path, count > 1 ? i + 1 : 0));
    }
    return TP_OK;
}

static tp_status add_file(const loader *l, const char *path) {
    tp_context *ctx = l->call->ctx;
    tp_dataset *dataset = NULL;
    tp_status status = tp_dataset_open(ctx, path, &dataset);
    if (status == TP_OK)
        status = add_signals(l, path, dataset);
    tp_dataset_free(dataset);
    return status == TP_OK ? TP_OK : TP_FAIL(ctx, status, "--basis: %s", tp_context_error(ctx));
}

/* Files of parameters come with another file, which holds the signal. */
static int holds_signals(const struct dirent *entry) {
    const char *ending = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' &&
           !(ending && (strcasecmp(ending, ".spar") == 0 || strcasecmp(ending, ".json") == 0));
}

static tp_status join(tp_context *ctx, const char *folder, const char *name, char **path) {
    const size_t size = strlen(folder) + strlen(name) + 2;
    TP_SCRATCH(ctx, *path, size);
    snprintf(*path, size, "%s/%s", folder, name);
    return TP_OK;
}

/* A folder of Bruker or Varian is one file. */
static tp_status add_path(const loader *l, const char *path) {
    tp_context *ctx = l->call->ctx;
    TP_SCOPE(ctx);
    char *inner;
    static const char *const marks[] = {"acqus", "procpar"};
    for (size_t i = 0; i < TP_LENGTH(marks); i++) {
        TP_TRY(join(ctx, path, marks[i], &inner));
        if (access(inner, F_OK) == 0)
            return add_file(l, path);
    }
    struct dirent **entries;
    const int count = scandir(path, &entries, holds_signals, alphasort);
    if (count < 0)
        return add_file(l, path);
    tp_status status = count ? TP_OK : TP_FAIL(ctx, TP_INVALID, "--basis: %s is empty", path);
    for (int i = 0; i < count; i++) {
        if (status == TP_OK)
            status = join(ctx, path, entries[i]->d_name, &inner);
        if (status == TP_OK)
            status = add_file(l, inner);
        free(entries[i]);
    }
    free(entries);
    return status;
}

tp_status cli_load_basis(const cli_call *call, tp_request *request, cli_signals *basis,
                         tp_input *input) {
    const tp_method *method = tp_request_method(request);
    if (cli_value(call, "basis") && !(method->uses & TP_USES_BASIS))
        return TP_FAIL(call->ctx, TP_INVALID, "%s does not use --basis: add --method basis",
                       method->name);
    if (cli_value(call, "conjugate-basis") && !cli_value(call, "basis"))
        return TP_FAIL(call->ctx, TP_INVALID,
                       "--conjugate-basis needs --basis; --conjugate mirrors the signal");
    if (cli_value(call, "basis") && cli_value(call, "refine"))
        return TP_FAIL(call->ctx, TP_INVALID,
                       "--refine needs lines, which a basis fit does not give");
    const loader l = {call, input->prior || cli_option_value(call, "names") ? NULL : request,
                      basis};
    const char *path;
    for (size_t place = 0; (path = cli_next_value(call, "basis", &place));)
        TP_TRY(add_path(&l, path));
    input->basis = (const tp_signal *const *)basis->items;
    input->basis_count = basis->count;
    return TP_OK;
}
