#include "verify/study/samples.h"

#include "verify/study/coils.h"
#include "verify/study/exact.h"

#include <truepole/process.h>
#include <truepole/synth.h>

static tp_status add_noise(tp_context *ctx, const tp_signal *clean, const tp_synth_options *noise,
                           tp_signal **signal) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double, samples, 2 * noise->points);
    for (size_t n = 0; n < noise->points; n++)
        tp_noise_pair(noise->seed, noise->stream, n, samples + 2 * n);
    for (size_t i = 0; i < 2 * noise->points; i++)
        samples[i] = tp_signal_samples(clean)[i] + noise->sigma * samples[i];
    return tp_signal_like(ctx, clean, noise->points, samples, signal);
}

static tp_status acquire(tp_context *ctx, const tp_cell *cell, double sigma, size_t trial,
                         tp_signal **signal) {
    const tp_experiment *experiment = cell->group->experiment;
    const tp_synth_options options = {sizeof options, cell->points, sigma, experiment->seed, trial};
    if (!experiment->recorded)
        return tp_synth(ctx, cell->truth, &options, signal);
    TP_OWN_SIGNAL(clean);
    TP_TRY(
        tp_signal_slice(ctx, experiment->recorded, 0, cell->points, sigma > 0 ? &clean : signal));
    return clean ? add_noise(ctx, clean, &options, signal) : TP_OK;
}

tp_status tp_trial_signal(tp_context *ctx, const tp_cell *cell, size_t trial, tp_samples *samples) {
    *samples = (tp_samples){tp_scratch_signals(ctx, 1), 1};
    if (!samples->signals)
        return TP_NO_MEMORY;
    TP_OWN_SIGNAL(acquired);
    TP_OWN_SIGNAL(unrounded);
    TP_TRY(acquire(ctx, cell, cell->sigma, trial, &acquired));
    TP_TRY(
        tp_resize(ctx, acquired, 0, cell->zero_fill, cell->bits ? &unrounded : samples->signals));
    return cell->bits ? tp_round_samples(ctx, unrounded, cell->bits, samples->signals) : TP_OK;
}

tp_status tp_trial_samples(tp_context *ctx, const tp_cell *cell, size_t trial,
                           tp_samples *samples) {
    if (cell->group->experiment->coil_count == 0)
        return tp_trial_signal(ctx, cell, trial, samples);
    TP_OWN_SIGNAL(clean);
    TP_TRY(acquire(ctx, cell, 0, trial, &clean));
    return tp_receive_coils(ctx, cell, clean, trial, samples);
}
