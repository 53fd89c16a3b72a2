#include "verify/study/coils.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <truepole/coils.h>
#include <truepole/synth.h>

typedef struct {
    const tp_cell *cell;
    const tp_signal *clean;
    const tp_plan_coil *coils;
    size_t count;
    size_t stride; /* from a coil's samples to the next's, which leaves room for one more */
    double complex *x;
} reception;

static void draw(const reception *r, size_t trial) {
    const double complex *clean = (const double complex *)tp_signal_samples(r->clean);
    for (size_t i = 0; i < r->count; i++)
        for (size_t n = 0; n < r->cell->points; n++) {
            double w[2];
            tp_noise_pair(r->cell->group->experiment->seed, r->count * trial + i, n, w);
            r->x[i * r->stride + n] = r->coils[i].gain * clean[n] +
                                      r->cell->sigma * r->coils[i].noise * (w[0] + I * w[1]);
        }
}

static tp_status hand_over(tp_context *ctx, const reception *r, size_t i, double complex divisor,
                           size_t points, tp_samples *samples) {
    double complex *x = r->x + i * r->stride;
    for (size_t n = 0; n < points; n++)
        x[n] /= divisor;
    return tp_signal_like(ctx, r->clean, points, (const double *)x,
                          &samples->signals[samples->count++]);
}

/* The sum of conj(g) x/v over that of |g|^2/v, for the variances v. */
static tp_status give_true_sum(tp_context *ctx, const reception *r, tp_samples *samples) {
    double total = 0;
    for (size_t i = 0; i < r->count; i++) {
        const double complex weight =
            conj(r->coils[i].gain) / r->coils[i].noise / r->coils[i].noise;
        total += creal(weight * r->coils[i].gain);
        for (size_t n = 0; n < r->cell->points; n++)
            r->x[n] = (i ? r->x[n] : 0) + weight * r->x[i * r->stride + n];
    }
    return hand_over(ctx, r, 0, total, r->cell->zero_fill, samples);
}

/* Over their gains the coils are matched, and one more sample states the noise of each. A coil
 * without gain would have no weight. */
static tp_status give_matched(tp_context *ctx, const reception *r, tp_samples *samples) {
    const double sigma = r->cell->sigma > 0 ? r->cell->sigma : 1;
    for (size_t i = 0; i < r->count; i++) {
        r->x[i * r->stride + r->cell->zero_fill] = sigma * r->coils[i].noise;
        if (r->coils[i].gain != 0)
            TP_TRY(hand_over(ctx, r, i, r->coils[i].gain, r->stride, samples));
    }
    return TP_OK;
}

static const json_t *option_of(const reception *r, const char *name) {
    const tp_contender *contender = r->cell->group->contender;
    return contender->coil_use == TP_ALL_COILS ? tp_group_option(r->cell->group, name)
                                               : json_object_get(contender->combination.json, name);
}

/* The coil to which the library gives the gain 1. If it finds no gains, the method will say so. */
static tp_status find_strongest(tp_context *ctx, const reception *r, size_t *strongest) {
    TP_SCOPE(ctx);
    tp_samples all = {tp_scratch_signals(ctx, r->count)};
    if (!all.signals)
        return TP_NO_MEMORY;
    for (size_t i = 0; i < r->count; i++)
        TP_TRY(hand_over(ctx, r, i, 1, r->cell->zero_fill, &all));
    const json_t *start = option_of(r, "noise_start");
    tp_coils_options options = tp_coils_defaults();
    options.noise_start = (size_t)(json_is_string(start) ? strtod(json_string_value(start), NULL)
                                                         : json_number_value(start));
    tp_result *result;
    const tp_status status =
        tp_coils(ctx, (const tp_signal *const *)all.signals, r->count, &options, &result);
    *strongest = 0;
    if (status != TP_OK)
        return status == TP_NO_MEMORY ? status : TP_OK;
    const double complex *gains =
        (const double complex *)tp_result_field(result, "coils.gain")->values;
    while (*strongest + 1 < r->count && gains[*strongest] != 1)
        ++*strongest;
    tp_result_free(result);
    return TP_OK;
}

/* Data fix the gains only up to a common factor, which the option "gains" chooses. */
static tp_status true_factor(tp_context *ctx, const reception *r, double complex *factor) {
    const char *rule = json_string_value(option_of(r, "gains"));
    if (!rule || strcmp(rule, "strongest") == 0) {
        size_t strongest;
        TP_TRY(find_strongest(ctx, r, &strongest));
        /* If a coil of noise alone is the strongest, no scale is right. */
        const double complex gain = r->coils[strongest].gain;
        *factor = gain != 0 ? gain : 1;
        return TP_OK;
    }
    double complex sum = 0;
    double size = 0;
    for (size_t i = 0; i < r->count; i++) {
        sum += r->coils[i].gain;
        size += cabs(r->coils[i].gain);
    }
    *factor = strcmp(rule, "sum") == 0 ? sum : 1;
    if (*factor == sum && cabs(sum) < 1e-12 * size)
        return TP_FAIL(ctx, TP_INVALID, "the coils cancel, so their gains cannot sum to 1");
    return TP_OK;
}

tp_status tp_receive_coils(tp_context *ctx, const tp_cell *cell, const tp_signal *clean,
                           size_t trial, tp_samples *samples) {
    const tp_experiment *experiment = cell->group->experiment;
    const tp_contender *contender = cell->group->contender;
    reception r = {cell, clean, experiment->coils, experiment->coil_count, cell->zero_fill + 1};
    if (r.count * cell->zero_fill > TP_MAX_POINTS)
        return TP_FAIL(ctx, TP_LIMIT, "%zu coils of %zu points are over the limit of %zu samples",
                       r.count, cell->zero_fill, (size_t)TP_MAX_POINTS);
    *samples = (tp_samples){tp_scratch_signals(ctx, r.count)};
    if (!samples->signals)
        return TP_NO_MEMORY;
    TP_SCOPE(ctx);
    TP_SCRATCH(ctx, r.x, r.count * r.stride);
    draw(&r, trial);
    if (contender->coil_use == TP_ONE_COIL)
        return hand_over(ctx, &r, contender->coil, r.coils[contender->coil].gain, cell->zero_fill,
                         samples);
    if (contender->knows_coils)
        return (contender->coil_use == TP_ALL_COILS ? give_matched : give_true_sum)(ctx, &r,
                                                                                    samples);
    double complex factor;
    TP_TRY(true_factor(ctx, &r, &factor));
    for (size_t i = 0; i < r.count; i++)
        TP_TRY(hand_over(ctx, &r, i, factor, cell->zero_fill, samples));
    return TP_OK;
}
