/* The lines of one signal or band, from the search to the table. */
#ifndef TP_FAST_CHOICE_H
#define TP_FAST_CHOICE_H

#include "core/methods/auto.h"
#include "fast/fitted.h"
#include "fast/search.h"

typedef struct {
    tp_fast_table table;
    tp_auto_findings findings;
} tp_fast_choice;

/* The rows are scratch. */
TP_CHECKED tp_status tp_fast_choose_lines(tp_context *ctx, const tp_fast_samples *samples,
                                          const tp_fast_rules *rules, const tp_fast_seeds *seeds,
                                          bool bounds, tp_fast_choice *choice);

/* The same band by band, for at least the frequencies from `low` to `high`, in cycles a sample. */
TP_CHECKED tp_status tp_fast_choose_in_bands(tp_context *ctx, const tp_fast_samples *samples,
                                             const tp_fast_rules *rules, double low, double high,
                                             bool bounds, tp_fast_choice *choice);

#endif
