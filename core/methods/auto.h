#ifndef TP_CORE_METHODS_AUTO_H
#define TP_CORE_METHODS_AUTO_H

#include "core/methods/refine.h"

#include <truepole/auto.h>

/* The frequencies that the options ask for, in Hz; all by default. */
typedef struct {
    double low, high;
} tp_frequency_range;

TP_CHECKED tp_status tp_auto_range(tp_context *ctx, const tp_auto_options *options,
                                   const tp_acquisition *acquisition, tp_frequency_range *range);

static inline bool tp_in_range(tp_frequency_range range, double frequency_hz) {
    return frequency_hz >= range.low && frequency_hz <= range.high;
}

/* What the search has to say besides its lines. */
typedef struct {
    size_t points;      /* that were fitted */
    size_t bands;       /* 0 if the signal was fitted whole */
    double broadest_hz; /* the linewidth up to which every band keeps its lines */
    bool lenient;       /* the rule for lines that are not Lorentzian applied */
    bool coloured;      /* the residual is not white */
    bool full;          /* the search stopped at the most lines allowed */
} tp_auto_findings;

/* Adds "points_fitted", "bands", "lenient", "residual_white" and "search_complete", with their
 * warnings. */
TP_CHECKED tp_status tp_put_findings(tp_context *ctx, const tp_signal *signal,
                                     const tp_auto_findings *findings, tp_result *result);

/* Reads them back, but for `broadest_hz`. */
tp_auto_findings tp_findings_of(const tp_fit *fit);

#endif
