/* The parts of the command study. */
#ifndef TP_CLI_STUDY_H
#define TP_CLI_STUDY_H

#include "cli/command.h"
#include "verify/study/run.h"

/* Joins the other ranks if a launcher started several. Otherwise `ranks` has a size of 1, and the
 * rank that the launcher gave: a process with a rank above 0 has nothing to do. */
void cli_join_ranks(tp_ranks *ranks);

/* Says which methods went without an answer, and which watched keys no result had. */
void cli_warn_of_study(const tp_plan *plan, const json_t *rows);

/* The main figures of a summary's rows, as a table for each experiment. */
void cli_print_study(const tp_plan *plan, const json_t *rows);

#endif
