#include "core/methods/coils.h"

#include "core/checks.h"
#include "core/method.h"

#include <complex.h>
#include <math.h>

enum { MOST_COILS = 1024 };

const char *const tp_gain_choices[] = {"strongest", "sum", "equal", NULL};

static const tp_option OPTIONS[] = {TP_COIL_OPTIONS(tp_coils_options), {0}};

size_t tp_coil_points(const tp_input *input) {
    size_t points = 0;
    for (size_t i = 0; i < tp_coil_count(input); i++)
        points = TP_MAX(points, tp_acquired_points(tp_coil(input, i)));
    return points;
}

static const double complex *samples_of(const tp_input *input, size_t i) {
    return (const double complex *)tp_coil(input, i)->samples.values;
}

static double rms_of(const tp_input *input, size_t i, size_t first, size_t end) {
    double norm = 0;
    for (size_t n = first; n < end; n++)
        norm = hypot(norm, cabs(samples_of(input, i)[n]));
    return norm / sqrt((double)(end - first));
}

/* A coil's power over that of its noise is 1 + SNR. The last factor lets rounding break no tie. */
size_t tp_strongest_coil(const tp_input *input, size_t noise_start) {
    const size_t points = tp_coil_points(input);
    double size[MOST_COILS], contrast[MOST_COILS], best = 0, largest = 0;
    for (size_t i = 0; i < tp_coil_count(input); i++) {
        size[i] = rms_of(input, i, 0, points);
        contrast[i] = size[i] > 0 ? size[i] / rms_of(input, i, noise_start, points) : 0;
        best = fmax(best, contrast[i]);
    }
    const double least = fmin(best, hypot(1, best) * M_SQRT1_2) * 0.999;
    size_t strongest = 0;
    for (size_t i = 0; i < tp_coil_count(input); i++)
        if (contrast[i] >= least && size[i] > largest) {
            largest = size[i];
            strongest = i;
        }
    return strongest;
}

/* Gains that sum to 1 are large if the true ones nearly cancel. If the sum is lost in the noise,
 * the estimate misses the signal: the beam along it then holds clearly less than the coils do along
 * that beam. */
tp_status tp_check_gain_sum(tp_context *ctx, const tp_input *input, tp_result *result) {
    const double complex *g = (const double complex *)tp_result_field(result, "coils.gain")->values;
    const size_t C = tp_coil_count(input), N = input->signal->points;
    TP_NEW(ctx, double complex, beam, N);
    double length = 0, held = 0, there = 0;
    for (size_t i = 0; i < C; i++)
        length = hypot(length, cabs(g[i]));
    for (size_t n = 0; n < N; n++) {
        for (size_t i = 0; i < C; i++)
            beam[n] += conj(g[i]) / length * samples_of(input, i)[n];
        held = hypot(held, cabs(beam[n]));
    }
    for (size_t i = 0; i < C; i++) {
        double complex along = 0;
        for (size_t n = 0; n < N; n++)
            along += conj(beam[n]) / held * samples_of(input, i)[n];
        there = hypot(there, cabs(along));
    }
    if (length < 5 && held > 0.99 * there)
        return TP_OK;
    return tp_result_warn(ctx, result,
                          "the coils cancel or are noisy, so gains that sum to 1 are unreliable: "
                          "use --gains strongest");
}

tp_status tp_prepare_coils(tp_context *ctx, const tp_input *input, size_t *noise_start) {
    if (tp_coil_count(input) > MOST_COILS)
        return TP_FAIL(ctx, TP_LIMIT, "%zu coils are over the limit of %d", tp_coil_count(input),
                       MOST_COILS);
    for (size_t i = 1; i < tp_coil_count(input); i++)
        TP_TRY(tp_check_alike(ctx, input->signal, tp_coil(input, i), "a further coil"));
    const size_t points = tp_coil_points(input);
    if (points == 0)
        return TP_FAIL(ctx, TP_INVALID, "all coils are zero");
    if (*noise_start == 0)
        *noise_start = points - TP_MAX(points / 8, 1);
    if (*noise_start >= points)
        return TP_FAIL(ctx, TP_INVALID, "--noise-start %zu leaves none of the %zu acquired points",
                       *noise_start, points);
    for (size_t i = 0; i < tp_coil_count(input); i++) {
        const size_t acquired = tp_acquired_points(tp_coil(input, i));
        if (acquired > 0 && acquired <= *noise_start)
            return TP_FAIL(ctx, TP_INVALID,
                           "coil %zu is zero from sample %zu on, so it shows no noise: lower "
                           "--noise-start",
                           i, acquired);
    }
    return TP_OK;
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *options) {
    return tp_prepare_coils(ctx, input, &((tp_coils_options *)options)->noise_start);
}

const tp_method_entry tp_family_coils[] = {
    {.about = {"coils", "process", "weighted averaging for --combine-coils", TP_TAKES_SIGNAL,
               OPTIONS, TP_USES_SIGNALS},
     .options_size = sizeof(tp_coils_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_coils},
    {.about = {0}},
};

tp_status tp_coils(tp_context *ctx, const tp_signal *const *coils, size_t count,
                   const tp_coils_options *options, tp_result **result) {
    const tp_input input = tp_input_of_signals(coils, count);
    return tp_method_run(ctx, tp_family_coils, &input, options, result);
}
