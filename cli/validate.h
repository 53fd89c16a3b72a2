/* The parts of `truepole validate` and `truepole vectors`. */
#ifndef TP_CLI_VALIDATE_H
#define TP_CLI_VALIDATE_H

#include "cli/command.h"

#include <jansson.h>

extern const cli_flag cli_case_flags[];

/* Those of the cases that cli_case_flags and --method choose, and that the precision can decide.
 * `beyond` counts the chosen ones that only single precision cannot. */
TP_CHECKED tp_status cli_choose_cases(const cli_call *call, const json_t *all, json_t *chosen,
                                      size_t *beyond);

bool cli_single_precision(const cli_call *call);

/* Cases from the operand, a table of lines or a scan. `name` gets a name for their file. */
enum { CLI_SUITE_NAME_SIZE = 160 };
TP_CHECKED tp_status cli_make_suite(const cli_call *call, json_t *cases,
                                    char name[CLI_SUITE_NAME_SIZE]);

/* `every_failure` lists them all, and not only the first few. */
void cli_print_validation(const json_t *report, bool every_failure);

#endif
