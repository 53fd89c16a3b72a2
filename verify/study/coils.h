/* The coils of a trial, and how a method gets them. Their samples are doubles in either branch. */
#ifndef TP_VERIFY_STUDY_COILS_H
#define TP_VERIFY_STUDY_COILS_H

#include "verify/study/cell.h"

/* Coil i of C is its gain times `clean`, plus the noise of stream C trial + i, as in synth. The
 * result is scratch, and is scaled so that a faultless method would return the true lines. */
TP_CHECKED tp_status tp_receive_coils(tp_context *ctx, const tp_cell *cell, const tp_signal *clean,
                                      size_t trial, tp_samples *samples);

#endif
