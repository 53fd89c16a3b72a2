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

const cli_flag *cli_own_flag(const cli_command *command, const char *name); /* or NULL */

/* "zero-fill" from "zero_fill", and back. Both return `name`. */
enum { CLI_NAME_SIZE = 48 };
const char *cli_flag_name(const char *option, char name[CLI_NAME_SIZE]);
const char *cli_option_name(const char *flag, char name[CLI_NAME_SIZE]);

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

/* The same for an option of a method, under its name with underscores. */
const char *cli_option_value(const cli_call *call, const char *name);

/* The value of such an option that a request has accepted as a count, or else `fallback`. */
size_t cli_option_count(const cli_call *call, const char *name, size_t fallback);

/* The name of the first of these flags that the call has, or NULL. */
const char *cli_first_given(const cli_call *call, const cli_flag *flags);

/* Whether the call has --json or --csv. */
bool cli_for_programs(const cli_call *call);

/* Each value of a flag that may be repeated, and then NULL. `place` starts at 0. */
const char *cli_next_value(const cli_call *call, const char *name, size_t *place);

/* Leaves `value` alone if the flag is absent. */
TP_CHECKED tp_status cli_count(const cli_call *call, const char *name, size_t least, size_t most,
                               size_t *value);

TP_CHECKED tp_status cli_expect_operands(const cli_call *call, size_t least, size_t most);

/* The flag that chooses among the command's methods, and what it calls one of them. */
const char *cli_method_flag(const cli_command *command);
const char *cli_method_name(const tp_method *method);

/* The command's method of that name. */
TP_CHECKED tp_status cli_find_method(const cli_call *call, const char *name,
                                     const tp_method **method);

/* That method with the options that were given. */
TP_CHECKED tp_status cli_request_for(const cli_call *call, const char *name, tp_request **request);

/* The same for the method that the call chooses, or else `fallback`. */
TP_CHECKED tp_status cli_request(const cli_call *call, const char *fallback, tp_request **request);

/* Sets the option that one of the call's settings names. */
TP_CHECKED tp_status cli_apply_setting(const cli_call *call, const cli_setting *setting,
                                       tp_request *request);

/* A context with the precision limit and the progress line set up: fast if `digits` is 0. */
TP_CHECKED tp_status cli_context(const cli_call *call, int digits, tp_context **ctx);

/* Whether there is a file at `relative` from the folder of the running command; gives its path. */
enum { CLI_PATH_SIZE = 8192 };
bool cli_beside_command(const char *relative, char path[CLI_PATH_SIZE]);

/* A line on standard error, with control characters made visible. */
void cli_message(const char *format, ...) TP_PRINTF(1);

/* Takes the progress line away; call it before printing results. */
void cli_clear_progress(void);

/* The same, only if standard output would run into it. */
void cli_clear_progress_for_output(void);

/* Draws the progress line if standard error is a terminal. One thread at a time. */
void cli_show_progress(const char *stage, double fraction);

#endif
