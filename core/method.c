/* The table of methods, and the one path that every call takes. */
#include "core/method.h"

#include "core/option.h"

#include <stdlib.h>

struct tp_request {
    const tp_method_entry *method;
    void *options;
};

const tp_method *tp_method_at(size_t index) {
#define FAMILY(name) tp_family_##name,
    static const tp_method_entry *const families[] = {TP_FAMILIES(FAMILY)};
    for (size_t i = 0; i < TP_LENGTH(families); i++)
        for (const tp_method_entry *entry = families[i]; entry->about.name; entry++)
            if (index-- == 0)
                return &entry->about;
    return NULL;
}

const tp_method *tp_method_find(const char *name) {
    const tp_method *method;
    for (size_t i = 0; (method = tp_method_at(i)); i++)
        if (strcmp(method->name, name) == 0)
            break;
    return method;
}

const tp_option *tp_method_option(const tp_method *method, const char *name) {
    for (const tp_option *option = method->options; option->name; option++)
        if (strcmp(option->name, name) == 0)
            return option;
    return NULL;
}

/* Copies a struct that starts with its own size into a zeroed one of this release's size. */
static tp_status adopt(tp_context *ctx, const void *theirs, void *ours, size_t our_size) {
    size_t their_size;
    memcpy(&their_size, theirs, sizeof their_size);
    if (their_size < sizeof their_size || their_size > 4096)
        return TP_FAIL(ctx, TP_INVALID, "the struct's size is not set: start from its defaults");
    for (size_t i = our_size; i < their_size; i++)
        if (((const unsigned char *)theirs)[i])
            return TP_FAIL(ctx, TP_INVALID, "the struct uses a member that truepole %s lacks",
                           TP_VERSION);
    memcpy(ours, theirs, TP_MIN(their_size, our_size));
    return TP_OK;
}

static tp_status check_signals(tp_context *ctx, const tp_method *method, tp_input_use use,
                               const tp_signal *const *signals, size_t count, const char *what) {
    if (count > 0 && !(method->uses & use))
        return TP_FAIL(ctx, TP_INVALID, "%s does not use %s", method->name, what);
    for (size_t i = 0; i < count; i++)
        if (!signals || !signals[i])
            return TP_FAIL(ctx, TP_INVALID, "number %zu of the %s is missing", i + 1, what);
    return TP_OK;
}

static tp_status check_input(tp_context *ctx, const tp_method *method, const tp_input *input) {
    const void *const given[] = {input->signal, input->lines, input->x};
    static const char *const names[] = {"a signal", "a table of lines", "an array"};
    if (!given[method->takes])
        return TP_FAIL(ctx, TP_INVALID, "%s needs %s", method->name, names[method->takes]);
    if (input->prior && !(method->uses & TP_USES_PRIOR))
        return TP_FAIL(ctx, TP_INVALID,
                       "%s does not use prior knowledge: choose a method that does, such as "
                       "amares, or leave out --prior",
                       method->name);
    if (!input->prior && (method->uses & TP_NEEDS_PRIOR) == TP_NEEDS_PRIOR)
        return TP_FAIL(ctx, TP_INVALID, "%s needs prior knowledge: give it with --prior TABLE",
                       method->name);
    TP_TRY(check_signals(ctx, method, TP_USES_SIGNALS, input->signals, input->signal_count,
                         "further signals"));
    return check_signals(ctx, method, TP_USES_BASIS, input->basis, input->basis_count,
                         "basis signals");
}

static tp_status fill_result(tp_context *ctx, const tp_method_entry *method, const tp_input *input,
                             const void *options, tp_result *result) {
    TP_TRY(tp_result_put_text(ctx, result, "method", method->about.name));
    TP_TRY(tp_result_put_text(ctx, result, "branch", ctx->branch->name));
    for (const tp_option *option = method->about.options; option->name; option++)
        TP_TRY(tp_option_record(ctx, option, options, result));
    if (method->about.takes == TP_TAKES_SIGNAL)
        TP_TRY(tp_acquisition_merge(ctx, result->acquisition, input->signal->acquisition));
    if (method->about.takes == TP_TAKES_LINES)
        TP_TRY(tp_acquisition_merge(ctx, result->acquisition, input->lines->acquisition));
    TP_TRY(tp_progress(ctx, method->about.name, 0));
    return method->compose ? method->compose(ctx, input, options, result)
                           : ctx->branch->run(ctx, method->kernel, input, options, result);
}

tp_status tp_method_run(tp_context *ctx, const tp_method_entry *method, const tp_input *input,
                        const void *options, tp_result **result) {
    TP_SCOPE(ctx);
    *result = NULL;
    tp_input our_input = {0};
    TP_NEW(ctx, unsigned char, our_options, method->options_size);
    TP_TRY(adopt(ctx, input, &our_input, sizeof our_input));
    if (options)
        TP_TRY(adopt(ctx, options, our_options, method->options_size));
    TP_TRY(check_input(ctx, &method->about, &our_input));
    for (const tp_option *option = method->about.options; option->name; option++)
        TP_TRY(tp_option_check(ctx, option, our_options));
    TP_TRY(method->prepare(ctx, &our_input, our_options));

    tp_result *made;
    TP_TRY(tp_result_new(ctx, &made));
    const tp_status status = fill_result(ctx, method, &our_input, our_options, made);
    if (status == TP_OK)
        *result = made;
    else
        tp_result_free(made);
    return status;
}

tp_input tp_input_of_signals(const tp_signal *const *signals, size_t count) {
    if (!signals || count == 0)
        return (tp_input){.size = sizeof(tp_input)};
    return *TP_INPUT(.signal = signals[0], .signals = signals + 1, .signal_count = count - 1);
}

tp_status tp_request_new(tp_context *ctx, const char *method, tp_request **request) {
    *request = NULL;
    const tp_method_entry *entry = (const tp_method_entry *)tp_method_find(method);
    if (!entry)
        return TP_FAIL(ctx, TP_INVALID, "there is no method '%.40s'", method);
    tp_request *made = calloc(1, sizeof *made + entry->options_size);
    if (!made)
        return TP_OUT_OF_MEMORY(ctx);
    *made = (tp_request){entry, made + 1};
    if (entry->defaults)
        memcpy(made->options, entry->defaults, entry->options_size);
    memcpy(made->options, &entry->options_size, sizeof(size_t));
    *request = made;
    return TP_OK;
}

void tp_request_free(tp_request *request) {
    if (!request)
        return;
    for (const tp_option *option = request->method->about.options; option->name; option++)
        tp_option_clear(option, request->options);
    free(request);
}

const tp_method *tp_request_method(const tp_request *request) { return &request->method->about; }

tp_status tp_request_set(tp_context *ctx, tp_request *request, const char *option,
                         const char *value) {
    const tp_method *method = &request->method->about;
    const tp_option *row = tp_method_option(method, option);
    if (!row)
        return TP_FAIL(ctx, TP_INVALID, "%s has no option '%.40s'", method->name, option);
    return tp_option_parse(ctx, row, value, request->options);
}

tp_status tp_run(tp_context *ctx, const tp_request *request, const tp_input *input,
                 tp_result **result) {
    return tp_method_run(ctx, request->method, input, request->options, result);
}
