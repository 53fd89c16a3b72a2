/* Spectra from the fast Pade transform, and its procedures over a range of orders.
 *
 * A region is given by `ppm_range` and `hz_range`, as "LO:HI" or "LO:HI; LO:HI"; with neither it is
 * the whole spectrum. `orders` is "FIRST:LAST" or "FIRST:LAST:STEP". `zero_fill` pads the signal to
 * that many points. Members that tp_pade_options has too mean the same here. */
#ifndef TRUEPOLE_SPECTRUM_H
#define TRUEPOLE_SPECTRUM_H

#include <truepole/pade.h>

TP_BEGIN_DECLS

typedef enum { TP_POLES_ALL, TP_POLES_DAMPED, TP_POLES_GENUINE } tp_pole_choice;

typedef struct {
    size_t size;
    size_t order;
    tp_pade_variant variant;
    tp_solver solver;
    size_t rank;
    double rcond, sigma;
    size_t zero_fill;
    size_t bins; /* frequencies of the spectrum; by default as many as points */
    const char *ppm_range, *hz_range;
    tp_pole_choice poles; /* which of those in the region make the parametric envelopes */
    tp_switch stability;
    bool components; /* also give each kept pole's own spectrum */
} tp_envelope_options;
TP_DEFINE_DEFAULTS(tp_envelope)

/* A Pade fit with peak heights, and the table "spectrum": the DFT beside the envelopes. */
TP_API TP_CHECKED tp_status tp_envelope(tp_context *ctx, const tp_signal *signal,
                                        const tp_envelope_options *options, tp_result **result);

typedef struct {
    size_t size;
    size_t zero_fill;
    const char *ppm_range, *hz_range;
} tp_box_window_options;
TP_DEFINE_DEFAULTS(tp_box_window)

/* "samples" is the signal whose DFT is zero outside the region. */
TP_API TP_CHECKED tp_status tp_box_window(tp_context *ctx, const tp_signal *signal,
                                          const tp_box_window_options *options, tp_result **result);

typedef enum {
    TP_AVERAGING_FINITE, /* damped poles, each as a record of the signal's length */
    TP_AVERAGING_LITERAL /* as published, which has no fixed point */
} tp_averaging_mode;

typedef struct {
    size_t size;
    const char *orders;
    size_t passes; /* default 1 */
    size_t zero_fill;
    const char *ppm_range, *hz_range;
    tp_averaging_mode mode;
} tp_averaging_options;
TP_DEFINE_DEFAULTS(tp_averaging)

/* Averages the parametric envelopes of square FPT(+) over the orders; "samples" is its signal. */
TP_API TP_CHECKED tp_status tp_averaging(tp_context *ctx, const tp_signal *signal,
                                         const tp_averaging_options *options, tp_result **result);

typedef struct {
    size_t size;
    const char *orders;
    tp_pade_variant variant;
    tp_solver solver;
    size_t rank;
    double rcond;
    size_t zero_fill;
} tp_stability_options;
TP_DEFINE_DEFAULTS(tp_stability)

/* "poles" lists those of every order, and "lines" the mean and spread of the stable ones. */
TP_API TP_CHECKED tp_status tp_stability(tp_context *ctx, const tp_signal *signal,
                                         const tp_stability_options *options, tp_result **result);

typedef struct {
    size_t size;
    size_t order;
    tp_solver solver;
    size_t rank;
    double rcond;
    size_t after; /* samples to append; by default as many as there are */
} tp_continuation_options;
TP_DEFINE_DEFAULTS(tp_continuation)

/* "samples" is the signal, continued by the recurrence of FPT(-). */
TP_API TP_CHECKED tp_status tp_continuation(tp_context *ctx, const tp_signal *signal,
                                            const tp_continuation_options *options,
                                            tp_result **result);

typedef struct {
    size_t size;
    size_t order;     /* K, for the type (K - 1, K) */
    const char *type; /* or "M:N", the degrees of the numerator and the denominator */
    double tolerance; /* relative to the norm of the samples; default 1e-14 */
    double sigma;
    size_t bins;
    tp_switch bounds;
    bool envelope; /* give the table "spectrum" in place of "lines" */
} tp_robust_pade_options;
TP_DEFINE_DEFAULTS(tp_robust_pade)

/* Pade approximation in 1/z whose degrees an SVD lowers (Gonnet, Guettel and Trefethen 2013). */
TP_API TP_CHECKED tp_status tp_robust_pade(tp_context *ctx, const tp_signal *signal,
                                           const tp_robust_pade_options *options,
                                           tp_result **result);

TP_END_DECLS
#endif
