/* Continues a signal beyond either end with the lines that LPSVD finds in it. */
#ifndef TRUEPOLE_EXTRAPOLATE_H
#define TRUEPOLE_EXTRAPOLATE_H

#include <truepole/lpsvd.h>

TP_BEGIN_DECLS

typedef struct {
    size_t size;
    size_t before;  /* samples to put in front; the begin time moves back by as many */
    size_t restore; /* first samples to leave out of the fit, and to replace */
    size_t after;   /* samples to append */
    /* The rest is as in tp_lpsvd_options. */
    size_t order;
    double sv_threshold;
    size_t prediction_order;
    tp_direction direction;
    tp_sv_correction sv_correction;
    tp_root_selection root_selection;
    double rcond;
    tp_engine engine;
} tp_extrapolate_options;
TP_DEFINE_DEFAULTS(tp_extrapolate)

/* The result has the digits and warnings; tp_result_signal with "samples" gives the new signal.
 * Samples that are not restored stay as they are. */
TP_API TP_CHECKED tp_status tp_extrapolate(tp_context *ctx, const tp_signal *signal,
                                           const tp_extrapolate_options *options,
                                           tp_result **result);

TP_END_DECLS
#endif
