#ifndef TP_CORE_METHODS_SURFACE_H
#define TP_CORE_METHODS_SURFACE_H

#include "core/methods/coils.h"

#include <stdint.h>
#include <truepole/capon.h>

#define TP_LOADING_OPTION(T)                                                                       \
    TP_REAL_OPTION(T, loading, "R", 0, 1e6,                                                        \
                   "add R times the mean of the covariance's diagonal to it (default 0)")

/* The reference reads the ends as it does a real option. */
typedef struct {
    double from, to;
    size_t count;
} tp_span;

/* Cell i columns + k has damping i and frequency k. */
typedef struct {
    tp_span damping, frequency;
    bool in_ppm;
    size_t rows, columns;
} tp_surface_grid;

TP_CHECKED tp_status tp_surface_grid_of(tp_context *ctx, const tp_surface_options *options,
                                        tp_surface_grid *grid);

/* Whether the covariance differs from row to row. */
bool tp_surface_beta_varies(const tp_surface_options *options);

/* The options of the APES that gives the amplitudes of CAPES. */
tp_surface_options tp_surface_as_apes(const tp_surface_options *options);

/* Defaults the filter length to `usual`, and the snapshots to all; then checks both. */
TP_CHECKED tp_status tp_choose_filter(tp_context *ctx, size_t points, size_t stacked, size_t usual,
                                      bool loaded, size_t *filter_length, size_t *snapshots);

/* The covariance counts as singular if a pivot of its Cholesky factorisation is at most rcond^2
 * times its trace, with tp_default_rcond. This is the failure to return then. */
tp_status tp_singular_covariance(tp_context *ctx);

/* The sign of |S[i]| - |S[j]|, where TP_NO_CELL for j stands for the threshold. */
#define TP_NO_CELL SIZE_MAX
typedef tp_status tp_cell_order(tp_context *ctx, const void *user, size_t i, size_t j, int *sign);

typedef struct {
    size_t count;
    size_t *cells;   /* by column, then by row */
    size_t *tallest; /* the cell of each column's largest peak, or TP_NO_CELL */
} tp_peaks;

/* The arrays are scratch. Adds "peaks.row" and "peaks.column". */
TP_CHECKED tp_status tp_find_peaks(tp_context *ctx, const tp_surface_grid *grid,
                                   tp_cell_order *order, const void *user, tp_peaks *peaks,
                                   tp_result *result);

typedef struct {
    size_t expected, hits, false_peaks;
    size_t *line, *cell; /* of each hit; scratch */
} tp_peak_score;

/* A line is expected in the column nearest to it, unless it lies off the grid. */
TP_CHECKED tp_status tp_score_peaks(tp_context *ctx, const tp_input *input,
                                    const tp_surface_grid *grid, const tp_peaks *peaks,
                                    tp_peak_score *score);

/* The keys of the errors of magnitude, damping and phase: their RMS, mean modulus and mean. */
enum { TP_MERIT_ERRORS = 3, TP_MERIT_MEANS = 3 };
extern const char *const tp_merit_keys[TP_MERIT_ERRORS][TP_MERIT_MEANS];

#endif
