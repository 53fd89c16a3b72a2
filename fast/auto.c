#include "core/methods/auto.h"

#include "fast/branch.h"
#include "fast/choice.h"
#include "fast/heights.h"

#include <math.h>

/* A longer signal is fitted in bands if it is crowded with lines that last, or fills the fit. */
enum { LONGEST_WHOLE = 4096, LASTING = 512 };

static bool most_last(const tp_fast_seeds *seeds) {
    size_t lasting = 0;
    for (size_t k = 0; k < seeds->count; k++)
        lasting += -creal(seeds->s[k]) * LASTING < 1;
    return 2 * lasting > seeds->count;
}

static tp_status choose(tp_context *ctx, const tp_signal *signal, const tp_auto_options *options,
                        tp_frequency_range range, tp_fast_choice *choice) {
    const double dt = tp_acquisition_get(signal->acquisition, TP_DWELL_S);
    const bool bounds = options->bounds == TP_ON;
    tp_fast_samples samples;
    tp_fast_seeds seeds = {0};
    TP_TRY(tp_fast_load(ctx, signal, &samples));
    const tp_fast_rules rules = {
        options->max_lines, options->false_alarm, options->sigma / samples.scale,
        ldexp(samples.largest, TP_NOISE_FLOOR_EXPONENT), options->lineshape_rule};
    if (options->bands != TP_ON)
        TP_TRY(tp_fast_find_seeds(ctx, &samples, &rules, &seeds));
    const bool may_split =
        options->bands == TP_AUTO && samples.points > LONGEST_WHOLE && seeds.crowded;
    if (options->bands != TP_ON && !(may_split && most_last(&seeds))) {
        TP_TRY(tp_fast_choose_lines(ctx, &samples, &rules, &seeds, bounds, choice));
        if (!may_split || !choice->findings.full)
            return TP_OK;
    }
    return tp_fast_choose_in_bands(ctx, &samples, &rules, range.low * dt, range.high * dt, bounds,
                                   choice);
}

static tp_status put_heights(tp_context *ctx, const tp_signal *signal, const tp_fast_table *table,
                             tp_result *result) {
    const double dt = tp_acquisition_get(signal->acquisition, TP_DWELL_S);
    const double t0 = tp_acquisition_get(signal->acquisition, TP_BEGIN_TIME_S);
    TP_NEW(ctx, tp_fast_pole, poles, table->count);
    for (size_t k = 0; k < table->count; k++) {
        const tp_line line = table->rows[k].line;
        const double complex rate = 2 * M_PI * I * line.frequency_hz - line.damping_per_s;
        poles[k] =
            (tp_fast_pole){cexp(rate * dt), line.amplitude * cexp(I * line.phase_rad + rate * t0),
                           table->rows[k].error};
    }
    return tp_fast_put_heights(ctx, signal, 1, &(tp_fast_model){poles, table->count}, result);
}

tp_status tp_fast_auto(tp_context *ctx, const tp_input *input, const void *untyped,
                       tp_result *result) {
    const tp_auto_options *options = untyped;
    const tp_signal signal = tp_without_zero_filling(input->signal);
    tp_frequency_range range;
    tp_fast_choice choice;
    TP_TRY(tp_auto_range(ctx, options, signal.acquisition, &range));
    TP_TRY(choose(ctx, &signal, options, range, &choice));

    tp_fast_table *table = &choice.table;
    size_t listed = 0;
    for (size_t k = 0; k < table->count; k++)
        if (tp_in_range(range, table->rows[k].line.frequency_hz))
            table->rows[listed++] = table->rows[k];
    table->count = listed;
    TP_TRY(tp_put_findings(ctx, input->signal, &choice.findings, result));
    TP_TRY(tp_fast_put_fitted(ctx, &signal, table, result));
    return options->heights ? put_heights(ctx, input->signal, table, result) : TP_OK;
}
