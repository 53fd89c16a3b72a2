/* What one trial contributes to the statistics. */
#ifndef TP_VERIFY_STUDY_RECORD_H
#define TP_VERIFY_STUDY_RECORD_H

#include <truepole/lines.h>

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

void tp_note(tp_record *record, tp_observation observation, double x, double y);
void tp_note_share(tp_record *record, size_t line, const char *subject, const char *name,
                   double part, double whole);
void tp_note_mean(tp_record *record, size_t line, const char *subject, const char *name,
                  double value);

#endif
