#include "verify/study/record.h"

#include <math.h>

void tp_note(tp_record *record, tp_observation observation, double x, double y) {
    record->observations[record->count] = observation;
    record->values[2 * record->count] = isfinite(x) && isfinite(y) ? x : NAN;
    record->values[2 * record->count++ + 1] = isfinite(x) && isfinite(y) ? y : 0;
}

void tp_note_share(tp_record *record, size_t line, const char *subject, const char *name,
                   double part, double whole) {
    tp_note(record, (tp_observation){TP_SHARE, line, subject, name}, whole > 0 ? part : NAN, whole);
}

void tp_note_mean(tp_record *record, size_t line, const char *subject, const char *name,
                  double value) {
    tp_note(record, (tp_observation){TP_MEAN, line, subject, name}, value, 0);
}
