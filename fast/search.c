/* A line stays if the log-likelihood that it adds, with all lines refitted, passes a threshold.
 * The search adds and drops lines by that one test until neither is possible. */
#include "fast/search.h"

#include <math.h>
#include <string.h>

enum { ROUNDS = 4, FAILED_TRIALS = 3, TRIAL_STEPS = 30, SETTLING_STEPS = 100 };

/* So many satellites show shapes that are not Lorentzian. Crowded true lines can give three. */
enum { SATELLITES = 5 };

/* First-order scores may be off by this factor. */
static const double DOUBT = 2.5;

/* Lines are added together if their coherence is below the first of these, and a candidate above
 * the second is the same as one that failed. */
static const double APART = 0.025, ALIKE = 0.6;

typedef struct {
    tp_fast_judge judge;
    size_t room;
    tp_fast_lorentzians fit, trial;
    bool misshapen; /* a strict search has met lines that are not Lorentzian, and stops */
} search;

static tp_status descend(tp_context *ctx, const search *s, tp_fast_lorentzians *fit, size_t steps) {
    /* The noise may turn out far lower than it seemed before the descent. */
    double power = tp_fast_noise_power(&s->judge, &s->fit);
    for (;;) {
        TP_TRY(tp_fast_project_lorentzians(ctx, s->judge.samples, 0.02 * power, steps, fit));
        if (!(tp_fast_noise_power(&s->judge, fit) < power / 2))
            return TP_OK;
        power = tp_fast_noise_power(&s->judge, fit);
    }
}

static tp_status accept(tp_context *ctx, search *s) {
    const tp_fast_lorentzians old = s->fit;
    s->fit = s->trial;
    s->trial = old;
    TP_TRY(tp_progress(ctx, "choosing lines", (double)s->fit.count / (double)s->room));
    return tp_fast_noise_profile(ctx, s->fit.r, s->judge.samples->points, &s->judge.profile);
}

/* The trial starts as the fit without line `dropped`, if there is such a line. */
static void begin_trial(search *s, size_t dropped) {
    s->trial.count = 0;
    for (size_t k = 0; k < s->fit.count; k++)
        if (k != dropped)
            s->trial.s[s->trial.count++] = s->fit.s[k];
}

static bool overlaps_any(const search *s, double complex rate, const double complex *others,
                         size_t count, double coherence) {
    for (size_t k = 0; k < count; k++)
        if (tp_fast_coherence(rate, others[k], s->judge.samples->points) > coherence)
            return true;
    return false;
}

/* Takes a trial that has `*added` lines, unless more of its lines cancel than before. */
static tp_status accept_if_sound(tp_context *ctx, search *s, bool *added) {
    size_t before, after = 0;
    if (*added)
        TP_TRY(tp_fast_count_cancelling(ctx, &s->judge, &s->trial, &after));
    if (after > 0) {
        TP_TRY(tp_fast_count_cancelling(ctx, &s->judge, &s->fit, &before));
        *added = after <= before;
    }
    return *added ? accept(ctx, s) : TP_OK;
}

/* Adds at once the candidates that are beyond doubt and apart from each other. */
static tp_status add_several(tp_context *ctx, search *s, const tp_fast_candidate *list,
                             size_t count, bool *added) {
    const size_t K = s->fit.count;
    tp_fast_lorentzians *trial = &s->trial;
    double total = 0;
    begin_trial(s, K);
    for (size_t i = 0; i < count && trial->count < s->room && list[i].fall > list[0].fall / 30;
         i++) {
        if (overlaps_any(s, list[i].s, trial->s + K, trial->count - K, APART))
            continue;
        const double cost = tp_fast_price(&s->judge, &s->fit, list[i].s, K);
        if (list[i].fall > 1.5 * cost) {
            trial->s[trial->count++] = list[i].s;
            total += cost;
        }
    }
    if (trial->count < K + 2)
        return TP_OK;
    TP_TRY(descend(ctx, s, trial, TRIAL_STEPS));
    *added = s->fit.rss - trial->rss > total;
    return accept_if_sound(ctx, s, added);
}

static tp_status add_one(tp_context *ctx, search *s, const tp_fast_candidate *list, size_t count,
                         bool *added) {
    const size_t K = s->fit.count;
    tp_fast_lorentzians *trial = &s->trial;
    double complex failed[FAILED_TRIALS];
    for (size_t i = 0, failures = 0; i < count && failures < FAILED_TRIALS; i++) {
        if (overlaps_any(s, list[i].s, failed, failures, ALIKE) ||
            list[i].fall * DOUBT < tp_fast_price(&s->judge, &s->fit, list[i].s, K))
            continue;
        begin_trial(s, K);
        trial->s[trial->count++] = list[i].s;
        TP_TRY(descend(ctx, s, trial, TRIAL_STEPS));
        *added = trial->rss < s->fit.rss &&
                 s->fit.rss - trial->rss > tp_fast_price(&s->judge, trial, trial->s[K], K);
        TP_TRY(accept_if_sound(ctx, s, added));
        if (*added)
            break;
        failed[failures++] = list[i].s;
    }
    return TP_OK;
}

