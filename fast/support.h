/* When the data support a line. */
#ifndef TP_FAST_SUPPORT_H
#define TP_FAST_SUPPORT_H

#include "fast/scores.h"
#include "fast/whiteness.h"

#include <truepole/auto.h>

typedef struct {
    size_t max_lines;
    double false_alarm;
    double sigma; /* of the scaled samples; 0 if unknown */
    double floor; /* a sigma below which the samples hold only rounding */
    tp_lineshape_rule lineshape;
} tp_fast_rules;

typedef struct {
    const tp_fast_samples *samples;
    const tp_fast_rules *rules;
    tp_fast_profile profile; /* of the latest residual */
} tp_fast_judge;

/* E|noise|^2 */
double tp_fast_noise_power(const tp_fast_judge *judge, const tp_fast_lorentzians *fit);

/* The least fall of the rss that earns a line of that rate its place in `fit`, where it is line
 * `self` or, with `self` past the end, not yet a member. */
double tp_fast_price(const tp_fast_judge *judge, const tp_fast_lorentzians *fit,
                     double complex rate, size_t self);

/* Whether a line is far larger than the data there, cancelled by others, and of unknown size. */
bool tp_fast_cancels(const tp_fast_judge *judge, const tp_fast_lorentzians *fit,
                     const tp_fast_worth *worth);
TP_CHECKED tp_status tp_fast_count_cancelling(tp_context *ctx, const tp_fast_judge *judge,
                                              const tp_fast_lorentzians *fit, size_t *count);

/* Barely supported lines that lie under far larger ones, out of phase with them. That is
 * how Lorentzians imitate another shape. */
TP_CHECKED tp_status tp_fast_count_satellites(tp_context *ctx, const tp_fast_judge *judge,
                                              const tp_fast_lorentzians *fit, size_t *count);

/* A residual at the level of rounding counts as white. */
TP_CHECKED tp_status tp_fast_residual_is_white(tp_context *ctx, const tp_fast_samples *samples,
                                               const tp_fast_rules *rules,
                                               const tp_fast_lorentzians *fit, bool *white);

#endif
