/* The rule that tells genuine lines from spurious poles. Each branch measures; this decides. */
#ifndef TP_CORE_VERDICT_H
#define TP_CORE_VERDICT_H

#include "core/input.h"
#include "core/result.h"

/* A line is genuine if its energy is more than this many times E|noise|^2. */
enum { TP_ENERGY_THRESHOLD = 30 };

/* An estimate of sigma is at least 2^this times the largest sample, so that rounding errors in
 * noise-free data do not pass for lines. */
enum { TP_NOISE_FLOOR_EXPONENT = -40 };

/* A pole is on the unit circle if |ln|z|| is at most 2^this, as an undamped line is when only
 * rounding disturbs it. */
enum { TP_CIRCLE_EXPONENT = -40 };

typedef enum { TP_INSIDE, TP_ON_CIRCLE, TP_OUTSIDE } tp_side;

typedef enum {
    TP_NOISE_GIVEN,
    TP_NOISE_TAIL,
    TP_NOISE_RESIDUAL,
    TP_NOISE_ROUNDING
} tp_noise_source;

typedef struct {
    tp_side side;
    bool strong;   /* above the energy threshold */
    bool unstable; /* missing at a lower order */
} tp_evidence;

bool tp_is_genuine(tp_evidence evidence);

/* How many of the acquired samples, at their end, give the noise estimate. */
size_t tp_noise_tail_length(size_t acquired);

/* The tail overstates the noise while it holds signal. The residual's estimate, from `freedom`
 * complex degrees of freedom, replaces it when smaller in power by this factor, which chance
 * produces less than once in a thousand fits. */
double tp_residual_margin(size_t freedom);

/* Adds the columns "side", "genuine" and "verdict" of "lines", and "noise_source". */
TP_CHECKED tp_status tp_put_verdicts(tp_context *ctx, const tp_signal *signal,
                                     const tp_evidence *evidence, size_t count,
                                     tp_noise_source source, tp_result *result);

#endif
