/* Between a case's JSON and the library's inputs. */
#include "verify/case.h"

#include "core/decimal.h"
#include "verify/owned.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *key;
    tp_setting setting;
} SETTINGS[] = {{"dwell_s", TP_DWELL_S},
                {"begin_time_s", TP_BEGIN_TIME_S},
                {"frequency_mhz", TP_FREQUENCY_MHZ},
                {"centre_ppm", TP_CENTRE_PPM}};

const char *tp_kind_name(tp_kind kind) {
    static const char *const names[] = {"estimator", "recovery", "ill-conditioned", ""};
    return names[kind];
}

tp_kind tp_case_kind(const json_t *test_case) {
    tp_kind kind = 0;
    while (kind < TP_NO_KIND && strcmp(tp_kind_name(kind), tp_json_string(test_case, "kind")) != 0)
        kind++;
    return kind;
}

json_t *tp_case_new(const char *method, const char *name, const char *guards, tp_kind kind,
                    json_t *options, json_t *input) {
    return json_pack("{sosssssssoso}", "id", json_sprintf("%s/%s", method, name), "guards", guards,
                     "kind", tp_kind_name(kind), "method", method, "options",
                     options ? options : json_object(), "input", input);
}

json_t *tp_expected_lines(const json_t *test_case) {
    return json_object_get(json_object_get(test_case, "expected"), "lines");
}

json_t *tp_line_tolerances(const json_t *test_case) {
    return json_object_get(json_object_get(test_case, "tolerance"), "lines");
}

bool tp_case_has_lines(const json_t *test_case) {
    return json_object_get(json_array_get(tp_line_tolerances(test_case), 0), "pole");
}

double tp_case_setting(const json_t *test_case, const char *key) {
    return json_number_value(json_object_get(json_object_get(test_case, "input"), key));
}

static json_t *acquisition_input(const tp_acquisition *acquisition) {
    json_t *input = json_object();
    const bool has_ppm = !isnan(tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ));
    for (size_t i = 0; i < TP_LENGTH(SETTINGS); i++) {
        const double value = tp_acquisition_get(acquisition, SETTINGS[i].setting);
        if (SETTINGS[i].setting == TP_CENTRE_PPM ? has_ppm : !isnan(value) && value != 0)
            json_object_set_new(input, SETTINGS[i].key, json_real(value));
    }
    return input;
}

json_t *tp_samples_input(const tp_signal *signal, bool decimals) {
    json_t *samples = json_array();
    for (size_t n = 0; n < tp_signal_points(signal); n++) {
        json_t *pair = json_array();
        for (size_t i = 2 * n; i < 2 * n + 2; i++) {
            const char *decimal = decimals ? tp_signal_decimal(signal, i) : NULL;
            json_array_append_new(pair, decimal ? json_string(decimal)
                                                : json_real(tp_signal_samples(signal)[i]));
        }
        json_array_append_new(samples, pair);
    }
    return samples;
}

json_t *tp_signal_input(const tp_signal *signal, bool decimals) {
    json_t *input = acquisition_input(tp_signal_acquisition(signal));
    json_object_set_new(input, "samples", tp_samples_input(signal, decimals));
    return input;
}

json_t *tp_lines_input(const tp_lines *lines) {
    json_t *input = acquisition_input(tp_lines_acquisition(lines)), *rows = json_array();
    for (size_t k = 0; k < tp_lines_count(lines); k++) {
        const tp_line line = tp_lines_get(lines, k);
        json_array_append_new(rows, json_pack("{sfsfsfsf}", "frequency_hz", line.frequency_hz,
                                              "damping_per_s", line.damping_per_s, "amplitude",
                                              line.amplitude, "phase_rad", line.phase_rad));
    }
    json_object_set_new(input, "lines", rows);
    return input;
}

static tp_status read_acquisition(tp_context *ctx, const json_t *input,
                                  tp_acquisition *acquisition) {
    for (size_t i = 0; i < TP_LENGTH(SETTINGS); i++) {
        const json_t *value = json_object_get(input, SETTINGS[i].key);
        if (value)
            TP_TRY(tp_acquisition_set(ctx, acquisition, SETTINGS[i].setting, tp_json_value(value)));
    }
    return TP_OK;
}

