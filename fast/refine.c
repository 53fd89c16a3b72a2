#include "fast/branch.h"
#include "fast/fitted.h"

#include <math.h>

static void set_start(const tp_fast_samples *samples, const tp_line *lines, size_t count,
                      tp_fast_lorentzians *fit) {
    const double dt = tp_acquisition_get(samples->signal->acquisition, TP_DWELL_S);
    const double t0 = tp_acquisition_get(samples->signal->acquisition, TP_BEGIN_TIME_S);
    fit->count = count;
    for (size_t k = 0; k < count; k++) {
        const double complex rate = -lines[k].damping_per_s + 2 * M_PI * I * lines[k].frequency_hz;
        fit->s[k] = rate * dt;
        fit->g[k] = lines[k].amplitude / samples->scale * cexp(I * lines[k].phase_rad + rate * t0);
    }
}

tp_status tp_fast_refine(tp_context *ctx, const tp_input *input, const void *untyped,
                         tp_result *result) {
    const tp_refine_options *options = untyped;
    const tp_signal signal = tp_without_zero_filling(input->signal);
    tp_line *lines;
    size_t count, held = 0;
    tp_fast_samples samples;
    tp_fast_lorentzians fit;
    tp_fast_table table;
    TP_TRY(tp_starting_lines(ctx, input, options, &lines, &count));
    TP_TRY(tp_fast_load(ctx, &signal, &samples));
    TP_TRY(tp_fast_lorentzians_init(ctx, &samples, count, &fit));
    fit.allow_growth = options->allow_growth;
    set_start(&samples, lines, count, &fit);
    if (tp_is_varpro(result)) {
        TP_TRY(tp_fast_project_lorentzians(ctx, &samples, 0, 0, &fit));
        if (isinf(fit.rss))
            return TP_FAIL(ctx, TP_SINGULAR,
                           "double precision cannot tell the starting poles apart, or they grow "
                           "beyond its range");
    }
    TP_TRY(tp_fast_tabulate(ctx, &samples, &fit, options->sigma, options->bounds == TP_ON, &table));
    for (size_t k = 0; k < count; k++)
        held += !options->allow_growth && creal(fit.s[k]) == 0;
    TP_TRY(tp_warn_of_zero_filling(ctx, input->signal, result));
    TP_TRY(tp_warn_of_undamped(ctx, held, result));
    return tp_fast_put_fitted(ctx, &signal, &table, result);
}