static tp_status check_shapes(tp_context *ctx, search *s) {
    if (s->judge.rules->lineshape != TP_LINESHAPE_RULE_AUTO)
        return TP_OK;
    size_t satellites;
    TP_TRY(tp_fast_count_satellites(ctx, &s->judge, &s->fit, &satellites));
    s->misshapen |= satellites >= SATELLITES;
    return TP_OK;
}

static tp_status grow(tp_context *ctx, search *s, bool *changed) {
    *changed = false;
    for (bool added = true; added && s->fit.count < s->room; *changed |= added) {
        TP_SCOPE(ctx);
        tp_fast_candidate *list;
        size_t count;
        const double least = fmin(3 * tp_fast_noise_power(&s->judge, &s->fit), s->fit.rss / 4);
        TP_TRY(check_shapes(ctx, s));
        if (s->misshapen || s->fit.rss < 2 * pow(s->judge.rules->floor, 2))
            break;
        added = false;
        TP_TRY(tp_fast_candidates(ctx, s->judge.samples, &s->fit, least, &list, &count));
        TP_TRY(add_several(ctx, s, list, count, &added));
        if (!added)
            TP_TRY(add_one(ctx, s, list, count, &added));
    }
    return TP_OK;
}

/* Drops the line that is worth least, if it is not worth its price. Unless `thorough`, only one
 * that is not even with the other rates held. Lines that are `kept` are not tried again. */
static tp_status drop_one(tp_context *ctx, search *s, bool thorough, bool *kept, bool *dropped) {
    TP_SCOPE(ctx);
    const size_t K = s->fit.count;
    tp_fast_worth *worth;
    TP_NEW(ctx, double, price, K);
    TP_NEW(ctx, double, merit, K);
    TP_TRY(tp_fast_appraise(ctx, s->judge.samples, &s->fit, &worth));
    for (size_t k = 0; k < K; k++) {
        const bool cancels = thorough && tp_fast_cancels(&s->judge, &s->fit, &worth[k]);
        price[k] = cancels ? 1e9 * s->fit.rss : tp_fast_price(&s->judge, &s->fit, s->fit.s[k], k);
        merit[k] = (thorough ? worth[k].moved / DOUBT : worth[k].held * 2) / price[k];
        kept[k] &= !cancels;
    }
    for (*dropped = false; !*dropped;) {
        size_t worst = K;
        for (size_t k = 0; k < K; k++)
            if (!kept[k] && merit[k] < (worst == K ? 1 : merit[worst]))
                worst = k;
        if (worst == K)
            return TP_OK;
        begin_trial(s, worst);
        TP_TRY(descend(ctx, s, &s->trial, thorough ? TRIAL_STEPS : 1));
        *dropped = s->trial.rss - s->fit.rss < price[worst];
        kept[worst] = true;
        if (*dropped)
            memmove(kept + worst, kept + worst + 1, (K - 1 - worst) * sizeof *kept);
    }
    return accept(ctx, s);
}

static tp_status prune(tp_context *ctx, search *s, bool thorough, bool *changed) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, bool, kept, s->fit.count);
    *changed = false;
    for (bool dropped = true; dropped && s->fit.count > 0; *changed |= dropped)
        TP_TRY(drop_one(ctx, s, thorough, kept, &dropped));
    return TP_OK;
}

static tp_status settle(tp_context *ctx, search *s) {
    begin_trial(s, s->fit.count);
    TP_TRY(descend(ctx, s, &s->trial, SETTLING_STEPS));
    if (s->trial.rss <= s->fit.rss)
        TP_TRY(accept(ctx, s));
    return check_shapes(ctx, s);
}

static tp_status search_from(tp_context *ctx, search *s, const tp_fast_seeds *seeds) {
    const int rounds = s->judge.rules->lineshape == TP_LINESHAPE_RULE_LENIENT ? 1 : ROUNDS;
    bool changed;
    TP_TRY(accept(ctx, s));
    for (s->trial.count = 0; s->trial.count < TP_MIN(seeds->count, s->room); s->trial.count++)
        s->trial.s[s->trial.count] = seeds->s[s->trial.count];
    TP_TRY(descend(ctx, s, &s->trial, 2));
    if (isfinite(s->trial.rss))
        TP_TRY(accept(ctx, s));
    TP_TRY(prune(ctx, s, false, &changed));
    for (int round = 0; !s->misshapen; round++) {
        TP_TRY(settle(ctx, s));
        if (s->misshapen)
            break;
        TP_TRY(prune(ctx, s, true, &changed));
        if (round == rounds || (round > 0 && !changed))
            break;
        TP_TRY(grow(ctx, s, &changed));
        if (!changed)
            break;
    }
    return TP_OK;
}

tp_status tp_fast_search(tp_context *ctx, const tp_fast_samples *samples,
                         const tp_fast_rules *rules, const tp_fast_seeds *seeds,
                         tp_fast_lorentzians *fit, bool *misshapen) {
    search s = {{samples, rules}, TP_MIN(rules->max_lines, (samples->points - 1) / 2)};
    TP_TRY(tp_fast_lorentzians_init(ctx, samples, s.room, &s.fit));
    TP_TRY(tp_fast_lorentzians_init(ctx, samples, s.room, &s.trial));
    TP_TRY(search_from(ctx, &s, seeds));
    TP_TRY(check_shapes(ctx, &s));
    *fit = s.fit;
    *misshapen = s.misshapen;
    return TP_OK;
}
