/* The law of the phase of a complex normal sample. */
#ifndef TP_REF_PHASE_LAW_H
#define TP_REF_PHASE_LAW_H

#include "ref/column.h"

/* For the direction u = exp(i theta), and mu = exp(i psi) r/sigma. With t = Re(mu conj u):
 *
 *     f = exp(-(|mu|^2 - t^2)/2) (phi(t) + t Phi(t))/sqrt(2 pi),  p = Phi/(phi + t Phi) */
void tp_ref_phase_law(arb_t log_pdf, arb_t t, arb_t p, const acb_t u, const acb_t mu, slong prec);

#endif
