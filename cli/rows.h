/* The answer or the failure of each signal, as the runner prints it. */
#ifndef TP_CLI_ROWS_H
#define TP_CLI_ROWS_H

#include "cli/sheet.h"
#include "cli/stage.h"

typedef struct {
    cli_task task;
    json_t *source; /* "file"; and for a signal, "signal" and any "coordinates" */
    char *text;     /* what task.text got, or the line of JSON */
    size_t length;
    tp_status status;
    char error[TP_MESSAGE_SIZE];
} cli_row;

typedef struct {
    const cli_call *call;
    bool silent;     /* standard output is not for people */
    cli_sheet sheet; /* for the CSV of several signals */
    json_t *report;  /* an entry for each row; NULL without --report */
    size_t printed;
    char last_shown[TP_MESSAGE_SIZE];

    size_t signals, failed_signals, failed_files;
    tp_status status; /* of the first failure: of a file if any failed, otherwise of a signal */
    char error[TP_MESSAGE_SIZE];
} cli_rows;

/* A row for the signal at `at`, or for the file as a whole if `stage` is NULL. Any thread may start
 * and finish a row. A failure's cause is taken from the call's context. */
TP_CHECKED tp_status cli_row_start(cli_row *row, const cli_call *call, const char *path, bool alone,
                                   const cli_stage *stage, const size_t at[TP_AXES]);
void cli_row_finish(cli_row *row, tp_status status);

/* Prints the row and frees what it holds. */
void cli_rows_print(cli_rows *rows, cli_row *row);

/* Prints what had to wait, and sums up the failures in `ctx`. */
TP_CHECKED tp_status cli_rows_end(cli_rows *rows);

#endif
