/* The table of a least-squares fit, whose noise comes from its residual. */
#ifndef TP_FAST_FITTED_H
#define TP_FAST_FITTED_H

#include "fast/lorentzians.h"

typedef struct {
    tp_line line, sd; /* sd is NaN where there is none */
    double energy;    /* over E|noise|^2 */
    double error;     /* relative, of the pole or the amplitude */
    tp_evidence evidence;
} tp_fast_fitted_line;

typedef struct {
    tp_fast_fitted_line *rows;
    size_t count;
    double sigma, residual_norm; /* in the units of the data */
    tp_noise_source source;
    double bound_error;
    bool bounds, unsettled, unbounded; /* sd is asked for; the fit did not converge; it has no sd */
} tp_fast_table;

/* Converges, and lists the lines in scratch rows. A `sigma` of 0 is estimated. */
TP_CHECKED tp_status tp_fast_tabulate(tp_context *ctx, const tp_fast_samples *samples,
                                      tp_fast_lorentzians *fit, double sigma, bool bounds,
                                      tp_fast_table *table);

/* Sorts the rows, and adds "lines", "sigma", "residual_norm" unless it is NaN, and the digits. */
TP_CHECKED tp_status tp_fast_put_fitted(tp_context *ctx, const tp_signal *signal,
                                        const tp_fast_table *table, tp_result *result);

#endif
