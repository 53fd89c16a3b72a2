/* Linear prediction: LPSVD (Kumaresan and Tufts 1982, Ho 1991) and its classical forerunners. */
#ifndef TRUEPOLE_LPSVD_H
#define TRUEPOLE_LPSVD_H

#include <truepole/hsvd.h>

TP_BEGIN_DECLS

typedef enum { TP_LP_SVD, TP_LP_PRONY, TP_LP_PISARENKO, TP_LP_MINIMUM_NORM } tp_lp_variant;

typedef enum { TP_DIRECTION_AUTO, TP_BACKWARD, TP_FORWARD } tp_direction;

/* Lowers each kept singular value by the mean of the others, or its square by their mean square. */
typedef enum { TP_CORRECTION_NONE, TP_CORRECTION_MEAN, TP_CORRECTION_POWER } tp_sv_correction;

typedef enum {
    TP_SELECTION_AUTO,    /* circle backwards, largest forwards, subspace for minimum norm */
    TP_SELECTION_CIRCLE,  /* all roots on or outside the unit circle; backwards only */
    TP_SELECTION_LARGEST, /* as many roots as the rank, by modulus */
    TP_SELECTION_SUBSPACE /* as many, by how near their powers lie to the dominant subspace */
} tp_root_selection;

typedef struct {
    size_t size;
    tp_lp_variant variant;
    size_t order;            /* the rank; lowered, with a warning, to the numerical rank */
    double sv_threshold;     /* or: keep those above this, and at most `order` if given */
    size_t prediction_order; /* default N/2, within limits; the order for Prony and Pisarenko */
    tp_direction direction;  /* default backward for LPSVD; the others go forward */
    tp_sv_correction sv_correction;
    tp_root_selection root_selection;
    double rcond; /* singular values below rcond times the largest count as zero */
    tp_engine engine;
    double sigma;     /* noise of each real part; estimated by default */
    tp_switch bounds; /* Cramer-Rao bounds of the genuine lines; on by default */
    bool polynomial;  /* also return "coefficients" and "rejected_roots" */
} tp_lpsvd_options;
TP_DEFINE_DEFAULTS(tp_lpsvd)

/* With selection by the circle the fit may have more or fewer lines than the rank, or none. */
TP_API TP_CHECKED tp_status tp_lpsvd(tp_context *ctx, const tp_signal *signal,
                                     const tp_lpsvd_options *options, tp_fit **fit);

typedef struct {
    size_t size;
    size_t points; /* required */
    double sigma;  /* required: of the real and of the imaginary part of the noise, each */
    size_t prediction_order; /* default as in tp_lpsvd */
} tp_lpsvd_variance_options;
TP_DEFINE_DEFAULTS(tp_lpsvd_variance)

/* The scatter, to first order in the noise, of backward LPSVD at the true rank and with no
 * correction. Returns the lines in the order given, with the "sd" of frequency and damping. */
TP_API TP_CHECKED tp_status tp_lpsvd_variance(tp_context *ctx, const tp_lines *lines,
                                              const tp_lpsvd_variance_options *options,
                                              tp_fit **fit);

TP_END_DECLS
#endif
