/* What a method is given in a trial. */
#ifndef TP_VERIFY_STUDY_SAMPLES_H
#define TP_VERIFY_STUDY_SAMPLES_H

#include "verify/study/cell.h"

/* The one signal of the group's trial of that number, counted from 0, as if it had no coils. */
TP_CHECKED tp_status tp_trial_signal(tp_context *ctx, const tp_cell *cell, size_t trial,
                                     tp_samples *samples);

/* That signal, or the coils that the method uses. Both results are scratch. */
TP_CHECKED tp_status tp_trial_samples(tp_context *ctx, const tp_cell *cell, size_t trial,
                                      tp_samples *samples);

#endif
