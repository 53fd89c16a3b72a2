/* The few steps of a study that need more digits than a double has. */
#ifndef TP_VERIFY_STUDY_EXACT_H
#define TP_VERIFY_STUDY_EXACT_H

#include "core/context.h"

#include <truepole/result.h>

/* Puts line pair[1] at `separation` above line pair[0], in Hz or in ppm. */
TP_CHECKED tp_status tp_separate_lines(tp_context *ctx, tp_lines *lines, const size_t pair[2],
                                       const char *separation, bool in_ppm);

/* Each part of each sample becomes the nearest number whose significand has `bits` bits. */
TP_CHECKED tp_status tp_round_samples(tp_context *ctx, const tp_signal *signal, size_t bits,
                                      tp_signal **rounded);

/* A parameter of line j of the fit, less that of true line k. Frequencies and phases are wrapped
 * to the nearest alias. */
double tp_parameter_error(const tp_fit *fit, size_t j, const tp_lines *truth, size_t k,
                          tp_parameter parameter);

#endif
