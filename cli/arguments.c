/* Flags are matched whole: an abbreviation that works today could be ambiguous in a later release.
 */
#include "cli/command.h"
#include "core/decimal.h"

#include <math.h>
#include <stdio.h>

const cli_flag cli_branch_flags[] = {
    {"branch", "fast|ref", "double precision (default), or the proved reference"},
    {"digits", "D", "digits to prove (default 40); implies --branch ref"},
    {"max-bits", "BITS", "the precision at which the reference gives up"},
    {0},
};
const cli_flag cli_json_flag[] = {{"json", NULL, "print the report as one JSON object"}, {0}};
const cli_flag cli_format_flags[] = {
    {"json", NULL, "print JSON, one object for each result"},
    {"csv", NULL, "print comma-separated values"},
    {0},
};
const cli_flag cli_thread_flags[] = {{"threads", "N", "threads to use (default: all cores)"}, {0}};

const cli_flag *cli_own_flag(const cli_command *command, const char *name) {
    for (size_t i = 0; i < CLI_FLAG_GROUPS && command->flags[i]; i++)
        for (const cli_flag *flag = command->flags[i]; flag->name; flag++)
            if (strcmp(flag->name, name) == 0)
                return flag;
    return NULL;
}

static const tp_option *method_option(const cli_command *command, const char *name) {
    const tp_method *method;
    for (size_t i = 0; command->methods && (method = tp_method_at(i)); i++)
        if (strcmp(method->command, command->methods) == 0 && tp_method_option(method, name))
            return tp_method_option(method, name);
    return NULL;
}

static const char *replace(const char *text, char from, char to, char name[CLI_NAME_SIZE]) {
    snprintf(name, CLI_NAME_SIZE, "%s", text);
    for (char *c = name; (c = strchr(c, from));)
        *c = to;
    return name;
}

const char *cli_flag_name(const char *option, char name[CLI_NAME_SIZE]) {
    return replace(option, '_', '-', name);
}

const char *cli_option_name(const char *flag, char name[CLI_NAME_SIZE]) {
    return replace(flag, '-', '_', name);
}

/* The flags that have the longest start in common with an unknown one. */
typedef struct {
    const char *unknown;
    size_t shared;
    char list[TP_MESSAGE_SIZE / 2]; /* " --one, --other," */
} near_flags;

static void consider(near_flags *near, const char *flag) {
    size_t shared = 0;
    while (flag[shared] && flag[shared] == near->unknown[shared])
        shared++;
    if (shared < near->shared)
        return;
    if (shared > near->shared)
        near->list[0] = '\0';
    near->shared = shared;
    char item[CLI_NAME_SIZE + 8];
    snprintf(item, sizeof item, " --%s,", flag);
    const size_t used = strlen(near->list);
    if (!strstr(near->list, item) && used + strlen(item) < sizeof near->list)
        memcpy(near->list + used, item, strlen(item) + 1);
}

static tp_status refuse_flag(const cli_call *call, const char *typed, const char *name) {
    const cli_command *command = call->command;
    near_flags near = {name, .shared = strlen(name) > 3 ? 4 : 3};
    for (size_t i = 0; i < CLI_FLAG_GROUPS && command->flags[i]; i++)
        for (const cli_flag *flag = command->flags[i]; flag->name; flag++)
            consider(&near, flag->name);
    const tp_method *method;
    for (size_t i = 0; command->methods && (method = tp_method_at(i)); i++)
        if (strcmp(method->command, command->methods) == 0)
            for (const tp_option *option = method->options; option->name; option++)
                consider(&near, cli_flag_name(option->name, (char[CLI_NAME_SIZE]){0}));
    const size_t length = strlen(near.list);
    return TP_FAIL(call->ctx, TP_INVALID, "%s has no option %.*s%s%.*s; see truepole %s --help",
                   command->name, (int)strcspn(typed, "="), typed, length ? ", but it has" : "",
                   (int)(length ? length - 1 : 0), near.list, command->name);
}

