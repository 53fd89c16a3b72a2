/* What --help prints. */
#ifndef TP_CLI_HELP_H
#define TP_CLI_HELP_H

#include "cli/command.h"

void cli_print_overview(const cli_command *const *commands, size_t count);

/* The options of the method that the arguments choose, or else those of the command. */
TP_CHECKED tp_status cli_print_help(cli_call *call, int count, char **arguments);

#endif
