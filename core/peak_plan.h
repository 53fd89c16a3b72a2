/* The windows and ratios that the options of `scans` name. They define the method, so both branches
 * search the very same bins. */
#ifndef TP_CORE_PEAK_PLAN_H
#define TP_CORE_PEAK_PLAN_H

#include "core/bootstrap.h"

typedef struct {
    size_t first, width; /* bins first, first + 1, .. modulo the length */
} tp_window;

typedef struct {
    size_t scans; /* of one examination */
    size_t peaks, ratios;
    const char **peak_names, **ratio_names;
    tp_window *windows;
    /* ratios x peaks: how often each height enters. A sum has nothing below. */
    unsigned *above, *below;
    bool *divides; /* by ratio */
} tp_peak_plan;

static inline const tp_signal *tp_scan(const tp_input *input, size_t j) {
    return j == 0 ? input->signal : input->signals[j - 1];
}

/* As scratch. */
TP_CHECKED tp_status tp_peak_plan_make(tp_context *ctx, const tp_input *input,
                                       const tp_scans_options *options, tp_peak_plan *plan);

/* The names of all tables, and where the peaks were read. `bins` holds a row of all scans, of both
 * examinations, for each peak. */
TP_CHECKED tp_status tp_put_peak_labels(tp_context *ctx, const tp_input *input,
                                        const tp_scans_options *options, const tp_peak_plan *plan,
                                        const size_t *bins, tp_result *result);

#endif
