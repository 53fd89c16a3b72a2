#include "core/methods/remove.h"

#include "fast/accuracy.h"
#include "fast/branch.h"
#include "fast/dense.h"
#include "fast/modulate.h"
#include "fast/polynomial.h"
#include "fast/spectrum.h"

#include <math.h>

/* Whether the pole is in a band once its frequency has moved by `nudge` times its error.
 * Unlike a region, a band has no margin. */
static bool in_a_band(const tp_removal *removal, const tp_fast_pole *pole, double nudge) {
    const tp_region bands = {removal->acquired.acquisition, removal->ppm, removal->hz};
    const double error = pole->z_error / cabs(pole->z) + TP_FAST_ROUNDING;
    const double angle = tp_fast_argument(pole->z) + (nudge == 0 ? 0 : nudge * error);
    return tp_fast_region_depth(&bands, angle / (2 * M_PI)) >= ldexp(1, TP_REGION_MARGIN_EXPONENT);
}

/* Fits all the poles to c, and subtracts those that are chosen. The columns stay scaled as
 * tp_fast_powers gives them: the amplitude of a growing pole may be too small for a double. */
static tp_status subtract_poles(tp_context *ctx, const double complex *z, const bool *chosen,
                                size_t K, size_t N, double complex *c) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, V, (N * K));
    TP_NEW(ctx, double complex, g, N);
    for (size_t k = 0; k < K; k++)
        tp_fast_powers(z[k], N, V + k * N);
    memcpy(g, c, N * sizeof *g);
    tp_fast_qr qr;
    TP_TRY(tp_fast_qr_factor(ctx, N, K, V, &qr));
    tp_fast_lift_pivots(K, V, N);
    tp_fast_qr_solve(&qr, g);
    for (size_t k = 0; k < K; k++) {
        if (!chosen[k])
            continue;
        tp_fast_powers(z[k], N, V);
        for (size_t n = 0; n < N; n++)
            c[n] -= g[k] * V[n];
    }
    return TP_OK;
}

/* Takes the lines out of `c`. A `nudge` of 1 or -1 first moves each pole by its error. */
static tp_status remove_lines(tp_context *ctx, const tp_removal *removal,
                              const tp_fast_model *model, int nudge, double complex *c,
                              size_t *removed) {
    TP_NEW(ctx, double complex, z, model->count);
    TP_NEW(ctx, bool, chosen, model->count);
    tp_fast_add_probe(nudge > 0, nudge, model->count, z);
    *removed = 0;
    for (size_t k = 0; k < model->count; k++) {
        const tp_fast_pole *pole = &model->poles[k];
        z[k] = pole->z + z[k] * fmin(pole->z_error, 1);
        chosen[k] = in_a_band(removal, pole, nudge);
        *removed += chosen[k];
    }
    if (*removed == 0)
        return TP_OK;
    return subtract_poles(ctx, z, chosen, model->count, removal->acquired.points, c);
}

tp_status tp_fast_remove(tp_context *ctx, const tp_input *input, const void *untyped,
                         tp_result *result) {
    const tp_remove_options *options = untyped;
    tp_removal removal;
    tp_fast_samples samples;
    tp_fast_subspace subspace;
    tp_fast_model model = {0};
    TP_TRY(tp_removal_init(ctx, input->signal, options, &removal));
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    if (removal.acquired.points > 0) {
        TP_TRY(tp_fast_dominant_subspace(ctx, samples.c, options->rows, removal.columns,
                                         options->order, removal.rcond, TP_ENGINE_AUTO, &subspace));
        TP_TRY(tp_fast_shift_poles(ctx, &subspace, &model));
    }
    const size_t N = samples.points;
    TP_NEW(ctx, double complex, rest, N);
    TP_NEW(ctx, double complex, other, N);
    size_t removed, removed_too;
    memcpy(rest, samples.c, N * sizeof *rest);
    TP_TRY(remove_lines(ctx, &removal, &model, 0, rest, &removed));
    double error = TP_FAST_ROUNDING;
    for (int nudge = -1; nudge <= 1 && model.count > 0; nudge += 2) {
        memcpy(other, samples.c, N * sizeof *other);
        TP_TRY(remove_lines(ctx, &removal, &model, nudge, other, &removed_too));
        for (size_t n = 0; n < N; n++)
            error = tp_fast_worse(error, sqrt(tp_fast_abs2(other[n] - rest[n])) / samples.largest);
    }
    TP_TRY(tp_put_removed(ctx, removed, model.count, result));
    return tp_fast_put_processed(ctx, rest, N, samples.scale, error, result);
}
