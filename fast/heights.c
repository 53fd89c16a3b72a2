#include "fast/heights.h"

#include "core/methods/pade.h"
#include "fast/accuracy.h"
#include "fast/rational.h"

#include <float.h>
#include <math.h>

/* With D = 1 - |z|, a line's peak is g/D, and over N samples 1 - |z|^N times that. */
tp_status tp_fast_put_heights(tp_context *ctx, const tp_signal *signal, double scale,
                              const tp_fast_model *model, tp_result *result) {
    const size_t K = model->count;
    TP_NEW(ctx, double, t2, K);
    TP_NEW(ctx, double, ersatz, 2 * K);
    TP_NEW(ctx, double complex, usual, 2 * K);
    double error = 0;
    for (size_t k = 0; k < K; k++) {
        const tp_fast_pole *pole = &model->poles[k];
        const bool damped = tp_fast_is_damped(pole->z);
        const double growth = damped ? log(cabs(pole->z)) : NAN;
        t2[k] = -tp_acquisition_get(signal->acquisition, TP_DWELL_S) / growth;
        usual[k] = pole->g * (scale / -expm1(growth));
        usual[K + k] = usual[k] * -expm1((double)signal->points * growth);
        ersatz[k] = cabs(usual[k]);
        ersatz[K + k] = cabs(usual[K + k]);
        if (damped)
            error = tp_fast_worse(error, (pole->z_error + DBL_EPSILON) / -expm1(growth));
    }
    TP_TRY(tp_result_put(ctx, result, "lines.t2_star_s", TP_REAL, TP_VECTOR(K), t2));
    for (size_t finite = 0; finite <= 1; finite++) {
        TP_TRY(tp_result_put(ctx, result, tp_usual_height_key(finite), TP_COMPLEX, TP_VECTOR(K),
                             usual + finite * K));
        TP_TRY(tp_result_put(ctx, result, tp_ersatz_height_key(finite), TP_REAL, TP_VECTOR(K),
                             ersatz + finite * K));
    }
    return tp_fast_report_error(ctx, result, "T2* and the peak heights", error);
}
