/* Steps that are a method of the library, whose options are their flags. */
#include "cli/steps.h"
#include "io/json.h"

#include <math.h>

/* Numbers such as "shift_hz" go into the signal's row, and "digits" as the least of any step. */
static void take_numbers(cli_task *task, const tp_result *result) {
    const json_t *so_far = json_object_get(task->json, "digits");
    const double digits =
        fmin(tp_result_digits(result), so_far ? json_number_value(so_far) : INFINITY);
    const tp_field *field;
    for (size_t i = 0; (field = tp_result_field_at(result, i)); i++)
        if (strncmp(field->key, "coils.", 6) == 0 ||
            (field->dimensions == 0 && field->values && !strchr(field->key, '.') &&
             strcmp(field->key, "bits") != 0))
            tp_json_place(task->json, field, tp_entry_value, NULL);
    json_object_set_new(task->json, "digits", tp_json_number(digits));
}

tp_status cli_run_step(cli_task *task, const tp_request *request, tp_input input,
                       tp_signal **signal, tp_result **kept) {
    tp_context *ctx = task->call->ctx;
    tp_result *result;
    input.size = sizeof input;
    TP_TRY(tp_run(ctx, request, &input, &result));
    cli_task_take_warnings(task, result);
    take_numbers(task, result);
    const tp_status status = tp_result_signal(ctx, result, "samples", signal);
    if (kept && status == TP_OK)
        *kept = result;
    else
        tp_result_free(result);
    return status;
}

static tp_status make(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                      tp_signal **signal) {
    tp_signal *before;
    TP_TRY(cli_stage_signal(task, stage->from, at, &before));
    const tp_status status =
        cli_run_step(task, stage->state, (tp_input){.signal = before}, signal, NULL);
    tp_signal_free(before);
    return status;
}

static bool is_option_of(const cli_setting *setting, const tp_method *method) {
    return setting->for_method && tp_method_option(method, setting->name);
}

static tp_status apply(const cli_call *call, const cli_setting *setting, cli_stage *stage,
                       tp_request *request) {
    cli_stage_describe(stage, "%s%s=%s", *stage->details ? ", " : "", setting->name,
                       setting->value);
    return cli_apply_setting(call, setting, request);
}

tp_status cli_step_request(const cli_call *call, const char *method, cli_stage *stage,
                           tp_request **request) {
    TP_TRY(tp_request_new(call->ctx, method, request));
    for (const cli_setting *s = call->settings; s < call->settings + call->setting_count; s++)
        if (is_option_of(s, tp_request_method(*request)))
            TP_TRY(apply(call, s, stage, *request));
    return TP_OK;
}

static void release(void *state) { tp_request_free(state); }

tp_status cli_stage_hold_request(const cli_call *call, const char *method, cli_stage *stage) {
    tp_request *request;
    const tp_status status = cli_step_request(call, method, stage, &request);
    stage->state = request;
    stage->release = release;
    return status;
}

tp_status cli_refuse_options(const cli_call *call, const char *method, const char *shared,
                             const char *flag) {
    for (const cli_setting *s = call->settings; s < call->settings + call->setting_count; s++) {
        if (!is_option_of(s, tp_method_find(method)) || strcmp(s->name, shared) == 0)
            continue;
        char typed[CLI_NAME_SIZE];
        return TP_FAIL(call->ctx, TP_INVALID, "--%s needs %s", cli_flag_name(s->name, typed), flag);
    }
    return TP_OK;
}

static bool is_among(const cli_setting *setting, const char *const *options) {
    while (*options && strcmp(*options, setting->name) != 0)
        options++;
    return setting->for_method && *options;
}

static bool any_given(const cli_call *call, const char *const *options) {
    while (*options && !cli_option_value(call, *options))
        options++;
    return *options;
}

/* Appends a stage that runs the method on each signal, if any of its `options`, which end with
 * NULL, was given. */
static tp_status add_step(const cli_call *call, cli_stage **last, const char *method,
                          const char *record, const char *const *options) {
    if (!any_given(call, options))
        return TP_OK;
    tp_request *request;
    TP_TRY(cli_stage_add(call, last, make, record));
    TP_TRY(tp_request_new(call->ctx, method, &request));
    (*last)->state = request;
    (*last)->release = release;
    for (const cli_setting *s = call->settings; s < call->settings + call->setting_count; s++)
        if (is_among(s, options))
            TP_TRY(apply(call, s, *last, request));
    return TP_OK;
}

#define OPTIONS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const char CORRECTION[] = "Frequency and phase correction";

tp_status cli_step_shift(const cli_call *call, cli_stage **last) {
    return add_step(call, last, "modulate", CORRECTION, OPTIONS("shift_hz", "shift_ppm"));
}

tp_status cli_step_reference(const cli_call *call, cli_stage **last) {
    if (cli_option_value(call, "window_ppm") && !cli_option_value(call, "reference_ppm"))
        return TP_FAIL(call->ctx, TP_INVALID, "--window-ppm needs --reference-ppm");
    return add_step(call, last, "reference", CORRECTION, OPTIONS("reference_ppm", "window_ppm"));
}

tp_status cli_step_remove(const cli_call *call, cli_stage **last) {
    return add_step(call, last, "remove", "Nuisance peak removal",
                    OPTIONS("remove_ppm", "remove_hz", "order", "rows"));
}

tp_status cli_step_phase(const cli_call *call, cli_stage **last) {
    return add_step(call, last, "phase", "Phasing",
                    OPTIONS("phase0_deg", "phase1_deg", "pivot_hz"));
}

tp_status cli_step_apodise(const cli_call *call, cli_stage **last) {
    return add_step(call, last, "modulate", "Apodization", OPTIONS("lorentz_hz", "gauss_hz"));
}
