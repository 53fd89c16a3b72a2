/* Maximum likelihood for repeated measurements of one complex value r exp(i psi) in Gaussian noise
 * (Loethgren 2012). sigma2 is the variance of each of the real and imaginary parts.
 *
 * A `column` is one row or column of real or complex numbers, or two real columns: re and im.
 * docs/methods/likelihood.md lists the keys of the results. */
#ifndef TRUEPOLE_LIKELIHOOD_H
#define TRUEPOLE_LIKELIHOOD_H

#include <truepole/array.h>
#include <truepole/options.h>
#include <truepole/result.h>

TP_BEGIN_DECLS

typedef struct {
    size_t size;
    double sigma, sigma2; /* either one, if the noise is known */
    bool rayleigh;        /* r is known to be 0 */
} tp_rice_options;
TP_DEFINE_DEFAULTS(tp_rice)

/* The global maximum over r >= 0 of the Rice likelihood of the magnitudes. */
TP_API TP_CHECKED tp_status tp_rice(tp_context *ctx, const tp_array *column,
                                    const tp_rice_options *options, tp_result **result);

typedef struct {
    size_t size;
    double mu1, mu2, start_sigma2; /* default: the magnitudes' mean, 0, and their variance */
    size_t iterations;             /* default 200 */
} tp_rice_ecm_options;
TP_DEFINE_DEFAULTS(tp_rice_ecm)

/* That many steps of expectation and conditional maximisation for three-parameter Rice. */
TP_API TP_CHECKED tp_status tp_rice_ecm(tp_context *ctx, const tp_array *column,
                                        const tp_rice_ecm_options *options, tp_result **result);

typedef struct {
    size_t size;
    double r, psi;
    double sigma2; /* default 1 */
    bool polar;    /* two real columns are magnitude and angle */
} tp_density_options;
TP_DEFINE_DEFAULTS(tp_density)

/* The density at each sample. Rice, which reads r and sigma2 alone, adds moments and information.
 */
TP_API TP_CHECKED tp_status tp_rice_density(tp_context *ctx, const tp_array *column,
                                            const tp_density_options *options, tp_result **result);
TP_API TP_CHECKED tp_status tp_phase_density(tp_context *ctx, const tp_array *column,
                                             const tp_density_options *options, tp_result **result);

typedef struct {
    size_t size;
    bool polar;          /* two real columns are magnitude and angle */
    tp_switch bootstrap; /* default: on if `resamples` is set */
    size_t resamples;    /* default 10000 */
    size_t seed;
    double confidence; /* default 0.95 */
} tp_phase_magnitude_options;
TP_DEFINE_DEFAULTS(tp_phase_magnitude)

/* "r", "psi" and "sigma2" of complex samples, in closed form. */
TP_API TP_CHECKED tp_status tp_phase_magnitude(tp_context *ctx, const tp_array *column,
                                               const tp_phase_magnitude_options *options,
                                               tp_result **result);

/* "psi" and "snr" from angles in radians, or from the arguments of complex samples. */
TP_API TP_CHECKED tp_status tp_phase_only(tp_context *ctx, const tp_array *column,
                                          tp_result **result);

typedef enum { TP_WINDOW_PPM, TP_WINDOW_HZ, TP_WINDOW_BIN } tp_window_unit;

typedef enum {
    TP_SAMPLE_AVERAGE, /* Method I: the tallest bin of the mean spectrum, in every scan */
    TP_SAMPLE_EACH     /* Method II: each scan's own tallest bin */
} tp_peak_sampling;

typedef struct {
    size_t size;
    const char *peak;  /* "NAME=LO:HI; ...", where NAA, Cr and Cho need no range; default those */
    const char *ratio; /* "A/B; A+B/C; A+B"; default: the first peak over each other */
    tp_window_unit unit;
    tp_peak_sampling sampling;
    bool paired;         /* the second half of the scans is a later examination */
    tp_switch bootstrap; /* default on */
    size_t resamples;    /* default 10000 */
    size_t seed;
    double confidence; /* default 0.95 */
} tp_scans_options;
TP_DEFINE_DEFAULTS(tp_scans)

/* The phase-magnitude model at each peak of repeated scans, and ratios of the heights. */
TP_API TP_CHECKED tp_status tp_scans(tp_context *ctx, const tp_signal *const *scans, size_t count,
                                     const tp_scans_options *options, tp_result **result);

/* Resample number `replicate` of the bootstrap: `count` indices below `count`, the same in both
 * branches and on every machine. */
TP_API void tp_resample(size_t seed, size_t replicate, size_t count, size_t *indices);

TP_END_DECLS
#endif
