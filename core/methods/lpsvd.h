/* The shape of linear prediction of order L, which both branches solve. The polynomial is
 * z^L + g_1 z^(L-1) + .. + g_L, and every matrix is a Hankel matrix of the samples:
 *
 *   backward      A[i][j] = c[1 + i + j]; the pole is 1/conj(z)
 *                 A conj(g_1 .. g_L)^T = -(c_0, c_1, ..)^T
 *   forward       A[i][j] = c[i + j]; the pole is z
 *                 A (g_L .. g_1)^T = -(c_L, c_(L+1), ..)^T
 *   minimum norm  A[i][j] = c[i + j], with L + 1 rows; the pole is z
 *                 conj(g_L .. g_1, 1) is orthogonal to the dominant left singular vectors */
#ifndef TP_CORE_METHODS_LPSVD_H
#define TP_CORE_METHODS_LPSVD_H

#include "core/method.h"
#include "core/methods/hsvd.h"

#include <truepole/lpsvd.h>

typedef struct {
    size_t first, rows, columns; /* of A */
    size_t rhs_first;
    size_t most; /* the highest rank that may be kept */
} tp_lp_shape;

tp_lp_shape tp_lp_shape_of(const tp_lpsvd_options *options, size_t points);

/* Minimum norm and Pisarenko, as against those that solve a linear system. */
bool tp_lp_is_homogeneous(const tp_lpsvd_options *options);

/* Prony and Pisarenko keep every root, so their prediction order falls with the rank. */
bool tp_lp_keeps_all_roots(const tp_lpsvd_options *options);

/* With a threshold, the rank is sought among this many values: after `previous`, or first if 0. */
size_t tp_lp_next_trial(const tp_lp_shape *shape, size_t previous);

size_t tp_lp_default_prediction_order(size_t points, tp_sv_correction correction);

/* Checks the options against the signal without its first `skipped` samples, and fills them in. */
TP_CHECKED tp_status tp_lp_prepare(tp_context *ctx, const tp_signal *signal, size_t skipped,
                                   tp_lpsvd_options *options);

/* Each sets the message and returns TP_SINGULAR. */
tp_status tp_lp_nothing_above_threshold(tp_context *ctx, const tp_lpsvd_options *options);
tp_status tp_lp_zero_matrix(tp_context *ctx);

/* Adds "rank", and warns if that is not as asked, or if the lines are not as many. */
TP_CHECKED tp_status tp_lp_put_counts(tp_context *ctx, const tp_lpsvd_options *options, size_t rank,
                                      size_t lines, tp_result *result);

/* Warns if the largest roots are clearly not the lines, by their shares in the dominant subspace.
 */
TP_CHECKED tp_status tp_lp_check_largest(tp_context *ctx, double worst_kept, double best_rejected,
                                         tp_result *result);

extern const char *const tp_direction_choices[], *const tp_correction_choices[];
extern const char *const tp_selection_choices[];

/* Rows of an options table. */
#define TP_PREDICTION_OPTIONS(T)                                                                   \
    TP_COUNT_OPTION(T, order, "K", 1, TP_MAX_ORDER,                                                \
                    "singular values to keep: the number of lines"),                               \
        TP_REAL_OPTION(T, sv_threshold, "T", 1e-300, 1e300,                                        \
                       "keep the singular values above T, and at most --order of them"),           \
        TP_COUNT_OPTION(                                                                           \
            T, prediction_order, "L", 1, TP_MAX_ORDER,                                             \
            "prediction coefficients (default N/2, at most 8192; 1024 with the mean correction)"), \
        TP_CHOICE_OPTION(T, root_selection, tp_selection_choices,                                  \
                         "roots outside the unit circle (default backward), the K largest "        \
                         "(forward), or the K that best fit the signal subspace (minimum norm)"),  \
        TP_RCOND_OPTION(T), TP_ENGINE_OPTION(T)
#define TP_LPSVD_OPTIONS(T)                                                                        \
    TP_PREDICTION_OPTIONS(T),                                                                      \
        TP_CHOICE_OPTION(T, direction, tp_direction_choices,                                       \
                         "of the prediction (default backward)"),                                  \
        TP_CHOICE_OPTION(                                                                          \
            T, sv_correction, tp_correction_choices,                                               \
            "lower the kept singular values by the noise in the others (default none)")

#endif
