/* The spectra of a signal, of its fit and of the fit's lines, on one grid. */
#ifndef TP_CLI_REPORT_CURVES_H
#define TP_CLI_REPORT_CURVES_H

#include "cli/report/view.h"

#include <complex.h>

typedef struct {
    tp_context *ctx;
    const tp_signal *signal;
    const tp_fit *fit;
    bool all; /* spurious poles are part of the model */
    size_t bins;
    double *hz, *x, *y;
    double complex *data, *model, *water, *component;
} report_curves;

/* Fills `hz`, `data` and `model`. The arrays are scratch of the call's context, a fast one. */
TP_CHECKED tp_status report_find_curves(const cli_call *call, const tp_signal *signal,
                                        const tp_fit *fit, report_curves *s);

/* Fills `component` with line k. */
TP_CHECKED tp_status report_find_component(const report_curves *s, size_t k);

/* Fills `water` with the lines of the model that the view leaves out, and counts them. */
TP_CHECKED tp_status report_find_water(const report_curves *s, const report_view *view,
                                       size_t *count);

bool report_in_model(const report_curves *s, size_t k);
bool report_has_own_model(const tp_fit *fit);

#endif
