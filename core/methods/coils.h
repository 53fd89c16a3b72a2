#ifndef TP_CORE_METHODS_COILS_H
#define TP_CORE_METHODS_COILS_H

#include "core/input.h"
#include "core/result.h"

#include <truepole/coils.h>
#include <truepole/method.h>

extern const char *const tp_gain_choices[];
#define TP_COIL_OPTIONS(T)                                                                         \
    TP_CHOICE_OPTION(T, gains, tp_gain_choices,                                                    \
                     "coil gains: 1 for the strongest (default), summing to 1, or all 1"),         \
        TP_COUNT_OPTION(T, noise_start, "N", 1, TP_MAX_POINTS,                                     \
                        "a coil's samples from N on are its noise (default: the last eighth)")

static inline size_t tp_coil_count(const tp_input *input) { return input->signal_count + 1; }
static inline const tp_signal *tp_coil(const tp_input *input, size_t i) {
    return i ? input->signals[i - 1] : input->signal;
}

/* Checks the coils, and defaults `noise_start`. A coil is then all zero or has noise. */
TP_CHECKED tp_status tp_prepare_coils(tp_context *ctx, const tp_input *input, size_t *noise_start);

/* The points before the zeros that end all coils. */
size_t tp_coil_points(const tp_input *input);

/* Of the coils with at least half of the best SNR, the first with the most energy. It is chosen in
 * double precision, and only fixes a scale. */
size_t tp_strongest_coil(const tp_input *input, size_t noise_start);

/* Warns if the result's gains, which sum to 1, come from coils that cancel. */
TP_CHECKED tp_status tp_check_gain_sum(tp_context *ctx, const tp_input *input, tp_result *result);

#endif
