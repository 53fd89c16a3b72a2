#ifndef TP_CORE_METHODS_DIAGNOSTICS_H
#define TP_CORE_METHODS_DIAGNOSTICS_H

#include "core/result.h"

#include <truepole/diagnostics.h>

/* The rows of "tests". The first four are Jarque-Bera tests of the real and imaginary parts of the
 * tail, and of its DFT without bin 0. */
enum { TP_NORMALITY_TESTS = 4, TP_WHITENESS_TEST = 4, TP_CHANNELS_TEST, TP_NOISE_TESTS };

/* The kernel tests input->x alone, for normality, if options->tail is 0. */

/* The columns "name" and "passed", which is NaN for a test that does not apply. */
TP_CHECKED tp_status tp_put_noise_verdicts(tp_context *ctx, const double passed[TP_NOISE_TESTS],
                                           tp_result *result);

#endif
