/* The parts of a page about a fit. */
#ifndef TP_CLI_REPORT_FIT_H
#define TP_CLI_REPORT_FIT_H

#include "cli/report/line.h"
#include "cli/report/view.h"

/* A paragraph on the method, its options and its digits; and one on the signal. */
void report_heading(FILE *page, const tp_result *result);
void report_acquisition(FILE *page, const tp_signal *signal);

/* Data, model, residual and components. The call's context is a fast one. */
TP_CHECKED tp_status report_spectra(FILE *page, const cli_call *call, const tp_signal *signal,
                                    const tp_fit *fit);

/* Poles and zeros, around the unit circle and along it. */
void report_poles(FILE *page, const tp_acquisition *acquisition, const tp_fit *fit);

/* Both of those, and the tables of lines. */
TP_CHECKED tp_status report_fit_in_full(FILE *page, const cli_call *call, const tp_signal *signal,
                                        const tp_fit *fit);

#endif
