/* Linear prediction, in the form of core/methods/lpsvd.h. */
#ifndef TP_FAST_LPSVD_H
#define TP_FAST_LPSVD_H

#include "core/methods/lpsvd.h"
#include "fast/accuracy.h"
#include "fast/poles.h"

typedef struct {
    tp_fast_subspace subspace;
    size_t degree;
    double complex *a;                       /* a[k] multiplies z^k */
    double complex *changes[TP_FAST_PROBES]; /* what rounding errors might have added to it */
    bool doubtful_rank; /* a singular value is within rounding of the threshold */
} tp_fast_predictor;

/* The arrays are scratch, here and below. */
TP_CHECKED tp_status tp_fast_predict(tp_context *ctx, const tp_fast_samples *samples,
                                     const tp_lpsvd_options *options, tp_fast_predictor *predictor);

/* The kept singular values after the correction, and the error of what was taken from them. */
TP_CHECKED tp_status tp_fast_correct(tp_context *ctx, const double complex *c,
                                     const tp_fast_hankel *A, const tp_fast_subspace *subspace,
                                     const double complex *v, tp_sv_correction correction,
                                     double *corrected, double *error);

/* Moves the `count` roots that are lines to the front. The result gets any doubts. */
TP_CHECKED tp_status tp_fast_select_roots(tp_context *ctx, const tp_fast_predictor *predictor,
                                          const tp_lpsvd_options *options, tp_fast_pole *roots,
                                          size_t *count, tp_result *result);

/* The angle by which rounding may have turned singular vector m out of the subspace. */
double tp_fast_lp_leaning(const tp_fast_subspace *subspace, size_t m);

typedef struct {
    tp_fast_predictor predictor;
    tp_fast_model model;
    tp_fast_pole *rejected; /* roots, as many as the degree less the model's count */
} tp_fast_lp_fit;

/* Poles and amplitudes. The result gets the engine's report, and loses its digits if rounding may
 * have decided the rank or the choice of roots. */
TP_CHECKED tp_status tp_fast_lp_model(tp_context *ctx, const tp_fast_samples *samples,
                                      const tp_lpsvd_options *options, tp_fast_lp_fit *fit,
                                      tp_result *result);

#endif
