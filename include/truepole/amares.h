/* Least-squares fits of the lines of a prior table. See docs/methods/amares.md. */
#ifndef TRUEPOLE_AMARES_H
#define TRUEPOLE_AMARES_H

#include <truepole/options.h>
#include <truepole/prior.h>
#include <truepole/result.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

typedef enum {
    TP_LINESHAPE_TABLE, /* a g that starts at 0 or 1 stays there, and any other is fitted */
    TP_LINESHAPE_VOIGT  /* every g is fitted */
} tp_lineshape;

typedef enum {
    TP_SEARCH_SHIFT, /* finds the shift, phases and amplitudes first, within the bounds */
    TP_SEARCH_ALIGN, /* the same, and moves the table with its bounds by that shift */
    TP_SEARCH_OFF    /* descends from the table's values as they are */
} tp_search;

/* Lists in text have semicolons between their items. */
typedef struct {
    size_t size;
    double sigma; /* noise of each real part; from the residual by default */
    tp_lineshape lineshape;
    tp_search search;
    double max_shift_hz;    /* of the search; default 5% of the spectral width */
    const char *sum;        /* further sums: "ATP=BATP+AATP+GATP" */
    const char *ratio_to;   /* the multiplet or sum that the others are divided by */
    const char *shared;     /* across a series: "phase; PCr.linewidth"; default all but amplitude */
    const char *filter_hz;  /* bands that a FIR filter leaves out: "-30:30" */
    const char *filter_ppm; /* the same as chemical shifts */
    size_t filter_length;   /* default 64, and at most N/4 */
    double filter_db;       /* how far the bands are suppressed; default 80 */
    tp_switch baseline;     /* a penalised spline; off by default */
    double baseline_hz;     /* its stiffness; chosen from the data by default */
} tp_amares_options;
TP_DEFINE_DEFAULTS(tp_amares)

TP_API TP_CHECKED tp_status tp_amares(tp_context *ctx, const tp_signal *signal,
                                      const tp_prior *prior, const tp_amares_options *options,
                                      tp_fit **fit);

/* One fit of `count` signals that are sampled alike. "lines" has a row for each line of each. */
TP_API TP_CHECKED tp_status tp_amares_series(tp_context *ctx, const tp_signal *const *signals,
                                             size_t count, const tp_prior *prior,
                                             const tp_amares_options *options, tp_fit **fit);

/* Real amplitudes with one phase and one shift for the whole table, which is sought over the whole
 * band. The table's dampings and shapes are held. */
TP_API TP_CHECKED tp_status tp_lothgren(tp_context *ctx, const tp_signal *signal,
                                        const tp_prior *prior, const tp_amares_options *options,
                                        tp_fit **fit);

TP_END_DECLS
#endif
