#include "verify/study/rehearse.h"

#include "verify/study/samples.h"

static bool refuse(void *user, const char *stage, double fraction) {
    (void)user, (void)stage, (void)fraction;
    return false;
}

/* A method reports progress once it has checked its input, and before it works. */
static tp_status offer(tp_context *fast, const tp_cell *cell) {
    TP_SCOPE(fast);
    TP_OWN_FIT(fit);
    TP_OWN_FIT(bound);
    tp_samples samples;
    if (cell->group->contender->constraint)
        TP_TRY(tp_cell_bound(fast, cell, &bound));
    TP_TRY(tp_trial_samples(fast, cell, 0, &samples));
    TP_TRY(tp_cell_combine(fast, cell, &samples));
    tp_context_set_progress(cell->ctx, refuse, NULL);
    const tp_status status = tp_cell_run(cell->ctx, cell, samples, &fit);
    return status == TP_OK || status == TP_CANCELLED
               ? TP_OK
               : TP_FAIL(fast, status, "%s", tp_context_error(cell->ctx));
}

static tp_status blame(tp_context *ctx, const tp_cell *cell, tp_status status) {
    tp_set_error(cell->ctx, "%s", tp_context_error(ctx));
    return tp_cell_blame(ctx, cell, status);
}

tp_status tp_rehearse_group(tp_context *ctx, const tp_group *group) {
    TP_CELL(cell);
    TP_TRY(tp_cell_open(ctx, group, &cell));
    cell.bits = 0;
    return blame(ctx, &cell, offer(ctx, &cell));
}

static tp_status fit_recording(tp_context *ctx, const tp_cell *cell, tp_lines **lines) {
    TP_SCOPE(ctx);
    TP_OWN_FIT(fit);
    tp_samples samples;
    TP_TRY(tp_trial_signal(ctx, cell, 0, &samples));
    TP_TRY(tp_cell_fit(ctx, cell, samples, &fit));
    return tp_fit_lines(ctx, fit, true, lines);
}

tp_status tp_rehearse_recording(tp_context *ctx, const tp_group *group, tp_lines **lines) {
    TP_CELL(cell);
    TP_TRY(tp_cell_open(ctx, group, &cell));
    cell.sigma = 0;
    cell.bits = 0;
    return blame(ctx, &cell, fit_recording(ctx, &cell, lines));
}
