/* HSVD: lines from the shift invariance of the Hankel matrix's dominant subspace. */
#ifndef TRUEPOLE_HSVD_H
#define TRUEPOLE_HSVD_H

#include <truepole/options.h>
#include <truepole/result.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

/* How the fast branch finds the subspace. */
typedef enum {
    TP_ENGINE_AUTO,    /* chosen by size */
    TP_ENGINE_DENSE,   /* the whole SVD */
    TP_ENGINE_LANCZOS, /* Lanczos with full reorthogonalisation */
    TP_ENGINE_PRO,     /* with partial reorthogonalisation: HLSVD-PRO */
    TP_ENGINE_IRL,     /* restarted, in a basis of bounded size: HLSVD-IRL */
    TP_ENGINE_HLSVD    /* with no reorthogonalisation; reports "ghost_singular_values" */
} tp_engine;

typedef struct {
    size_t size;
    size_t order; /* required; lowered, with a warning, to the numerical rank */
    size_t rows;  /* default N/2 */
    double rcond; /* singular values below rcond times the largest count as zero */
    double sigma; /* noise of each real part; estimated by default */
    tp_engine engine;
    tp_switch bounds; /* Cramer-Rao bounds of the genuine lines; on by default */
} tp_hsvd_options;
TP_DEFINE_DEFAULTS(tp_hsvd)

TP_API TP_CHECKED tp_status tp_hsvd(tp_context *ctx, const tp_signal *signal,
                                    const tp_hsvd_options *options, tp_fit **fit);

TP_END_DECLS
#endif
