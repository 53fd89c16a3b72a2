/* The law of the phase of a complex normal sample. With sigma = 1 and t = snr cos(theta - psi),
 * its density is exp(-snr^2/2)/(2 pi) times the integral of z exp(t z - z^2/2) over z > 0. */
#ifndef TP_FAST_PHASE_LAW_H
#define TP_FAST_PHASE_LAW_H

typedef struct {
    double log_pdf;
    /* Of the magnitude, given the phase: its mean, that less t, and 1 less its variance. */
    double mean, excess, narrowing;
} tp_fast_phase_law;

/* `cosine` and `sine` are those of theta - psi. */
tp_fast_phase_law tp_fast_phase_law_at(double snr, double cosine, double sine);

#endif
