#include "fast/support.h"

#include <math.h>

/* Two lines overlap, or are close, if their coherence is above these. */
static const double OVERLAP = 0.1, CLOSE = 0.25;

/* The lenient rule leaves this share of a line's energy to its shape. Where that would outweigh the
 * energy of the noise, as with water, it leaves only RESIDUAL_SHARE of that. */
static const double LENIENCE = 0.04, RESIDUAL_SHARE = 0.15;

/* A satellite adds less than this share of the energy around it. */
static const double SHAPE_SHARE = 0.01;

/* It is worth less than BARELY times its price, and lies under a
 * line of HOST times its energy. */
enum { BARELY = 30, HOST = 10 };

/* A cancelling line has so many times the energy that the data show, and that it alone explains.
 * Its amplitude is known to less than 1/sqrt(2 UNCERTAIN). */
enum { CANCELLING = 100, UNCERTAIN = 8 };

static double freedom(const tp_fast_samples *samples, const tp_fast_lorentzians *fit) {
    return (double)(samples->points - 2 * fit->count);
}

double tp_fast_noise_power(const tp_fast_judge *judge, const tp_fast_lorentzians *fit) {
    const tp_fast_rules *rules = judge->rules;
    const double power =
        rules->sigma > 0 ? 2 * pow(rules->sigma, 2) : fit->rss / freedom(judge->samples, fit);
    return fmax(power, 2 * pow(rules->floor, 2));
}

/* Noise alone gains G at one of `places` with a chance of about places G exp(-G). */
static double critical_gain(double places, double chance) {
    const double first = fmax(log(places) - log(chance), 1);
    return first + log(first + log(first));
}

typedef struct {
    double largest; /* the energy of the largest line that overlaps, which is line */
    size_t host;
    double shadow; /* the energy of comparable or larger lines, weighted by nearness */
} neighbourhood;

static neighbourhood look_around(const tp_fast_lorentzians *fit, size_t points, double complex rate,
                                 size_t self) {
    neighbourhood around = {0};
    const double own = self < fit->count ? tp_fast_line_energy(rate, fit->g[self], points) : 0;
    for (size_t k = 0; k < fit->count; k++) {
        if (k == self)
            continue;
        const double energy = tp_fast_line_energy(fit->s[k], fit->g[k], points);
        const double coherence = tp_fast_coherence(rate, fit->s[k], points);
        if (energy > own / 4)
            around.shadow += energy * coherence * (coherence > CLOSE ? 1 : coherence);
        if (coherence > OVERLAP && energy > around.largest) {
            around.largest = energy;
            around.host = k;
        }
    }
    return around;
}

/* A line beside a large one had far fewer places to turn up in than a line on its own. With sigma
 * unknown, the gain in log-likelihood is freedom ln(rss without/rss with). */
double tp_fast_price(const tp_fast_judge *judge, const tp_fast_lorentzians *fit,
                     double complex rate, size_t self) {
    const size_t N = judge->samples->points;
    const neighbourhood around = look_around(fit, N, rate, self);
    const double power = tp_fast_noise_power(judge, fit), spare = freedom(judge->samples, fit);
    const bool lenient = judge->rules->lineshape == TP_LINESHAPE_RULE_LENIENT;
    double gain = critical_gain((double)N / 2, judge->rules->false_alarm);
    if (!lenient && around.largest > 3 * gain * power)
        gain = fmin(gain, critical_gain((double)fit->count, 5 * judge->rules->false_alarm));
    if (judge->rules->sigma == 0)
        gain = spare * (self < fit->count ? expm1(gain / spare) : -expm1(-gain / spare));
    if (!lenient)
        return gain * tp_fast_power_under(&judge->profile, -creal(rate), power);
    /* The misfit of one large line is no noise for the others, and the profile leaves it out. */
    double quiet = power;
    if (judge->rules->sigma == 0 && judge->profile.count > 0)
        quiet = fmin(power, fmax(tp_fast_power_under(&judge->profile, 0, 0),
                                 2 * pow(judge->rules->floor, 2)));
    const double price = gain * tp_fast_power_under(&judge->profile, -creal(rate), quiet);
    const double allowance = LENIENCE * around.shadow;
    return fmax(price, allowance < quiet * spare ? allowance : RESIDUAL_SHARE * quiet * spare);
}

bool tp_fast_cancels(const tp_fast_judge *judge, const tp_fast_lorentzians *fit,
                     const tp_fast_worth *worth) {
    return worth->energy > CANCELLING * fmax(worth->seen, worth->held) &&
           worth->certainty < UNCERTAIN * tp_fast_noise_power(judge, fit);
}

tp_status tp_fast_count_cancelling(tp_context *ctx, const tp_fast_judge *judge,
                                   const tp_fast_lorentzians *fit, size_t *count) {
    TP_SCOPE(ctx);
    tp_fast_worth *worth;
    TP_TRY(tp_fast_appraise(ctx, judge->samples, fit, &worth));
    *count = 0;
    for (size_t k = 0; k < fit->count; k++)
        *count += tp_fast_cancels(judge, fit, &worth[k]);
    return TP_OK;
}

tp_status tp_fast_count_satellites(tp_context *ctx, const tp_fast_judge *judge,
                                   const tp_fast_lorentzians *fit, size_t *count) {
    TP_SCOPE(ctx);
    tp_fast_worth *worth;
    *count = 0;
    TP_TRY(tp_fast_appraise(ctx, judge->samples, fit, &worth));
    for (size_t k = 0; k < fit->count; k++) {
        const neighbourhood around = look_around(fit, judge->samples->points, fit->s[k], k);
        const double price = tp_fast_price(judge, fit, fit->s[k], k);
        *count += worth[k].moved > price && worth[k].moved < BARELY * price &&
                  worth[k].moved < SHAPE_SHARE * around.shadow &&
                  around.largest > HOST * worth[k].energy &&
                  fabs(carg(fit->g[k] * conj(fit->g[around.host]))) > M_PI / 3;
    }
    return TP_OK;
}

tp_status tp_fast_residual_is_white(tp_context *ctx, const tp_fast_samples *samples,
                                    const tp_fast_rules *rules, const tp_fast_lorentzians *fit,
                                    bool *white) {
    const double power = fit->rss / freedom(samples, fit);
    *white = true;
    if (power <= 2 * pow(rules->floor, 2))
        return TP_OK;
    return tp_fast_is_white(ctx, samples, fit->r, power, white);
}
