/* What defines a least-squares fit of Lorentzian lines, for both branches. */
#ifndef TP_CORE_METHODS_REFINE_H
#define TP_CORE_METHODS_REFINE_H

#include "core/branch.h"
#include "core/checks.h"
#include "core/verdict.h"

#include <truepole/refine.h>

/* The upper bound on d dt. A line that reaches it is an impulse at the first sample. */
enum { TP_FASTEST_DECAY = 16 };

/* Which of the two methods a kernel is filling this result for. */
bool tp_is_varpro(const tp_result *result);

/* Warns if tp_without_zero_filling leaves samples out. */
TP_CHECKED tp_status tp_warn_of_zero_filling(tp_context *ctx, const tp_signal *signal,
                                             tp_result *result);

/* Runs a method on a fast context of its own, which reports through `ctx`. The result is scratch.
 */
TP_CHECKED tp_status tp_run_fast(tp_context *ctx, const char *method, const tp_signal *signal,
                                 const void *options, const tp_fit **fit);

/* The input's lines, or else those of HSVD, as scratch. */
TP_CHECKED tp_status tp_starting_lines(tp_context *ctx, const tp_input *input,
                                       const tp_refine_options *options, tp_line **lines,
                                       size_t *count);

/* All lines of a fit, as scratch. */
TP_CHECKED tp_status tp_copy_lines(tp_context *ctx, const tp_fit *fit, tp_line **lines);

/* Warns if `held` lines ended with d = 0. */
TP_CHECKED tp_status tp_warn_of_undamped(tp_context *ctx, size_t held, tp_result *result);

#endif