/* Reads the flag at arguments[*i], and moves *i to its value if that stands apart. */
static tp_status parse_flag(cli_call *call, int count, char **arguments, int *i) {
    const char *typed = arguments[*i],
               *name = strcmp(typed, "-o") == 0 ? "output" : typed + (typed[1] == '-' ? 2 : 0);
    const int length = (int)strcspn(name, "=");
    cli_setting *setting = &call->settings[call->setting_count++];
    snprintf(setting->name, sizeof setting->name, "%.*s", length, name);
    const cli_flag *flag = cli_own_flag(call->command, setting->name);
    const tp_option *option = NULL;
    if (!flag) {
        option =
            method_option(call->command, cli_option_name(setting->name, (char[CLI_NAME_SIZE]){0}));
        if (!option)
            return refuse_flag(call, typed, setting->name);
        snprintf(setting->name, sizeof setting->name, "%s", option->name);
    }
    setting->for_method = !flag;
    const bool takes_value = flag ? flag->placeholder != NULL : option->type != TP_OPTION_FLAG;
    if (name[length] == '=' && flag && !takes_value)
        return TP_FAIL(call->ctx, TP_INVALID, "--%s takes no value", flag->name);
    if (name[length] == '=')
        setting->value = name + length + 1;
    else if (!takes_value)
        setting->value = "true";
    else if (*i + 1 < count && strncmp(arguments[*i + 1], "--", 2) != 0)
        setting->value = arguments[++*i];
    else
        return TP_FAIL(call->ctx, TP_INVALID, "%s needs a value", typed);
    return TP_OK;
}

tp_status cli_parse(cli_call *call, int count, char **arguments) {
    TP_SCRATCH(call->ctx, call->settings, count);
    TP_SCRATCH(call->ctx, call->operands, count + 1);
    bool flags_ended = false;
    for (int i = 0; i < count; i++) {
        if (flags_ended || arguments[i][0] != '-' || arguments[i][1] == '\0')
            call->operands[call->operand_count++] = arguments[i];
        else if (strcmp(arguments[i], "--") == 0)
            flags_ended = true;
        else
            TP_TRY(parse_flag(call, count, arguments, &i));
    }
    if (cli_value(call, "json") && cli_value(call, "csv"))
        return TP_FAIL(call->ctx, TP_INVALID, "choose one of --json and --csv");
    return TP_OK;
}

static const char *last_value(const cli_call *call, bool for_method, const char *name) {
    for (size_t i = call->setting_count; i-- > 0;)
        if (call->settings[i].for_method == for_method && strcmp(call->settings[i].name, name) == 0)
            return call->settings[i].value;
    return NULL;
}

const char *cli_value(const cli_call *call, const char *name) {
    return last_value(call, false, name);
}

const char *cli_option_value(const cli_call *call, const char *name) {
    return last_value(call, true, name);
}

size_t cli_option_count(const cli_call *call, const char *name, size_t fallback) {
    const char *text = cli_option_value(call, name);
    double count;
    return text && tp_decimal_parse(text, &count) ? (size_t)count : fallback;
}

const char *cli_first_given(const cli_call *call, const cli_flag *flags) {
    while (flags->name && !cli_value(call, flags->name))
        flags++;
    return flags->name;
}

bool cli_for_programs(const cli_call *call) {
    return cli_value(call, "json") || cli_value(call, "csv");
}

const char *cli_next_value(const cli_call *call, const char *name, size_t *place) {
    while (*place < call->setting_count) {
        const cli_setting *setting = &call->settings[(*place)++];
        if (!setting->for_method && strcmp(setting->name, name) == 0)
            return setting->value;
    }
    return NULL;
}

tp_status cli_count(const cli_call *call, const char *name, size_t least, size_t most,
                    size_t *value) {
    const char *text = cli_value(call, name);
    double number;
    if (!text)
        return TP_OK;
    if (!tp_decimal_parse(text, &number) || number != floor(number) || number < (double)least ||
        number > (double)most)
        return TP_FAIL(call->ctx, TP_INVALID,
                       "--%s takes a whole number from %zu to %zu, not '%.40s'", name, least, most,
                       text);
    *value = (size_t)number;
    return TP_OK;
}

tp_status cli_expect_operands(const cli_call *call, size_t least, size_t most) {
    const cli_command *command = call->command;
    if (call->operand_count < least)
        return TP_FAIL(call->ctx, TP_INVALID, "%s needs %s; see truepole %s --help", command->name,
                       command->operands, command->name);
    if (call->operand_count > most)
        return TP_FAIL(call->ctx, TP_INVALID, "%s does not expect '%s'; see truepole %s --help",
                       command->name, call->operands[most], command->name);
    return TP_OK;
}
