/* Chooses the lines that the data support. */
#ifndef TP_FAST_SEARCH_H
#define TP_FAST_SEARCH_H

#include "fast/support.h"

/* Rates from the Hankel matrix's singular vectors above the noise. */
typedef struct {
    double complex *s;
    size_t count;
    bool crowded; /* even the last one computed is well above it */
} tp_fast_seeds;

/* The array is scratch. */
TP_CHECKED tp_status tp_fast_find_seeds(tp_context *ctx, const tp_fast_samples *samples,
                                        const tp_fast_rules *rules, tp_fast_seeds *seeds);

/* Replaces crowded seeds by more, if the singular values show where the lines end. Lines that fill
 * the spectrum must all be seeded, or those left over would pass for noise that decays. */
TP_CHECKED tp_status tp_fast_widen_seeds(tp_context *ctx, const tp_fast_samples *samples,
                                         const tp_fast_rules *rules, tp_fast_seeds *seeds);

/* `fit` is scratch, and is left close to its minimum. Under TP_LINESHAPE_RULE_AUTO the search is
 * strict, and gives up as `misshapen` when it finds satellites. */
TP_CHECKED tp_status tp_fast_search(tp_context *ctx, const tp_fast_samples *samples,
                                    const tp_fast_rules *rules, const tp_fast_seeds *seeds,
                                    tp_fast_lorentzians *fit, bool *misshapen);

#endif
