/* Results for programs and for people. */
#ifndef TP_CLI_PRINT_H
#define TP_CLI_PRINT_H

#include "cli/input.h"
#include "cli/task.h"

typedef struct {
    const char *csv; /* the table or array of the result that --csv prints */
    void (*for_people)(FILE *stream, const cli_call *call, const tp_result *result);
} cli_layout;

/* Prints the result as the flags ask, and its warnings on standard error. */
void cli_print_result(const cli_call *call, const tp_result *result, const cli_layout *layout);

/* The same for the result of one signal among any number. */
void cli_report_result(cli_task *task, const tp_result *result, const cli_layout *layout);

void cli_print_warnings(const tp_result *result);

/* "hsvd, order 3, rows 32: fast branch, about 12 digits" */
void cli_print_heading(FILE *stream, const tp_result *result);

/* One double of a field: its decimal if it has one, or else that many digits. */
void cli_table_entry(cli_table *table, const tp_result *result, const char *key, size_t index,
                     int digits);

/* The table "lines", with --all also those that are not genuine. */
void cli_print_lines(FILE *stream, const cli_call *call, const tp_result *result);

#endif
