/* A user's own cases, from a table of lines or a scan. */
#include "cli/input.h"
#include "cli/validate.h"
#include "core/decimal.h"
#include "io/words.h"
#include "verify/tolerance.h"

#include <sys/stat.h>

enum { DEFAULT_SIGNALS = 8, MOST_CASES = 100000 };

typedef struct {
    const cli_call *call;
    tp_context *ref;
    const tp_method *method;
    char stem[CLI_SUITE_NAME_SIZE / 2];
    json_t *options, *cases;
} suite;

/* Takes over the input. A recovery case that double cannot decide becomes what is measured. */
static tp_status add(const suite *s, const char *suffix, const char *guards, tp_kind kind,
                     json_t *input) {
    char name[CLI_SUITE_NAME_SIZE];
    snprintf(name, sizeof name, "%s%s", s->stem, suffix);
    json_auto_t *made =
        tp_case_new(s->method->name, name, guards, kind, json_deep_copy(s->options), input);
    if (!made)
        return TP_OUT_OF_MEMORY(s->call->ctx);
    const tp_status status = tp_case_complete(s->ref, made, TP_LINE_KEYS);
    if (status == TP_UNDECIDED && kind == TP_RECOVERY)
        return add(s, suffix, guards, TP_NO_KIND, json_incref(input));
    if (status != TP_OK)
        return TP_FAIL(s->call->ctx, status, "%s: %s", tp_json_string(made, "id"),
                       tp_context_error(s->ref));
    if (tp_case_kind(made) == TP_ILL_CONDITIONED)
        cli_message("warning: double precision cannot decide %s, so validate will not send it",
                    tp_json_string(made, "id"));
    return json_array_append(s->cases, made) == 0 ? TP_OK : TP_OUT_OF_MEMORY(s->call->ctx);
}

static tp_status add_synthesis(const suite *s, const tp_lines *lines,
                               const tp_synth_options *options, tp_kind kind) {
    tp_signal *signal;
    const tp_status status = tp_synth(s->ref, lines, options, &signal);
    if (status != TP_OK)
        return TP_FAIL(s->call->ctx, status, "%s", tp_context_error(s->ref));
    json_t *input = tp_signal_input(signal, false);
    tp_signal_free(signal);
    char suffix[32];
    snprintf(suffix, sizeof suffix, "-noisy-%zu", options->stream + 1);
    return options->sigma > 0
               ? add(s, suffix, "A change in the estimate of these lines in noise.", kind, input)
               : add(s, "-exact", "These lines no longer found without noise.", kind, input);
}

static tp_status add_table(const suite *s, tp_lines *lines, size_t points) {
    const cli_call *call = s->call;
    const char *noise = cli_value(call, "sigma");
    const size_t count = tp_lines_count(lines);
    tp_synth_options options = tp_synth_defaults();
    size_t trials = noise ? 1 : 0;
    double sigma = 0, order = (double)count;
    options.points = points;
    TP_TRY(cli_override(call, tp_lines_acquisition(lines)));
    TP_TRY(cli_count(call, "points", 1, TP_MAX_POINTS, &options.points));
    TP_TRY(cli_count(call, "seed", 0, (size_t)1 << 52, &options.seed));
    TP_TRY(cli_count(call, "trials", 1, MOST_CASES, &trials));
    if (trials > 0 && (!noise || !tp_decimal_parse(noise, &sigma) || sigma <= 0))
        return TP_FAIL(call->ctx, TP_INVALID, "noisy cases need --sigma S, with S above 0");
    if (cli_value(call, "conjugate") || cli_value(call, "signals"))
        return TP_FAIL(call->ctx, TP_INVALID, "--conjugate and --signals apply only to a scan");
    if (json_object_get(s->options, "order"))
        order = tp_json_value(json_object_get(s->options, "order"));
    else if (tp_method_option(s->method, "order"))
        json_object_set_new(s->options, "order", json_integer((json_int_t)count));
    TP_TRY(add_synthesis(s, lines, &options, order < (double)count ? TP_NO_KIND : TP_RECOVERY));
    for (options.sigma = sigma; options.stream < trials; options.stream++)
        TP_TRY(add_synthesis(s, lines, &options, TP_NO_KIND));
    return TP_OK;
}

