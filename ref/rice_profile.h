/* The profile of the Rice likelihood. Scale the samples to m2 = 1, and put beta = r/sigma2 and
 * s = sqrt(1 + beta^2). At fixed beta the best sigma2 is 1/(1 + s), and the profile has the slope
 *
 *     h = A - beta sigma2,  A = <z R(beta z)>. */
#ifndef TP_REF_RICE_PROFILE_H
#define TP_REF_RICE_PROFILE_H

#include "ref/rice_law.h"

typedef struct {
    tp_context *ctx;
    const tp_ref_magnitudes *m;
    arb_srcptr sigma2; /* if it is known */
    arb_ptr unit;      /* sqrt(m2) */
    slong prec;
} tp_ref_profile;

/* A and A' of the scaled samples. */
void tp_ref_profile_mean(arb_t A, arb_t slope, const tp_ref_profile *p, const arb_t beta,
                         slong prec);

/* The scaled sigma2, and the derivative of beta sigma2, which is sigma2/s unless sigma2 is known.
 */
void tp_ref_profile_variance(arb_t sigma2, arb_t slope, const tp_ref_profile *p, const arb_t beta,
                             slong prec);

/* A ball inside (low, high) across which h is proved to fall through 0. */
TP_CHECKED tp_status tp_ref_profile_root(const tp_ref_profile *p, const arb_t low, const arb_t high,
                                         arb_t beta);

#endif
