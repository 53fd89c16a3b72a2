#ifndef TP_CORE_METHODS_ENVELOPE_H
#define TP_CORE_METHODS_ENVELOPE_H

#include "core/spectrum.h"

typedef struct {
    const tp_signal *signal; /* zero-filled */
    tp_pade_options pade;
    tp_region region;
    bool with_constant; /* the parametric envelope is the whole of FPT(-), and so includes b0 */
} tp_envelope_plan;

TP_CHECKED tp_status tp_envelope_plan_init(tp_context *ctx, const tp_signal *signal,
                                           const tp_envelope_options *options,
                                           tp_envelope_plan *plan);

/* `kept` comes with the lines of the result that lie in the region, and loses those that the
 * options rule out. Adds "lines.kept", and counts them. */
TP_CHECKED tp_status tp_envelope_choose(tp_context *ctx, const tp_envelope_options *options,
                                        bool *kept, size_t *count, tp_result *result);

#endif
