/* What one trial contributes to the statistics: its record. */
#ifndef TP_VERIFY_STUDY_OBSERVE_H
#define TP_VERIFY_STUDY_OBSERVE_H

#include "verify/study/match.h"

typedef enum {
    TP_SHARE, /* x things out of y */
    TP_MEAN,  /* a value x */
    TP_ERROR  /* the error x of a line's parameter; y is its square */
} tp_observation_kind;

typedef struct {
    tp_observation_kind kind;
    size_t line;         /* from 1; 0 for the fit as a whole */
    const char *subject; /* a parameter, a rule, "poles" or "zeros"; may be empty */
    const char *name;
    tp_parameter parameter; /* of an error */
} tp_observation;

/* Every trial of an experiment makes the same observations in the same order, which checkpoints
 * rely on. Where one does not apply, its x is NaN. */
typedef struct {
    size_t count;
    tp_observation *observations;
    double *values; /* x, y pairs */
} tp_record;

/* The record of a trial with no answer, as scratch: it shows what the others hold. */
TP_CHECKED tp_status tp_record_blank(tp_context *ctx, const tp_cell *cell, tp_record *record);

/* Runs the group's trial of that number. A method that finds no answer is an outcome, not a
 * failure. The record is scratch. */
TP_CHECKED tp_status tp_run_trial(tp_context *ctx, const tp_cell *cell, size_t trial,
                                  tp_record *record);

void tp_note_share(tp_record *record, size_t line, const char *subject, const char *name,
                   double part, double whole);
void tp_note_mean(tp_record *record, size_t line, const char *subject, const char *name,
                  double value);

/* The poles that are no true line, and the zeros nearest to them. The fit may be NULL. */
TP_CHECKED tp_status tp_observe_spurious(tp_context *ctx, const tp_cell *cell,
                                         const tp_distances *distances, tp_record *record);

#endif
