/* Which cases are meant. */
#include "cli/validate.h"
#include "verify/answer.h"
#include "verify/any_method.h"
#include "verify/case.h"
#include "verify/vectors.h"

#include <fnmatch.h>
#include <stdlib.h>

const cli_flag cli_case_flags[] = {
    {"vectors", "DIR", "a folder or file of vectors (default: those that came with truepole)"},
    {"case", "PATTERN", "only the cases with such an id, as in '*water*'; may be repeated"},
    {"skip", "PATTERN", "not these; may be repeated"},
    {"kind", "estimator|recovery", "only the cases of this kind"},
    {"precision", "double|single", "single widens each tolerance by 2^29"},
    {0},
};

tp_status cli_read_vectors(const cli_call *call, json_t **cases) {
    static const char *const places[] = {"../share/truepole/vectors/schema.json",
                                         "../vectors/schema.json", "../../vectors/schema.json"};
    const char *chosen =
        cli_value(call, "vectors") ? cli_value(call, "vectors") : getenv("TRUEPOLE_VECTORS");
    if (chosen)
        return tp_vectors_read(call->ctx, chosen, cases);
    char path[CLI_PATH_SIZE];
    for (size_t i = 0; i < TP_LENGTH(places); i++)
        if (cli_beside_command(places[i], path)) {
            *strrchr(path, '/') = '\0';
            return tp_vectors_read(call->ctx, path, cases);
        }
    return TP_FAIL(
        call->ctx, TP_IO,
        "the golden vectors are not beside the command: name their folder with --vectors DIR");
}

bool cli_single_precision(const cli_call *call) {
    const char *precision = cli_value(call, "precision");
    return precision && strcmp(precision, "single") == 0;
}

/* Whether a value of the flag matches the text, or its part after the method's name. */
static bool flag_matches(const cli_call *call, const char *flag, const char *text) {
    const char *slash = strchr(text, '/');
    for (size_t i = 0; i < call->setting_count; i++) {
        const cli_setting *s = &call->settings[i];
        if (!s->for_method && strcmp(s->name, flag) == 0 &&
            (strcmp(s->value, text) == 0 || fnmatch(s->value, text, 0) == 0 ||
             (slash && fnmatch(s->value, slash + 1, 0) == 0)))
            return true;
    }
    return false;
}

static bool is_chosen(const cli_call *call, const json_t *test_case) {
    static const char *const filters[][2] = {
        {"method", "method"}, {"case", "id"}, {"kind", "kind"}};
    for (size_t i = 0; i < TP_LENGTH(filters); i++)
        if (cli_value(call, filters[i][0]) &&
            !flag_matches(call, filters[i][0], tp_json_string(test_case, filters[i][1])))
            return false;
    return tp_case_kind(test_case) != TP_ILL_CONDITIONED &&
           !flag_matches(call, "skip", tp_json_string(test_case, "id"));
}

/* A misspelt filter must not shrink a run unnoticed. */
static tp_status check_filter(const cli_call *call, const cli_setting *setting,
                              const json_t *cases) {
    const char *key = strcmp(setting->name, "case") == 0 ? "id" : setting->name;
    const cli_call alone = {.settings = (cli_setting *)setting, .setting_count = 1};
    if (setting->for_method ||
        (strcmp(key, "id") != 0 && strcmp(key, "method") != 0 && strcmp(key, "kind") != 0))
        return TP_OK;
    for (size_t i = 0; i < json_array_size(cases); i++)
        if (flag_matches(&alone, setting->name, tp_json_string(json_array_get(cases, i), key)))
            return TP_OK;
    return TP_FAIL(call->ctx, TP_INVALID, "there are no vectors for --%s '%.80s'", setting->name,
                   setting->value);
}

tp_status cli_choose_cases(const cli_call *call, const json_t *all, json_t *chosen,
                           size_t *beyond) {
    const char *precision = cli_value(call, "precision");
    const bool single = cli_single_precision(call);
    if (precision && !single && strcmp(precision, "double") != 0)
        return TP_FAIL(call->ctx, TP_INVALID, "--precision takes double or single, not '%.40s'",
                       precision);
    bool any = false, named = false;
    for (size_t i = 0; i < call->setting_count; i++)
        if (strcmp(call->settings[i].name, "method") == 0)
            *(strcmp(call->settings[i].value, "any") == 0 ? &any : &named) = true;
    if (any && named)
        return TP_FAIL(call->ctx, TP_INVALID, "--method any goes with no other --method");
    json_auto_t *cases = any ? tp_cases_for_any_method(all) : json_incref((json_t *)all);
    for (size_t i = 0; i < call->setting_count; i++)
        TP_TRY(check_filter(call, &call->settings[i], cases));
    json_auto_t *ids = json_object();
    *beyond = 0;
    for (size_t i = 0; i < json_array_size(cases); i++) {
        json_t *test_case = json_array_get(cases, i);
        const char *id = tp_json_string(test_case, "id");
        if (!is_chosen(call, test_case))
            continue;
        if (json_object_get(ids, id))
            return TP_FAIL(call->ctx, TP_INVALID, "two cases have the id %s", id);
        json_object_set_new(ids, id, json_true());
        if (single && tp_case_is_beyond(call->ctx, test_case, TP_SINGLE_FACTOR))
            ++*beyond;
        else
            json_array_append(chosen, test_case);
    }
    if (json_array_size(chosen) == 0)
        return TP_FAIL(call->ctx, TP_INVALID,
                       "the filters leave no case that %s precision can decide",
                       single ? "single" : "double");
    return TP_OK;
}
