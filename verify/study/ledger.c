/* Handing out trials and counting them. */
#include "verify/study/ledger.h"

#include <stdlib.h>

static tp_block *slot(const tp_ledger *ledger, size_t number) {
    return &ledger->waiting[number % TP_LEDGER_WINDOW];
}

size_t tp_ledger_offer(tp_ledger *ledger, size_t most, size_t *first) {
    size_t end = TP_MIN(ledger->plan->total, ledger->counted + TP_LEDGER_WINDOW);
    size_t next = TP_MAX(ledger->offered, ledger->counted);
    while (next < end && slot(ledger, next)->values)
        next++;
    *first = next;
    if (next < end) {
        const tp_group *group = tp_plan_group_of(ledger->plan, next);
        /* A group's cost is unknown until it has started, and its end should be shared out. */
        const size_t done = next - group->first, left = group->trials - done;
        end = TP_MIN(end, next + TP_MIN(most, 1 + TP_MIN(done, left) / 8));
    }
    while (next < end && !slot(ledger, next)->values)
        next++;
    ledger->offered = next;
    return next - *first;
}

/* Gets ready for the group of the next trial. Its arrays end with the cell's context. */
tp_status tp_ledger_turn_page(tp_ledger *ledger) {
    ledger->layout.count = 0;
    if (ledger->counted == ledger->plan->total)
        return TP_OK;
    tp_cell *cell = &ledger->cell;
    TP_TRY(tp_cell_open(ledger->ctx, tp_plan_group_of(ledger->plan, ledger->counted), cell));
    TP_TRY(tp_cell_blame(ledger->ctx, cell, tp_record_blank(cell->ctx, cell, &ledger->layout)));
    ledger->tallies = tp_scratch(cell->ctx, ledger->layout.count, sizeof *ledger->tallies);
    return ledger->tallies ? TP_OK : TP_OUT_OF_MEMORY(ledger->ctx);
}

static tp_status count_trial(tp_ledger *ledger, tp_block trial) {
    const tp_group *group = ledger->cell.group;
    if (trial.count != 2 * ledger->layout.count)
        return TP_FAIL(ledger->ctx, TP_INVALID, "trial %zu was not made by this plan and release",
                       trial.number);
    for (size_t i = 0; i < ledger->layout.count; i++)
        tp_tally_add(&ledger->tallies[i], trial.values[2 * i], trial.values[2 * i + 1]);
    if (ledger->sheets[TP_TRIALS].stream)
        tp_trial_rows(&ledger->sheets[TP_TRIALS], &ledger->cell, trial.number - group->first,
                      &ledger->layout, trial.values);
    if (++ledger->counted < group->first + group->trials)
        return TP_OK;
    TP_TRY(tp_summary_rows(ledger->ctx, &ledger->sheets[TP_SUMMARY], &ledger->cell, &ledger->layout,
                           ledger->tallies));
    return tp_ledger_turn_page(ledger);
}

tp_status tp_ledger_accept(tp_ledger *ledger, tp_block trial) {
    if (trial.number < ledger->counted || trial.number >= ledger->plan->total ||
        trial.number - ledger->counted >= TP_LEDGER_WINDOW || slot(ledger, trial.number)->values ||
        trial.count == 0)
        return TP_FAIL(ledger->ctx, TP_INVALID, "trial %zu was not awaited", trial.number);
    double *copy = malloc(trial.count * sizeof *copy);
    if (!copy)
        return TP_OUT_OF_MEMORY(ledger->ctx);
    trial.values = memcpy(copy, trial.values, trial.count * sizeof *copy);
    *slot(ledger, trial.number) = trial;
    ledger->finished++;
    for (tp_block *next; (next = slot(ledger, ledger->counted))->values;) {
        TP_TRY(count_trial(ledger, *next));
        free((void *)next->values);
        next->values = NULL;
    }
    return TP_OK;
}