static const json_t *part_of(const json_t *pairs, size_t index) {
    const json_t *pair = json_array_get(pairs, index / 2);
    return json_array_size(pair) == 2 ? json_array_get(pair, index % 2) : NULL;
}

/* As scratch. What is not a number becomes NaN, for the library to refuse. */
static tp_status read_pairs(tp_context *ctx, const json_t *pairs, double **values) {
    TP_SCRATCH(ctx, *values, 2 * json_array_size(pairs));
    for (size_t i = 0; i < 2 * json_array_size(pairs); i++)
        (*values)[i] = tp_json_value(part_of(pairs, i));
    return TP_OK;
}

static tp_status read_signal(tp_context *ctx, const json_t *input, const json_t *samples,
                             tp_signal **signal) {
    double *values;
    TP_TRY(read_pairs(ctx, samples, &values));
    TP_TRY(tp_signal_new(ctx, json_array_size(samples), values, 0, signal));
    for (size_t i = 0; i < 2 * json_array_size(samples); i++)
        if (json_is_string(part_of(samples, i)))
            TP_TRY(tp_signal_set_decimal(ctx, *signal, i, json_string_value(part_of(samples, i))));
    return read_acquisition(ctx, input, tp_signal_acquisition(*signal));
}

/* The signals under `key`, as scratch. */
static tp_status read_signals(tp_context *ctx, const json_t *input, const char *key,
                              const tp_signal *const **signals, size_t *count) {
    const json_t *list = json_object_get(input, key);
    if (!list)
        return TP_OK;
    if (!(*count = json_array_size(list)))
        return TP_FAIL(ctx, TP_INVALID, "'%s' is not an array of sample arrays", key);
    tp_signal **made = tp_scratch_signals(ctx, *count);
    if (!made)
        return TP_NO_MEMORY;
    *signals = (const tp_signal *const *)made;
    for (size_t i = 0; i < *count; i++)
        TP_TRY(read_signal(ctx, input, json_array_get(list, i), &made[i]));
    return TP_OK;
}

static tp_status read_lines(tp_context *ctx, const json_t *input, tp_lines **lines) {
    const json_t *rows = json_object_get(input, "lines");
    const size_t count = json_array_size(rows);
    TP_NEW(ctx, double, values, (TP_PARAMETERS * count));
    for (size_t i = 0; i < TP_PARAMETERS * count; i++)
        values[i] = tp_json_value(json_object_get(json_array_get(rows, i / TP_PARAMETERS),
                                                  tp_parameter_key(i % TP_PARAMETERS)));
    TP_TRY(tp_lines_new(ctx, count, (const tp_line *)values, 0, lines));
    return read_acquisition(ctx, input, tp_lines_acquisition(*lines));
}

/* An array of pairs is one complex column. {"real": rows} is a real matrix. */
static tp_status read_array(tp_context *ctx, const json_t *json, tp_array **array) {
    double *values;
    const json_t *rows = json_object_get(json, "real");
    if (!rows) {
        TP_TRY(read_pairs(ctx, json, &values));
        return tp_array_new(ctx, json_array_size(json), 1, true, values, array);
    }
    const size_t count = json_array_size(rows), columns = json_array_size(json_array_get(rows, 0));
    for (size_t i = 0; i < count; i++)
        if (json_array_size(json_array_get(rows, i)) != columns)
            return TP_FAIL(ctx, TP_INVALID, "row %zu of the matrix is not as long as the first",
                           i + 1);
    TP_SCRATCH(ctx, values, count * columns);
    for (size_t i = 0; i < count * columns; i++)
        values[i] = tp_json_value(json_array_get(json_array_get(rows, i / columns), i % columns));
    return tp_array_new(ctx, count, columns, false, values, array);
}

