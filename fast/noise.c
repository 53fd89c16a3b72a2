#include "core/checks.h"
#include "fast/median.h"
#include "fast/poles.h"

#include <math.h>

/* E|noise|^2 = median |DFT|^2/(M ln 2) of the last M acquired samples. */
static tp_status tail_power(tp_context *ctx, const tp_fast_samples *samples, double *power) {
    TP_SCOPE(ctx);
    const size_t acquired = tp_acquired_points(samples->signal), M = tp_noise_tail_length(acquired);
    TP_NEW(ctx, double complex, tail, M);
    memcpy(tail, samples->c + acquired - M, M * sizeof *tail);
    TP_TRY(tp_fast_median_bin(ctx, tail, M, power));
    *power /= (double)M * M_LN2;
    return TP_OK;
}

tp_status tp_fast_estimate_noise(tp_context *ctx, const tp_fast_samples *samples,
                                 const tp_fast_model *model, double *sigma,
                                 tp_noise_source *source) {
    double power;
    TP_TRY(tail_power(ctx, samples, &power));
    *source = TP_NOISE_TAIL;
    if (model->freedom > 0) {
        const double residual_power = pow(model->residual_norm, 2) / (double)model->freedom;
        if (residual_power * tp_residual_margin(model->freedom) < power) {
            power = residual_power;
            *source = TP_NOISE_RESIDUAL;
        }
    }
    const double least = ldexp(samples->largest, TP_NOISE_FLOOR_EXPONENT);
    *sigma = fmax(sqrt(power / 2), least);
    if (*sigma == least)
        *source = TP_NOISE_ROUNDING;
    return TP_OK;
}
