#include "fast/choice.h"

#include "fast/dense.h"

#include <math.h>

enum { LAST_SAMPLES = 4, SURGE = 8, HANDED_ON = 12 };

static double mean_power(const double complex *c, size_t count) {
    return pow(tp_fast_norm(count, c), 2) / (double)count;
}

/* A digital filter can wrap the onset of a signal round to its end, where no decaying line fits.
 * This leaves out up to an eighth: twice the stretch that stands out from the eighth before. */
static size_t points_before_surge(const tp_fast_samples *samples) {
    const size_t N = samples->points, eighth = N / 8;
    if (eighth < 4 * LAST_SAMPLES)
        return N;
    const double complex *end = samples->c + N;
    const double usual = mean_power(end - 2 * eighth, eighth);
    size_t m = LAST_SAMPLES;
    if (mean_power(end - m, m) <= SURGE * usual)
        return N;
    while (2 * m < eighth && mean_power(end - 2 * m, m) > usual * (1 + 2 / sqrt((double)m)))
        m *= 2;
    return N - TP_MIN(2 * m, eighth);
}

/* Only a few, since many lines would hide the very noise that they have fitted. */
static tp_status best_lines(tp_context *ctx, const tp_fast_samples *samples,
                            const tp_fast_lorentzians *fit, tp_fast_seeds *seeds) {
    tp_fast_worth *worth;
    TP_SCRATCH(ctx, seeds->s, fit->count);
    TP_TRY(tp_fast_appraise(ctx, samples, fit, &worth));
    for (size_t k = 0; k < fit->count; k++) {
        size_t better = 0;
        for (size_t j = 0; j < fit->count; j++)
            better += worth[j].moved > worth[k].moved;
        if (better < HANDED_ON)
            seeds->s[seeds->count++] = fit->s[k];
    }
    return TP_OK;
}

/* Where the strict search has imitated shapes, the lenient one starts from nothing: seeds would
 * bring back the sets of lines that only together make up a glitch or an echo. */
static tp_status search(tp_context *ctx, tp_fast_samples *samples, tp_fast_rules rules,
                        tp_fast_seeds seeds, tp_fast_lorentzians *fit, bool *lenient) {
    bool misshapen = true, white = false;
    *lenient = rules.lineshape == TP_LINESHAPE_RULE_LENIENT;
    if (!*lenient) {
        TP_TRY(tp_fast_widen_seeds(ctx, samples, &rules, &seeds));
        TP_TRY(tp_fast_search(ctx, samples, &rules, &seeds, fit, &misshapen));
        TP_TRY(tp_fast_residual_is_white(ctx, samples, &rules, fit, &white));
        const bool explained = white || fit->count == rules.max_lines;
        if (rules.lineshape == TP_LINESHAPE_RULE_STRICT || (explained && !misshapen))
            return TP_OK;
    }
    *lenient = true;
    rules.lineshape = TP_LINESHAPE_RULE_LENIENT;
    seeds = (tp_fast_seeds){0};
    if (!misshapen)
        TP_TRY(best_lines(ctx, samples, fit, &seeds));
    samples->points = points_before_surge(samples);
    return tp_fast_search(ctx, samples, &rules, &seeds, fit, &misshapen);
}

tp_status tp_fast_choose_lines(tp_context *ctx, const tp_fast_samples *samples,
                               const tp_fast_rules *rules, const tp_fast_seeds *seeds, bool bounds,
                               tp_fast_choice *choice) {
    tp_fast_samples used = *samples;
    tp_fast_lorentzians fit;
    bool white;
    *choice = (tp_fast_choice){0};
    TP_TRY(search(ctx, &used, *rules, *seeds, &fit, &choice->findings.lenient));
    TP_TRY(tp_fast_tabulate(ctx, &used, &fit, rules->sigma * used.scale, bounds, &choice->table));
    TP_TRY(tp_fast_residual_is_white(ctx, &used, rules, &fit, &white));
    choice->findings.points = used.points;
    choice->findings.coloured = !white;
    choice->findings.full = fit.count == rules->max_lines;
    for (size_t k = 0; k < fit.count; k++)
        choice->table.rows[k].evidence.strong = true;
    return TP_OK;
}
