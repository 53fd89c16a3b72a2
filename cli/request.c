/* From a call's flags to a request for one of the library's methods. */
#include "cli/command.h"
#include "core/decimal.h"

#include <stdio.h>

enum { LIST_SIZE = TP_MESSAGE_SIZE / 2 };

const char *cli_method_flag(const cli_command *command) {
    return cli_own_flag(command, "model") ? "model" : "method";
}

/* Where two commands share a name, one's method is called COMMAND-NAME. */
const char *cli_method_name(const tp_method *method) {
    const size_t length = strlen(method->command);
    const bool qualified =
        strncmp(method->name, method->command, length) == 0 && method->name[length] == '-';
    return method->name + (qualified ? length + 1 : 0);
}

/* The command's methods: all, or those that have `option`. */
static const char *list_methods(const char *command, const char *option, char list[LIST_SIZE]) {
    const tp_method *method;
    *list = '\0';
    for (size_t i = 0; (method = tp_method_at(i)); i++) {
        const size_t used = strlen(list);
        if (strcmp(method->command, command) == 0 && (!option || tp_method_option(method, option)))
            snprintf(list + used, LIST_SIZE - used, "%s%s", used ? ", " : "",
                     cli_method_name(method));
    }
    return list;
}

tp_status cli_find_method(const cli_call *call, const char *name, const tp_method **method) {
    const cli_command *command = call->command;
    for (size_t i = 0; (*method = tp_method_at(i)); i++)
        if (strcmp((*method)->command, command->methods) == 0 &&
            (strcmp((*method)->name, name) == 0 || strcmp(cli_method_name(*method), name) == 0))
            return TP_OK;
    char list[LIST_SIZE];
    return TP_FAIL(call->ctx, TP_INVALID, "%s has no %s '%.40s'; choose from %s", command->name,
                   cli_method_flag(command), name, list_methods(command->methods, NULL, list));
}

static tp_status refuse_option(const cli_call *call, const char *option, const tp_method *method) {
    const char *chooser = cli_method_flag(call->command);
    char flag[CLI_NAME_SIZE], chosen[CLI_NAME_SIZE], others[LIST_SIZE];
    snprintf(chosen, sizeof chosen, cli_value(call, chooser) ? "--%s" : "the default %s,", chooser);
    return TP_FAIL(call->ctx, TP_INVALID,
                   "--%s does not apply to %s %s: leave it out, or choose a --%s that takes it: %s",
                   cli_flag_name(option, flag), chosen, cli_method_name(method), chooser,
                   list_methods(method->command, option, others));
}

tp_status cli_apply_setting(const cli_call *call, const cli_setting *setting, tp_request *request) {
    const tp_option *option = tp_method_option(tp_request_method(request), setting->name);
    char flag[CLI_NAME_SIZE];
    if (!option)
        return refuse_option(call, setting->name, tp_request_method(request));
    TP_TRY(tp_request_set(call->ctx, request, option->name, setting->value));
    if (option->type == TP_OPTION_REAL && tp_context_digits(call->ctx) > 0 &&
        tp_decimal_significant_digits(setting->value) > 17)
        cli_message("warning: --%s is rounded to the 17 digits that an option holds",
                    cli_flag_name(option->name, flag));
    return TP_OK;
}

tp_status cli_request_for(const cli_call *call, const char *name, tp_request **request) {
    const tp_method *method;
    *request = NULL;
    TP_TRY(cli_find_method(call, name, &method));
    TP_TRY(tp_request_new(call->ctx, method->name, request));
    tp_status status = TP_OK;
    for (size_t i = 0; status == TP_OK && i < call->setting_count; i++)
        if (call->settings[i].for_method)
            status = cli_apply_setting(call, &call->settings[i], *request);
    if (status != TP_OK) {
        tp_request_free(*request);
        *request = NULL;
    }
    return status;
}

tp_status cli_request(const cli_call *call, const char *fallback, tp_request **request) {
    const char *name = cli_value(call, cli_method_flag(call->command));
    return cli_request_for(call, name ? name : fallback, request);
}
