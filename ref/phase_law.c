#include "ref/phase_law.h"

#if __FLINT_RELEASE >= 30000
#include <flint/arb_hypgeom.h>
#else
#include <arb_hypgeom.h>
#endif

void tp_ref_phase_law(arb_t log_pdf, arb_t t, arb_t p, const acb_t u, const acb_t mu, slong prec) {
    TP_ACB(turned);
    TP_ARB(root);
    TP_ARB(sum);
    acb_conj(turned, u);
    acb_mul(turned, turned, mu, prec);
    arb_set(t, acb_realref(turned));
    arb_const_pi(root, prec);
    arb_mul_2exp_si(root, root, 1);
    arb_sqrt(root, root, prec);

    arb_rsqrt_ui(p, 2, prec);
    arb_mul(p, p, t, prec);
    arb_sqr(sum, p, prec);
    arb_neg(sum, sum);
    arb_exp(sum, sum, prec);
    arb_div(sum, sum, root, prec); /* phi */
    arb_neg(p, p);
    arb_hypgeom_erfc(p, p, prec);
    arb_mul_2exp_si(p, p, -1); /* Phi */
    arb_addmul(sum, t, p, prec);
    arb_div(p, p, sum, prec);

    arb_div(log_pdf, sum, root, prec);
    arb_log(log_pdf, log_pdf, prec);
    arb_sqr(sum, acb_imagref(turned), prec);
    arb_mul_2exp_si(sum, sum, -1);
    arb_sub(log_pdf, log_pdf, sum, prec);
}
