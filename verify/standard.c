#include "verify/standard.h"

#include "verify/owned.h"
#include "verify/tolerance.h"
#include "verify/vectors.h"

#include <limits.h>
#include <string.h>

tp_status tp_case_add(tp_case_list *list, tp_case_plan plan) {
    json_t *made =
        tp_case_new(plan.method, plan.name, plan.guards, plan.kind, plan.options, plan.input);
    if (json_array_append_new(list->cases, made) != 0 ||
        json_array_append_new(list->keys, json_string(plan.keys)) != 0)
        return TP_OUT_OF_MEMORY(list->ref);
    return TP_OK;
}

static tp_status complete_all(tp_context *ctx, const char *family, const tp_case_list *list) {
    const size_t count = json_array_size(list->cases);
    tp_status first_failure = TP_OK;
    size_t done = 0;
#pragma omp parallel for schedule(dynamic)
    for (size_t i = 0; i < count; i++) {
        json_t *test_case = json_array_get(list->cases, i);
        TP_OWN_CONTEXT(ref, tp_context_ref(TP_VECTOR_DIGITS));
        const tp_status status =
            ref ? tp_case_complete(ref, test_case, json_string_value(json_array_get(list->keys, i)))
                : TP_NO_MEMORY;
#pragma omp critical
        if (first_failure == TP_OK)
            first_failure = status == TP_OK
                                ? tp_progress(ctx, family, (double)++done / (double)count)
                                : TP_FAIL(ctx, status, "%s: %s", tp_json_string(test_case, "id"),
                                          ref ? tp_context_error(ref) : "out of memory");
    }
    return first_failure;
}

typedef struct {
    const char *name;
    tp_status (*list_cases)(tp_case_list *list);
} family;

static tp_status write_family(tp_context *ctx, tp_context *ref, family f, const char *folder,
                              const char *method, size_t *count) {
    json_auto_t *cases = json_array();
    json_auto_t *keys = json_array();
    tp_case_list list = {ref, cases, keys};
    const tp_status status = f.list_cases(&list);
    if (status != TP_OK)
        return TP_FAIL(ctx, status, "%s: %s", f.name, tp_context_error(ref));
    bool wanted = !method;
    for (size_t i = 0; !wanted && i < json_array_size(cases); i++)
        wanted = strcmp(tp_json_string(json_array_get(cases, i), "method"), method) == 0;
    if (!wanted)
        return TP_OK;
    TP_TRY(complete_all(ctx, f.name, &list));
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s.json", folder, f.name);
    *count += json_array_size(cases);
    return tp_vectors_write(ctx, path, cases);
}

tp_status tp_write_standard_vectors(tp_context *ctx, const char *folder, const char *method,
                                    size_t *count) {
#define FAMILY(name) {#name, tp_cases_##name},
    static const family families[] = {TP_CASE_FILES(FAMILY)};
    TP_OWN_CONTEXT(ref, tp_context_ref(TP_VECTOR_DIGITS));
    tp_status status = ref ? TP_OK : TP_OUT_OF_MEMORY(ctx);
    *count = 0;
    for (size_t i = 0; status == TP_OK && i < TP_LENGTH(families); i++)
        status = write_family(ctx, ref, families[i], folder, method, count);
    if (status == TP_OK && *count == 0)
        return TP_FAIL(ctx, TP_INVALID, "there are no vectors for a method '%.40s'", method);
    return status;
}
