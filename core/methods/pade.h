/* The shape of the Pade system, which both branches solve.
 *
 * Both variants have the Hankel matrix A[j][s] = c[1 + j + s] with K columns:
 *   FPT(+)  A (q_1 .. q_K)^T = -(c_0, c_1, ..)^T
 *   FPT(-)  A (q_K .. q_1)^T = -(c_(K+1), c_(K+2), ..)^T */
#ifndef TP_CORE_METHODS_PADE_H
#define TP_CORE_METHODS_PADE_H

#include "core/result.h"

#include <truepole/pade.h>

/* Beyond this the default order would make long signals take minutes. */
enum { TP_LARGEST_DEFAULT_ORDER = 512 };

extern const char *const tp_pade_solvers[], *const tp_pade_variants[];

/* Rows for the option tables of the methods that solve this system. */
#define TP_PADE_ORDER_OPTION(T)                                                                    \
    TP_COUNT_OPTION(T, order, "K", 1, TP_MAX_ORDER, "number of poles (default N/4, at most 512)")
#define TP_PADE_SOLVER_OPTIONS(T)                                                                  \
    TP_CHOICE_OPTION(T, solver, tp_pade_solvers,                                                   \
                     "default: square if the points just suffice, otherwise least squares"),       \
        TP_COUNT_OPTION(T, rank, "R", 1, TP_MAX_ORDER,                                             \
                        "singular values that the minimum-norm solver keeps at most"),             \
        TP_RCOND_OPTION(T)
#define TP_PADE_STABILITY_OPTION(T)                                                                \
    TP_CHOICE_OPTION(T, stability, tp_switch_choices,                                              \
                     "require genuine poles at lower orders too (default: for square systems)")

#define TP_HEIGHTS_OPTION(T) TP_FLAG_OPTION(T, heights, "also give T2* and the peak heights")

/* Copies the members of TP_PADE_SOLVER_OPTIONS between two kinds of options struct. */
#define TP_COPY_SOLVER(to, from)                                                                   \
    ((to)->solver = (from)->solver, (to)->rank = (from)->rank, (to)->rcond = (from)->rcond)

/* Checks the options against the signal, and replaces each default by its value. */
TP_CHECKED tp_status tp_pade_prepare(tp_context *ctx, const tp_signal *signal,
                                     tp_pade_options *options);

size_t tp_pade_rows(const tp_pade_options *options, size_t points);

/* The index of the first sample of the right-hand side. */
size_t tp_pade_rhs_start(const tp_pade_options *options);

/* The stability test looks for each pole at the orders K - jK/16, for j = 1 to this. */
enum { TP_STABILITY_STEPS = 4 };

/* False if step j gives no new order. */
bool tp_pade_lower_order(const tp_pade_options *options, size_t j, tp_pade_options *lower);

/* The columns of the peak heights, for an endless or a finite record. */
static inline const char *tp_usual_height_key(bool finite) {
    return finite ? "lines.height_usual_finite" : "lines.height_usual";
}
static inline const char *tp_ersatz_height_key(bool finite) {
    return finite ? "lines.height_ersatz_finite" : "lines.height_ersatz";
}

/* Sets the message and returns TP_SINGULAR. */
tp_status tp_pade_singular(tp_context *ctx, const tp_pade_options *options, size_t rank);

/* Warns if the denominator has fewer than K roots that can be lines. */
TP_CHECKED tp_status tp_pade_note_degree(tp_context *ctx, const tp_pade_options *options,
                                         size_t degree, tp_result *result);

#endif
