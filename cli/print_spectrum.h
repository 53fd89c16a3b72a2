/* The results of the command "spectrum", for people. */
#ifndef TP_CLI_PRINT_SPECTRUM_H
#define TP_CLI_PRINT_SPECTRUM_H

#include "cli/print.h"

/* The table that --table names; or else those of the method that are short enough to read. */
void cli_print_spectrum(FILE *stream, const cli_call *call, const tp_result *result);

/* Whether the result has a table or an array of that name. */
bool cli_has_table(const tp_result *result, const char *name);

#endif
