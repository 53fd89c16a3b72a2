/* A subcommand. Each file NAME.c of cli/commands/ defines `cli_command_NAME`. */
#ifndef TP_CLI_COMMAND_H
#define TP_CLI_COMMAND_H

#include "core/context.h"
#include "registry.h"

#include <truepole/truepole.h>

typedef struct {
    const char *name;        /* without hyphens in front; "output" is also -o */
    const char *placeholder; /* NULL if the flag takes no value */
    const char *help;
} cli_flag;

/* Groups of flags, each ending with a NULL name. */
extern const cli_flag cli_branch_flags[], cli_format_flags[], cli_json_flag[], cli_thread_flags[];
extern const cli_flag cli_acquisition_flags[], cli_signal_flags[];

typedef struct cli_call cli_call;

#define CLI_DEFAULT_METHOD "auto"

enum { CLI_FLAG_GROUPS = 16 };

typedef struct {
    const char *name;
    int place; /* in the list of commands */
    const char *operands;
    const char *summary;
    const char *details; /* paragraphs and examples, for --help */
    const cli_flag *flags[CLI_FLAG_GROUPS];
    const char *methods; /* the command whose methods lend their options as flags; or NULL */
    tp_status (*run)(cli_call *call);
} cli_command;

#define CLI_DECLARE_COMMAND(name) extern const cli_command cli_command_##name;
TP_COMMANDS(CLI_DECLARE_COMMAND)

enum { CLI_NAME_SIZE = 48 };

typedef struct {
    char name[CLI_NAME_SIZE];
    const char *value; /* "true" for a flag that takes none */
    bool for_method;   /* the name is then that of a tp_option */
} cli_setting;

struct cli_call {
    const cli_command *command;
    tp_context *ctx; /* of the branch that was asked for; holds the error */
    cli_setting *settings;
    size_t setting_count;
    char **operands; /* ends with NULL */
    size_t operand_count;
    bool check_failed; /* gives exit status 1 */
};

/* Fills the settings and operands, as scratch. Everything after "--" is an operand. */
TP_CHECKED tp_status cli_parse(cli_call *call, int count, char **arguments);

/* The last value of one of the command's own flags, or NULL. */
const char *cli_value(const cli_call *call, const char *name);

/* Each value of a flag that may be repeated, and then NULL. `place` starts at 0. */
const char *cli_next_value(const cli_call *call, const char *name, size_t *place);

/* Leaves `value` alone if the flag is absent. */
TP_CHECKED tp_status cli_count(const cli_call *call, const char *name, size_t least, size_t most,
                               size_t *value);

TP_CHECKED tp_status cli_expect_operands(const cli_call *call, size_t least, size_t most);

/* The method that --method names, or else `fallback`, with the options that were given. */
TP_CHECKED tp_status cli_request(const cli_call *call, const char *fallback, tp_request **request);

/* Sets the option that one of the call's settings names. */
TP_CHECKED tp_status cli_apply_setting(const cli_call *call, cli_setting setting,
                                       tp_request *request);

/* A context with the precision limit and the progress line set up: fast if `digits` is 0. */
TP_CHECKED tp_status cli_context(const cli_call *call, int digits, tp_context **ctx);

/* Whether there is a file at `relative` from the folder of the running command; gives its path. */
enum { CLI_PATH_SIZE = 8192 };
bool cli_beside_command(const char *relative, char path[CLI_PATH_SIZE]);

/* Whether the two are one name, or name one file. `other` may be NULL. */
bool cli_same_file(const char *path, const char *other);

/* A line on standard error, with control characters made visible. */
void cli_message(const char *format, ...) TP_PRINTF(1);

/* Takes the progress line away; call it before printing results. */
void cli_clear_progress(void);

/* The same, only if standard output would run into it. */
void cli_clear_progress_for_output(void);

/* Draws the progress line if standard error is a terminal. One thread at a time. */
void cli_show_progress(const char *stage, double fraction);

void cli_print_overview(const cli_command *const *commands, size_t count);
void cli_print_help(const cli_command *command);

/* The summary and options of one of the command's methods. */
TP_CHECKED tp_status cli_print_method_help(const cli_call *call, const char *name);

/* The command's method of that name. */
TP_CHECKED tp_status cli_find_method(const cli_call *call, const char *name,
                                     const tp_method **method);

#endif
