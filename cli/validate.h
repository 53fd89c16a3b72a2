/* The parts of `truepole validate`, which `vectors` and `verify` share. */
#ifndef TP_CLI_VALIDATE_H
#define TP_CLI_VALIDATE_H

#include "cli/command.h"

#include <jansson.h>

extern const cli_flag cli_case_flags[];

/* The cases of --vectors, or else of $TRUEPOLE_VECTORS or the folder that came with the command. */
TP_CHECKED tp_status cli_read_vectors(const cli_call *call, json_t **cases);

/* Those of the cases that cli_case_flags and --method choose, and that the precision can decide.
 * `beyond` counts the chosen ones that only single precision cannot. */
TP_CHECKED tp_status cli_choose_cases(const cli_call *call, const json_t *all, json_t *chosen,
                                      size_t *beyond);

bool cli_single_precision(const cli_call *call);

/* Cases from the operand, a table of lines or a scan. `name` gets a name for their file. */
enum { CLI_SUITE_NAME_SIZE = 160 };
TP_CHECKED tp_status cli_make_suite(const cli_call *call, json_t *cases,
                                    char name[CLI_SUITE_NAME_SIZE]);

/* A line of the label, the subject, a colon and the text, made safe for a terminal. */
void cli_print_remark(const char *label, const char *subject, const char *text);

/* `every_failure` lists them all, and not only the first few. */
void cli_print_validation(const json_t *report, bool every_failure);

#endif