static tp_status add_scan(const suite *s, const tp_dataset *dataset) {
    const cli_call *call = s->call;
    const size_t held = tp_dataset_count(dataset);
    size_t wanted = DEFAULT_SIGNALS;
    TP_TRY(cli_count(call, "signals", 1, MOST_CASES, &wanted));
    if (cli_value(call, "sigma") || cli_value(call, "seed") || cli_value(call, "trials"))
        return TP_FAIL(call->ctx, TP_INVALID,
                       "--sigma, --seed and --trials apply only to a table of lines");
    if (held > wanted && !cli_value(call, "signals"))
        cli_message("taking the first %zu of %zu signals; --signals N takes more", wanted, held);
    for (size_t i = 0; i < TP_MIN(held, wanted); i++) {
        tp_signal *signal;
        char suffix[32];
        snprintf(suffix, sizeof suffix, "-%zu", i + 1);
        TP_TRY(cli_signal(call, call->ctx, dataset, i, &signal));
        json_t *input = tp_signal_input(signal, false);
        tp_signal_free(signal);
        TP_TRY(add(s, held > 1 ? suffix : "", "A change in the result on this scan.", TP_NO_KIND,
                   input));
    }
    return TP_OK;
}

/* Tells a table with a mistake from a scan, so that the right reader's message is shown. */
static bool names_line_columns(const char *path) {
    char start[4096] = "";
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    start[fread(start, 1, sizeof start - 1, file)] = '\0';
    fclose(file);
    return strstr(start, "frequency_hz") || strstr(start, "damping_per_s");
}

static tp_status add_operand(const suite *s) {
    const cli_call *call = s->call;
    const char *path = call->operands[0];
    struct stat about;
    const bool exists = stat(path, &about) == 0, can_reread = exists && S_ISREG(about.st_mode);
    const tp_preset *preset = exists ? NULL : tp_preset_find(path);
    if (preset || can_reread) {
        tp_lines *lines = NULL;
        size_t skipped = 0;
        tp_status status = preset ? tp_lines_preset(call->ctx, path, &lines)
                                  : tp_lines_read(call->ctx, path, &lines, &skipped);
        const bool table = status == TP_OK || preset || names_line_columns(path);
        if (skipped > 0)
            cli_message("%s: left out %zu marked as not genuine", path, skipped);
        if (status == TP_OK)
            status = add_table(s, lines, preset ? preset->points : 0);
        tp_lines_free(lines);
        if (table)
            return status;
    }
    tp_dataset *dataset;
    TP_TRY(cli_open(call, path, &dataset));
    const tp_status status = add_scan(s, dataset);
    tp_dataset_free(dataset);
    return status;
}

/* --name, or the file's name up to its first dot, in characters that suit a file and a pattern. */
static void choose_stem(const cli_call *call, char *stem, size_t size) {
    const char *given = cli_value(call, "name"),
               *name = given ? given : tp_base_name(call->operands[0]);
    snprintf(stem, size, "%.*s", (int)(given ? strlen(name) : strcspn(name, ".")), name);
    json_auto_t *as_utf8 = json_string(stem);
    for (char *c = stem; *c; c++)
        if ((unsigned char)*c < 0x80 ? *c <= ' ' || strchr("/\\*?[]", *c) : !as_utf8)
            *c = '_';
    stem[0] = (char)(stem[0] == '.' ? '_' : stem[0]);
    if (!*stem || strcmp(stem, "-") == 0)
        snprintf(stem, size, "signal");
}

static json_t *given_options(const cli_call *call, const tp_method *method) {
    json_t *options = json_object();
    for (size_t i = 0; i < call->setting_count; i++) {
        const cli_setting *s = &call->settings[i];
        const tp_option *option = s->for_method ? tp_method_option(method, s->name) : NULL;
        const char *earlier =
            option && option->type == TP_OPTION_TEXT ? tp_json_string(options, s->name) : "";
        if (option)
            json_object_set_new(options, s->name,
                                json_sprintf("%s%s%s", earlier, *earlier ? "; " : "", s->value));
    }
    return options;
}

tp_status cli_make_suite(const cli_call *call, json_t *cases, char name[CLI_SUITE_NAME_SIZE]) {
    tp_request *request;
    TP_TRY(cli_request(call, CLI_DEFAULT_METHOD, &request));
    const tp_method *method = tp_request_method(request);
    tp_request_free(request);
    if (method->uses & TP_USES_PRIOR)
        return TP_FAIL(call->ctx, TP_INVALID,
                       "%s needs a prior table or a basis, which vectors FILE does not take; the "
                       "standard set has cases of it",
                       method->name);
    json_auto_t *options = given_options(call, method);
    suite s = {call, .method = method, .options = options, .cases = cases};
    choose_stem(call, s.stem, sizeof s.stem);
    snprintf(name, CLI_SUITE_NAME_SIZE, "%s-%s", s.stem, method->name);
    TP_TRY(cli_context(call, TP_VECTOR_DIGITS, &s.ref));
    const tp_status status = add_operand(&s);
    tp_context_free(s.ref);
    return status;
}
