#include "cli/files.h"
#include "cli/help.h"
#include "cli/input.h"

#include <cblas.h>
#include <errno.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

enum { EXIT_CHECK_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_NO_ANSWER = 3 };
enum { DEFAULT_DIGITS = 40, MOST_THREADS = 1024 };

static int exit_status(tp_status status) {
    switch (status) {
    case TP_OK:
        return EXIT_SUCCESS;
    case TP_INVALID:
    case TP_IO:
    case TP_LIMIT:
        return EXIT_BAD_INPUT;
    default:
        return EXIT_NO_ANSWER;
    }
}

static tp_status choose_digits(const cli_call *call, size_t *digits) {
    const char *branch = cli_value(call, "branch");
    const bool fast = branch && strcmp(branch, "fast") == 0;
    if (branch && !fast && strcmp(branch, "ref") != 0)
        return TP_FAIL(call->ctx, TP_INVALID, "--branch takes fast or ref, not '%.40s'", branch);
    *digits = branch ? DEFAULT_DIGITS : 0;
    TP_TRY(cli_count(call, "digits", 1, TP_MAX_DIGITS, digits));
    if (fast && cli_value(call, "digits"))
        cli_message("warning: --digits has no effect on --branch fast");
    *digits = fast ? 0 : *digits;
    return TP_OK;
}

/* The context that the arguments ask for replaces the one that was used to parse them. */
static tp_status run(cli_call *call, int count, char **arguments) {
    size_t digits, threads = omp_get_max_threads();
    tp_context *chosen;
    TP_TRY(cli_parse(call, count, arguments));
    TP_TRY(choose_digits(call, &digits));
    TP_TRY(cli_count(call, "threads", 1, MOST_THREADS, &threads));
    TP_TRY(cli_context(call, (int)digits, &chosen));
    call->ctx = chosen;
    TP_TRY(cli_check_files(call));
    cli_warn_of_units(call);
    omp_set_num_threads((int)threads);
    /* Threads take whole signals. Within one, they would make the last bits depend on their number.
     */
    openblas_set_num_threads(1);
    return call->command->run(call);
}

static bool asks_for_help(int count, char **arguments) {
    for (int i = 0; i < count && strcmp(arguments[i], "--") != 0; i++)
        if (strcmp(arguments[i], "--help") == 0 || strcmp(arguments[i], "-h") == 0)
            return true;
    return false;
}

static int run_command(const cli_command *command, int count, char **arguments) {
    tp_context *parsing = tp_context_fast();
    if (!parsing) {
        cli_message("out of memory");
        return EXIT_NO_ANSWER;
    }
    cli_call call = {.command = command, .ctx = parsing};
    const tp_status status =
        (asks_for_help(count, arguments) ? cli_print_help : run)(&call, count, arguments);
    cli_clear_progress();
    if (status != TP_OK)
        cli_message("%s", tp_context_error(call.ctx));
    if (call.ctx != parsing)
        tp_context_free(call.ctx);
    tp_context_free(parsing);
    return status == TP_OK && call.check_failed ? EXIT_CHECK_FAILED : exit_status(status);
}

static int by_place(const void *left, const void *right) {
    return (*(const cli_command *const *)left)->place - (*(const cli_command *const *)right)->place;
}

static int dispatch(int argc, char **argv) {
#define COMMAND(name) &cli_command_##name,
    const cli_command *commands[] = {TP_COMMANDS(COMMAND)};
    const size_t count = sizeof commands / sizeof(const cli_command *);
    if (argc < 2) {
        cli_message("a command is needed, as in truepole fit FILE; see truepole --help");
        return EXIT_BAD_INPUT;
    }
    const bool help = strcmp(argv[1], "help") == 0 || strcmp(argv[1], "--help") == 0 ||
                      strcmp(argv[1], "-h") == 0;
    if (strcmp(argv[1], "--version") == 0) {
        printf("truepole %s\n", tp_version());
        return EXIT_SUCCESS;
    }
    if (help && argc == 2) {
        qsort(commands, count, sizeof(const cli_command *), by_place);
        cli_print_overview(commands, count);
        return EXIT_SUCCESS;
    }
    const char *name = argv[help ? 2 : 1];
    for (size_t i = 0; i < count; i++)
        if (strcmp(commands[i]->name, name) == 0)
            return help ? run_command(commands[i], 1, (char *[]){"--help"})
                        : run_command(commands[i], argc - 2, argv + 2);
    cli_message(
        "there is no command '%s'; the form is truepole COMMAND [options]; see truepole --help",
        name);
    return EXIT_BAD_INPUT;
}

int main(int argc, char **argv) {
    const int status = dispatch(argc, argv);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    cli_message("standard output: %s", strerror(errno));
    return EXIT_BAD_INPUT;
}
