#include "cli/help.h"

#include <stdio.h>

enum { HELP_COLUMN = 26, WIDTH = 96 };

/* A term, then its text wrapped in a column of its own. */
static void print_entry(const char *term, const char *text) {
    int column = printf("  %s", term);
    if (column >= HELP_COLUMN - 1) {
        putchar('\n');
        column = 0;
    }
    while (*(text += strspn(text, " "))) {
        const int length = (int)strcspn(text, " ");
        if (column > HELP_COLUMN && column + 1 + length > WIDTH) {
            putchar('\n');
            column = 0;
        }
        column += printf("%*s%.*s", TP_MAX(HELP_COLUMN - column, 1), "", length, text);
        text += length;
    }
    putchar('\n');
}

static void print_flag(const cli_flag *flag) {
    char term[128];
    snprintf(term, sizeof term, "%s--%s%s%s", strcmp(flag->name, "output") == 0 ? "-o, " : "",
             flag->name, flag->placeholder ? " " : "", flag->placeholder ? flag->placeholder : "");
    print_entry(term, flag->help);
}

static void print_option(const tp_option *option) {
    char name[CLI_NAME_SIZE], choices[128] = "";
    for (size_t i = 0; option->choices && option->choices[i]; i++) {
        const size_t used = strlen(choices);
        snprintf(choices + used, sizeof choices - used, "%s%s", i ? "|" : "", option->choices[i]);
    }
    print_flag(&(cli_flag){cli_flag_name(option->name, name),
                           option->choices ? choices : option->placeholder, option->help});
}

static bool offers(const cli_command *command, const tp_method *method) {
    return method && command->methods && strcmp(method->command, command->methods) == 0;
}

/* Without those that `listed`, if it is not NULL, has as flags of its own. */
static void print_options(const tp_method *method, const char *remark, const cli_command *listed) {
    char name[CLI_NAME_SIZE];
    printf("\nOptions of %s (%s):\n", cli_method_name(method), remark);
    if (!method->options->name)
        puts("  none");
    for (const tp_option *option = method->options; option->name; option++)
        if (!listed || !cli_own_flag(listed, cli_flag_name(option->name, name)))
            print_option(option);
}

/* The estimators of lines are too many for all their options to be shown at once. */
static void print_methods(const cli_command *command) {
    const bool estimators = command->methods && strcmp(command->methods, "fit") == 0;
    const tp_method *method;
    if (estimators)
        puts("\nMethods (truepole fit --method NAME --help shows the options of each):");
    for (size_t i = 0; (method = tp_method_at(i)); i++)
        if (offers(command, method) && estimators)
            print_entry(method->name, method->summary);
        else if (offers(command, method) &&
                 (i == 0 || tp_method_at(i - 1)->options != method->options))
            print_options(method, method->summary, command);
    if (estimators)
        print_options(tp_method_find(CLI_DEFAULT_METHOD), "the default method", command);
}

static tp_status print_method_help(const cli_call *call, const char *name) {
    const cli_command *command = call->command;
    const tp_method *method;
    TP_TRY(cli_find_method(call, name, &method));
    printf("Usage: truepole %s --%s %s [options] %s\n", command->name, cli_method_flag(command),
           cli_method_name(method), command->operands);
    print_options(method, method->summary, NULL);
    printf("\ntruepole %s --help shows the options that all methods share.\n", command->name);
    return TP_OK;
}

static void print_command_help(const cli_command *command) {
    printf("Usage: truepole %s [options] %s\n\n%s\nOptions:\n", command->name, command->operands,
           command->details);
    for (size_t i = 0; i < CLI_FLAG_GROUPS && command->flags[i]; i++)
        for (const cli_flag *flag = command->flags[i]; flag->name; flag++)
            print_flag(flag);
    print_methods(command);
}

/* The other arguments are not parsed, so that help is there for a command line that is wrong. */
tp_status cli_print_help(cli_call *call, int count, char **arguments) {
    const char *flag = cli_method_flag(call->command), *method = NULL;
    const size_t length = strlen(flag);
    for (int i = 0; i < count && strcmp(arguments[i], "--") != 0; i++) {
        if (strncmp(arguments[i], "--", 2) != 0 || strncmp(arguments[i] + 2, flag, length) != 0)
            continue;
        const char *rest = arguments[i] + 2 + length;
        if (*rest == '=')
            method = rest + 1;
        else if (!*rest && i + 1 < count && *arguments[i + 1] != '-')
            method = arguments[i + 1];
    }
    if (method && call->command->methods && cli_own_flag(call->command, flag))
        return print_method_help(call, method);
    print_command_help(call->command);
    return TP_OK;
}

void cli_print_overview(const cli_command *const *commands, size_t count) {
    puts(
        "truepole finds the damped exponentials in a signal, and says how many digits are true.\n\n"
        "Usage: truepole COMMAND [options]\n\nCommands:");
    for (size_t i = 0; i < count; i++)
        printf("  %-12s%s\n", commands[i]->name, commands[i]->summary);
    puts("\nTo try it:\n"
         "  truepole synth p31 --sigma 5 -o p31.txt\n"
         "  truepole fit p31.txt --report p31.html\n\n"
         "truepole COMMAND --help describes a command. A file name of - is standard input.\n"
         "Exit status: 0 success, 1 a check failed, 2 bad usage or input, 3 no answer.");
}
