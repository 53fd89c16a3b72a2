#include "verify/owned.h"

static void free_signal(void *signal) { tp_signal_free(*(tp_signal **)signal); }

tp_signal **tp_scratch_signals(tp_context *ctx, size_t count) {
    return tp_scratch_objects(ctx, count, sizeof(tp_signal *), free_signal);
}

tp_status tp_signal_like(tp_context *ctx, const tp_signal *model, size_t points,
                         const double *samples, tp_signal **signal) {
    TP_TRY(tp_signal_new(ctx, points, samples, 0, signal));
    return tp_acquisition_merge(ctx, tp_signal_acquisition(*signal), tp_signal_acquisition(model));
}