static tp_status read_options(tp_context *ctx, json_t *options, tp_request *request) {
    const char *name;
    json_t *value;
    json_object_foreach(options, name, value) {
        char number[TP_DOUBLE_TEXT_SIZE];
        const char *text = json_is_boolean(value) ? (json_is_true(value) ? "true" : "false")
                           : json_is_number(value)
                               ? tp_decimal_format(json_number_value(value), number)
                               : json_string_value(value);
        if (!text)
            return TP_FAIL(ctx, TP_INVALID, "option '%.40s' is neither a number nor a text", name);
        TP_TRY(tp_request_set(ctx, request, name, text));
    }
    return TP_OK;
}

typedef struct {
    tp_request *request;
    tp_signal *signal;
    tp_lines *lines;
    tp_array *x, *y;
    tp_prior *prior;
} call;

static tp_status read_call(tp_context *ctx, const json_t *test_case, call *c) {
    TP_SCOPE(ctx);
    const json_t *input = json_object_get(test_case, "input");
    TP_TRY(tp_request_new(ctx, tp_json_string(test_case, "method"), &c->request));
    TP_TRY(read_options(ctx, json_object_get(test_case, "options"), c->request));
    if (json_object_get(input, "samples"))
        TP_TRY(read_signal(ctx, input, json_object_get(input, "samples"), &c->signal));
    if (json_object_get(input, "lines"))
        TP_TRY(read_lines(ctx, input, &c->lines));
    if (json_object_get(input, "x"))
        TP_TRY(read_array(ctx, json_object_get(input, "x"), &c->x));
    if (json_object_get(input, "y"))
        TP_TRY(read_array(ctx, json_object_get(input, "y"), &c->y));
    if (json_object_get(input, "prior"))
        TP_TRY(tp_prior_parse(ctx, tp_json_string(input, "prior"), &c->prior));
    return TP_OK;
}

static tp_status run_call(tp_context *ctx, const json_t *json, const call *c, tp_result **result) {
    TP_SCOPE(ctx);
    tp_input input = {sizeof input, c->signal, c->lines, c->x, c->y, c->prior};
    TP_TRY(read_signals(ctx, json, "signals", &input.signals, &input.signal_count));
    TP_TRY(read_signals(ctx, json, "basis", &input.basis, &input.basis_count));
    return tp_run(ctx, c->request, &input, result);
}

tp_status tp_case_run(tp_context *ctx, const json_t *test_case, tp_result **result) {
    call c = {0};
    *result = NULL;
    tp_status status = read_call(ctx, test_case, &c);
    if (status == TP_OK)
        status = run_call(ctx, json_object_get(test_case, "input"), &c, result);
    tp_request_free(c.request);
    tp_signal_free(c.signal);
    tp_lines_free(c.lines);
    tp_array_free(c.x);
    tp_array_free(c.y);
    tp_prior_free(c.prior);
    return status;
}

bool tp_keys_include(const char *keys, const char *key) {
    while (keys && *(keys += strspn(keys, " "))) {
        const size_t length = strcspn(keys, " ");
        if (strncmp(keys, key, length) == 0 && (key[length] == '\0' || key[length] == '.'))
            return true;
        keys += length;
    }
    return !keys;
}

/* A recovery case expects the signal's own lines, not the spurious poles of one method. */
static void drop_spurious_lines(json_t *lines) {
    const double rounding_level = 1e-9;
    double largest = 0;
    for (size_t k = 0; k < json_array_size(lines); k++)
        largest =
            fmax(largest, tp_json_value(json_object_get(json_array_get(lines, k), "amplitude")));
    for (size_t k = json_array_size(lines); k-- > 0;)
        if (tp_json_value(json_object_get(json_array_get(lines, k), "amplitude")) <
            rounding_level * largest)
            json_array_remove(lines, k);
}

json_t *tp_case_values(const tp_result *result, const char *keys, tp_kind kind) {
    json_t *values = json_object();
    const tp_field *field;
    for (size_t i = 0; (field = tp_result_field_at(result, i)); i++)
        if (tp_keys_include(keys, field->key))
            tp_json_place(values, field, tp_entry_exact, NULL);
    if (kind == TP_RECOVERY)
        drop_spurious_lines(json_object_get(values, "lines"));
    return values;
}
