#include "core/option.h"

#include "core/decimal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

const char *const tp_switch_choices[] = {"auto", "on", "off", NULL};

_Static_assert(sizeof(tp_switch) == sizeof(int), "choices are stored as int");

#define MEMBER(type, options, option) (*(type *)((char *)(options) + (option)->offset))

/* The option as users type it, for messages. */
static const char *flag_of(const tp_option *option, char flag[TP_KEY_SIZE]) {
    snprintf(flag, TP_KEY_SIZE, "--%s", option->name);
    for (char *c = flag; (c = strchr(c, '_'));)
        *c = '-';
    return flag;
}

static double number_of(const tp_option *option, const void *options) {
    switch (option->type) {
    case TP_OPTION_COUNT:
        return (double)MEMBER(const size_t, options, option);
    case TP_OPTION_REAL:
        return MEMBER(const double, options, option);
    case TP_OPTION_CHOICE:
        return MEMBER(const int, options, option);
    case TP_OPTION_FLAG:
        return MEMBER(const bool, options, option);
    default:
        return NAN;
    }
}

static tp_status check_range(tp_context *ctx, const tp_option *option, double value) {
    char flag[TP_KEY_SIZE];
    if (value >= option->least && value <= option->most)
        return TP_OK;
    if (option->type == TP_OPTION_COUNT && value > option->most)
        return TP_FAIL(ctx, TP_LIMIT, "%s %.16g is over the limit of %.16g", flag_of(option, flag),
                       value, option->most);
    return TP_FAIL(ctx, TP_INVALID, "%s must lie between %.15g and %.15g, not %.15g",
                   flag_of(option, flag), option->least, option->most, value);
}

static tp_status parse_number(tp_context *ctx, const tp_option *option, const char *text,
                              void *options) {
    char flag[TP_KEY_SIZE];
    const bool whole = option->type == TP_OPTION_COUNT;
    double value;
    if (!tp_decimal_parse(text, &value) || (whole && value != floor(value)))
        return TP_FAIL(ctx, TP_INVALID, "%s takes a %snumber, not '%.40s'", flag_of(option, flag),
                       whole ? "whole " : "", text);
    TP_TRY(check_range(ctx, option, value));
    if (whole)
        MEMBER(size_t, options, option) = (size_t)value;
    else
        MEMBER(double, options, option) = value;
    return TP_OK;
}

static tp_status find_choice(tp_context *ctx, const tp_option *option, const char *const *choices,
                             const char *text, int *index) {
    char list[TP_MESSAGE_SIZE / 2] = "", flag[TP_KEY_SIZE];
    for (int i = 0; choices[i]; i++) {
        if (strcmp(choices[i], text) == 0) {
            *index = i;
            return TP_OK;
        }
        const size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%s", i ? ", " : "", choices[i]);
    }
    return TP_FAIL(ctx, TP_INVALID, "%s takes one of %s, not '%.40s'", flag_of(option, flag), list,
                   text);
}

static tp_status append_text(tp_context *ctx, const char *text, char **member) {
    const size_t size = (*member ? strlen(*member) + 2 : 0) + strlen(text) + 1;
    char *joined = malloc(size);
    if (!joined)
        return TP_OUT_OF_MEMORY(ctx);
    snprintf(joined, size, "%s%s%s", *member ? *member : "", *member ? "; " : "", text);
    free(*member);
    *member = joined;
    return TP_OK;
}

tp_status tp_option_parse(tp_context *ctx, const tp_option *option, const char *text,
                          void *options) {
    static const char *const truth[] = {"false", "true", NULL};
    int index;
    switch (option->type) {
    case TP_OPTION_CHOICE:
        return find_choice(ctx, option, option->choices, text, &MEMBER(int, options, option));
    case TP_OPTION_FLAG:
        TP_TRY(find_choice(ctx, option, truth, text, &index));
        MEMBER(bool, options, option) = index;
        return TP_OK;
    case TP_OPTION_TEXT:
        return append_text(ctx, text, &MEMBER(char *, options, option));
    default:
        return parse_number(ctx, option, text, options);
    }
}

void tp_option_clear(const tp_option *option, void *options) {
    if (option->type == TP_OPTION_TEXT)
        free(MEMBER(char *, options, option));
}

tp_status tp_option_check(tp_context *ctx, const tp_option *option, const void *options) {
    const double value = number_of(option, options);
    if (option->type == TP_OPTION_CHOICE) {
        for (int i = 0; option->choices[i]; i++)
            if (i == value)
                return TP_OK;
        return TP_FAIL(ctx, TP_INVALID, "option %s has no choice %g", option->name, value);
    }
    const bool ranged = option->type == TP_OPTION_COUNT || option->type == TP_OPTION_REAL;
    return ranged && value != 0 ? check_range(ctx, option, value) : TP_OK;
}

tp_status tp_option_record(tp_context *ctx, const tp_option *option, const void *options,
                           tp_result *result) {
    char key[TP_KEY_SIZE];
    snprintf(key, sizeof key, "options.%s", option->name);
    const double value = number_of(option, options);
    switch (option->type) {
    case TP_OPTION_CHOICE:
        return tp_result_put_text(ctx, result, key, option->choices[(int)value]);
    case TP_OPTION_FLAG:
        return tp_result_put_number(ctx, result, key, TP_BOOLEAN, value);
    case TP_OPTION_TEXT: {
        const char *text = MEMBER(const char *const, options, option);
        return text ? tp_result_put_text(ctx, result, key, text) : TP_OK;
    }
    default:
        if (value < option->least)
            return TP_OK;
        return tp_result_put_number(ctx, result, key,
                                    option->type == TP_OPTION_COUNT ? TP_INTEGER : TP_REAL, value);
    }
}
