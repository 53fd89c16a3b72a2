/* Runs a trial and fills its record. */
#ifndef TP_VERIFY_STUDY_OBSERVE_H
#define TP_VERIFY_STUDY_OBSERVE_H

#include "verify/study/cell.h"
#include "verify/study/record.h"

/* The record of a trial with no answer, as scratch: it shows what the others hold. */
TP_CHECKED tp_status tp_record_blank(tp_context *ctx, const tp_cell *cell, tp_record *record);

/* Runs the group's trial of that number. A method that finds no answer is an outcome, not a
 * failure. The record is scratch. */
TP_CHECKED tp_status tp_run_trial(tp_context *ctx, const tp_cell *cell, size_t trial,
                                  tp_record *record);

#endif
