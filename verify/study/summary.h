/* The rows of summary.csv and trials.csv. */
#ifndef TP_VERIFY_STUDY_SUMMARY_H
#define TP_VERIFY_STUDY_SUMMARY_H

#include "verify/study/cell.h"
#include "verify/study/record.h"
#include "verify/study/tally.h"

typedef struct {
    FILE *stream;
    const tp_plan *plan;
    void (*write_text)(FILE *stream, const char *text); /* as one cell of CSV */
} tp_sheet;

void tp_summary_header(const tp_sheet *sheet);
void tp_trials_header(const tp_sheet *sheet);

/* `tallies` are in step with the observations of `layout`. */
TP_CHECKED tp_status tp_summary_rows(tp_context *ctx, const tp_sheet *sheet, const tp_cell *cell,
                                     const tp_record *layout, const tp_tally *tallies);
void tp_trial_rows(const tp_sheet *sheet, const tp_cell *cell, size_t trial,
                   const tp_record *layout, const double *values);

/* FOLDER/summary.csv as an array of objects under its header's keys, with null for an empty cell.
 * Values, intervals and counts are numbers, and so is each value of an axis that is one. */
TP_CHECKED tp_status tp_summary_read(tp_context *ctx, const char *folder, json_t **rows);

#endif
