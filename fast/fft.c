#include "fast/fft.h"

#include <pthread.h>

tp_status tp_fast_fft(tp_context *ctx, size_t length, int sign, double complex *in,
                      double complex *out) {
    tp_fast_state *state = ctx->state;
    size_t i = 0;
    while (i < TP_FAST_PLANS && (state->plans[i].length != length || state->plans[i].sign != sign))
        i++;
    if (i == TP_FAST_PLANS) {
        /* FFTW's planner is global, and takes a lock only once it has been told to. */
        static pthread_once_t once = PTHREAD_ONCE_INIT;
        pthread_once(&once, fftw_make_planner_thread_safe);
        /* Estimated, not measured: timing would make the last bits differ from run to run. */
        fftw_plan plan = fftw_plan_dft_1d((int)length, in, out, sign, FFTW_ESTIMATE);
        if (!plan)
            return TP_FAIL(ctx, TP_NO_MEMORY, "FFTW has no plan for length %zu", length);
        i = state->next_plan++ % TP_FAST_PLANS;
        if (state->plans[i].plan)
            fftw_destroy_plan(state->plans[i].plan);
        state->plans[i].length = length;
        state->plans[i].sign = sign;
        state->plans[i].plan = plan;
    }
    fftw_execute_dft(state->plans[i].plan, in, out);
    return TP_OK;
}

size_t tp_fast_fft_length(size_t least) {
    size_t power = 1;
    while (power < least)
        power *= 2;
    if (power / 8 * 5 >= least)
        return power / 8 * 5;
    return power / 4 * 3 >= least ? power / 4 * 3 : power;
}
