/* Several receiver coils, and the conventional chain with a water reference (Frigo 2004). */
#ifndef TRUEPOLE_COILS_H
#define TRUEPOLE_COILS_H

#include <truepole/options.h>
#include <truepole/result.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

/* Data give the gains only up to a common factor, which sets the scale and phase of the answer. */
typedef enum {
    TP_GAINS_STRONGEST, /* the strongest of the quiet coils has gain 1 */
    TP_GAINS_SUM,       /* the gains sum to 1, as in the thesis */
    TP_GAINS_EQUAL      /* not estimated: all are 1 */
} tp_gain_rule;

typedef struct {
    size_t size;
    size_t noise_start; /* samples from this one on are noise; default: the last eighth */
    tp_gain_rule gains;
} tp_coils_options;
TP_DEFINE_DEFAULTS(tp_coils)

/* Weighted signal averaging. Gives "samples", and the table "coils" with "gain", "noise_variance"
 * and "weight". */
TP_API TP_CHECKED tp_status tp_coils(tp_context *ctx, const tp_signal *const *coils, size_t count,
                                     const tp_coils_options *options, tp_result **result);

/* The text of the thesis and its program listing differ in windows and in how water is scaled. */
typedef enum { TP_PROFILE_LISTING, TP_PROFILE_TEXT } tp_chain_profile;

typedef enum {
    TP_WATER_PROFILE, /* scaled as the profile says, which has no sign */
    TP_WATER_SIGNED,  /* scaled with its sign, for a residue that may be inverted */
    TP_WATER_KEEP     /* not subtracted */
} tp_water_rule;

typedef struct {
    size_t size;
    double stiffness;   /* 1 - p of the smoothing spline; default 1e-4 */
    double coil_cutoff; /* of the strongest reference; default 0.05 */
    double celsius;     /* sets the shift of water, which the chain moves to 0 Hz */
    tp_chain_profile profile;
    tp_water_rule water;
} tp_chain_options;
TP_DEFINE_DEFAULTS(tp_chain)

/* Corrects each coil's phase by its water reference, subtracts scaled water and sums the coils.
 * Gives "samples", "correction" by coil and sample, and the table "coils". */
TP_API TP_CHECKED tp_status tp_chain(tp_context *ctx, const tp_signal *const *coils,
                                     const tp_signal *const *references, size_t count,
                                     const tp_chain_options *options, tp_result **result);

typedef struct {
    size_t size;
    tp_chain_profile profile;
} tp_absorption_options;
TP_DEFINE_DEFAULTS(tp_absorption)

/* Gives "samples" under half a Hann window, and the table "spectrum" of their transform at twice
 * the length, by ascending frequency, with "absorption" and "dispersion". */
TP_API TP_CHECKED tp_status tp_absorption(tp_context *ctx, const tp_signal *signal,
                                          const tp_absorption_options *options, tp_result **result);

TP_END_DECLS
#endif
