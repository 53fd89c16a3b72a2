/* Contexts, signals and results that free themselves. */
#ifndef TP_VERIFY_OWNED_H
#define TP_VERIFY_OWNED_H

#include "core/context.h"

#include <truepole/result.h>
#include <truepole/signal.h>

static inline void tp_drop_context(tp_context **ctx) { tp_context_free(*ctx); }
static inline void tp_drop_signal(tp_signal **signal) { tp_signal_free(*signal); }
static inline void tp_drop_fit(tp_fit **fit) { tp_result_free(*fit); }
/* NOLINTBEGIN(bugprone-macro-parentheses): declarations */
#define TP_OWN_CONTEXT(name, made)                                                                 \
    __attribute__((cleanup(tp_drop_context))) tp_context *name = (made)
#define TP_OWN_SIGNAL(name) __attribute__((cleanup(tp_drop_signal))) tp_signal *name = NULL
#define TP_OWN_FIT(name) __attribute__((cleanup(tp_drop_fit))) tp_fit *name = NULL
/* NOLINTEND(bugprone-macro-parentheses) */

/* Null pointers, as scratch. The signals put there are freed with it. NULL without memory. */
tp_signal **tp_scratch_signals(tp_context *ctx, size_t count);

/* Other samples with the acquisition of `model`. The caller frees them, after a failure too. */
TP_CHECKED tp_status tp_signal_like(tp_context *ctx, const tp_signal *model, size_t points,
                                    const double *samples, tp_signal **signal);

#endif
