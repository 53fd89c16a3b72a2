#include "verify/vectors.h"

#include "io/output.h"
#include "verify/case.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const char FORMAT_NAME[] = "truepole-vectors";

/* What the case lacks, or NULL. */
static const char *flaw_of(const json_t *test_case) {
    static const char *const texts[] = {"id", "method"}, *const objects[] = {"options", "input",
                                                                             "expected"};
    for (size_t i = 0; i < TP_LENGTH(texts); i++)
        if (!*tp_json_string(test_case, texts[i]))
            return texts[i];
    for (size_t i = 0; i < TP_LENGTH(objects); i++)
        if (!json_is_object(json_object_get(test_case, objects[i])))
            return objects[i];
    const tp_kind kind = tp_case_kind(test_case);
    if (kind == TP_NO_KIND)
        return "kind";
    return kind == TP_ILL_CONDITIONED || json_is_object(json_object_get(test_case, "tolerance"))
               ? NULL
               : "tolerance";
}

static tp_status read_file(tp_context *ctx, const char *path, json_t *all) {
    json_auto_t *file = NULL;
    TP_TRY(tp_json_read(ctx, path, &file));
    json_t *cases = json_object_get(file, "cases");
    if (strcmp(tp_json_string(file, "format"), FORMAT_NAME) != 0 || !json_is_array(cases))
        return TP_FAIL(ctx, TP_INVALID, "%s is not a file of truepole vectors", path);
    const double version = json_number_value(json_object_get(file, "version"));
    if (version != TP_VECTOR_FORMAT)
        return TP_FAIL(ctx, TP_INVALID, "%s has vector format %g, and this release reads format %d",
                       path, version, TP_VECTOR_FORMAT);
    for (size_t i = 0; i < json_array_size(cases); i++) {
        const char *flaw = flaw_of(json_array_get(cases, i));
        if (flaw)
            return TP_FAIL(ctx, TP_INVALID, "%s: case %zu has no valid \"%s\"", path, i + 1, flaw);
    }
    return json_array_extend(all, cases) == 0 ? TP_OK : TP_OUT_OF_MEMORY(ctx);
}

static int is_vector_file(const struct dirent *entry) {
    const char *ending = strrchr(entry->d_name, '.');
    return ending && strcmp(ending, ".json") == 0 && entry->d_name[0] != '.' &&
           strcmp(entry->d_name, "schema.json") != 0;
}

static int by_name(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

static tp_status read_all(tp_context *ctx, const char *path, json_t *cases) {
    struct dirent **entries;
    const int count = scandir(path, &entries, is_vector_file, by_name);
    if (count < 0)
        return errno == ENOTDIR ? read_file(ctx, path, cases)
                                : TP_FAIL(ctx, TP_IO, "%s: %s", path, strerror(errno));
    tp_status status = TP_OK;
    for (int i = 0; i < count; i++) {
        char file[2 * PATH_MAX];
        snprintf(file, sizeof file, "%s/%s", path, entries[i]->d_name);
        if (status == TP_OK)
            status = read_file(ctx, file, cases);
        free(entries[i]);
    }
    free(entries);
    return status;
}

tp_status tp_vectors_read(tp_context *ctx, const char *path, json_t **cases) {
    json_auto_t *all = json_array();
    *cases = NULL;
    TP_TRY(read_all(ctx, path, all));
    if (json_array_size(all) == 0)
        return TP_FAIL(ctx, TP_INVALID, "%s holds no vectors", path);
    *cases = json_incref(all);
    return TP_OK;
}

tp_status tp_vectors_write(tp_context *ctx, const char *path, json_t *cases) {
    json_auto_t *file =
        json_pack("{sssisO}", "format", FORMAT_NAME, "version", TP_VECTOR_FORMAT, "cases", cases);
    if (!file)
        return TP_OUT_OF_MEMORY(ctx);
    tp_output output;
    TP_TRY(tp_output_open(ctx, path, &output));
    tp_json_write(output.stream, file, 3);
    return tp_output_close(ctx, &output, TP_OK);
}
