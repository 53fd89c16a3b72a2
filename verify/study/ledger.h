/* The books of a running study. Trials finish in any order, and are counted in the order of their
 * numbers, so the sums have the same bits however the work was shared. Only a bounded window of
 * finished trials waits in memory. One thread at a time may use a ledger. */
#ifndef TP_VERIFY_STUDY_LEDGER_H
#define TP_VERIFY_STUDY_LEDGER_H

#include "verify/study/checkpoint.h"
#include "verify/study/observe.h"
#include "verify/study/summary.h"

#include <limits.h>

/* Checkpoints hold trials this far ahead of the count, so it may grow but never shrink. */
enum { TP_LEDGER_WINDOW = 16384 };

enum { TP_SUMMARY, TP_TRIALS, TP_SHEETS };

typedef struct {
    const char *folder;
    bool restart; /* discards what the folder holds of a study */
    void (*write_text)(FILE *stream, const char *text);
} tp_ledger_options;

typedef struct {
    tp_context *ctx; /* its own, which holds its errors */
    const tp_plan *plan;
    const char *folder;
    int lock;
    tp_sheet sheets[TP_SHEETS]; /* a stream is NULL if the sheet is not wanted */
    FILE *checkpoint;
    size_t appended, snapshot_bytes;
    double synced_at;
    bool closed; /* the study is finished, and its files have their final names */

    size_t counted, offered, finished;
    tp_block *waiting; /* by number modulo the window; with NULL values if not finished */

    tp_cell cell; /* of the trial that is counted next */
    tp_record layout;
    tp_tally *tallies;
} tp_ledger;

/* Makes the folder, or takes up the study that it holds. Free the ledger even after a failure. */
TP_CHECKED tp_status tp_ledger_open(tp_context *ctx, const tp_plan *plan,
                                    const tp_ledger_options *options, tp_ledger *ledger);
void tp_ledger_free(tp_ledger *ledger);

/* Hands out up to `most` consecutive trials of one group, and returns how many. There are none
 * when the window is full, and none for good once `offered` reaches the plan's total. */
size_t tp_ledger_offer(tp_ledger *ledger, size_t most, size_t *first);

/* The trial is in the checkpoint when this returns. */
TP_CHECKED tp_status tp_ledger_enter(tp_ledger *ledger, tp_block trial);

/* Gives the files their final names, once every trial is entered. */
TP_CHECKED tp_status tp_ledger_close(tp_ledger *ledger);

/* Between ledger.c and ledger_files.c. */
TP_CHECKED tp_status tp_ledger_turn_page(tp_ledger *ledger);
TP_CHECKED tp_status tp_ledger_accept(tp_ledger *ledger, tp_block trial);

#endif
