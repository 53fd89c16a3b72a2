#ifndef TP_CORE_METHODS_WATER_REFERENCE_H
#define TP_CORE_METHODS_WATER_REFERENCE_H

#include "core/methods/coils.h"

extern const char *const tp_profile_choices[];
#define TP_PROFILE_OPTION(T)                                                                       \
    TP_CHOICE_OPTION(T, profile, tp_profile_choices,                                               \
                     "follow the program (default) or the text of Frigo (2004)")

/* What a profile makes of N points. Half a Hann window of length K is (1 + cos(2 pi x))/2 while
 * 2n < K, and then 0, at x = (2n + shift)/(2 (K + shift)). */
typedef struct {
    size_t shift;
    size_t peak_bins;   /* the water peak is sought among the first so many */
    size_t window;      /* K for the scaling of water */
    size_t first, last; /* the bins in which that looks for its height */
} tp_chain_rules;

tp_chain_rules tp_chain_rules_of(tp_chain_profile profile, size_t N);

/* For a sample of a reference that has no phase. */
tp_status tp_refuse_zero_reference(tp_context *ctx, size_t coil, size_t sample);

TP_CHECKED tp_status tp_warn_inverted_water(tp_context *ctx, size_t coil, tp_result *result);

/* Sets the shift of water for the temperature, and warns of the text profile's shifted signal. */
TP_CHECKED tp_status tp_finish_chain(tp_context *ctx, const tp_chain_options *options,
                                     tp_result *result);

#endif
