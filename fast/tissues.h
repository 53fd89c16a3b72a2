/* The spectra of a segmentation, and the subspace of each tissue. */
#ifndef TP_FAST_TISSUES_H
#define TP_FAST_TISSUES_H

#include "core/segment_plan.h"
#include "fast/angles.h"

/* A column for each spectrum of the plan, divided by a power of two of its own. Its size is the
 * norm of the whole complex spectrum. */
typedef struct {
    const tp_segment_plan *plan;
    tp_fast_columns columns;
    double *scales;
} tp_fast_spectra;

/* The arrays are scratch, here and below. */
TP_CHECKED tp_status tp_fast_load_spectra(tp_context *ctx, const tp_segment_plan *plan,
                                          tp_fast_spectra *spectra);

/* The larger of `scale` and that of a spectrum that is not zero. */
double tp_fast_common_scale(const tp_fast_spectra *spectra, size_t spectrum, double scale);

/* Adds a spectrum, in units of `scale` and divided by `count`, to column j. */
void tp_fast_add_spectrum(const tp_fast_spectra *spectra, size_t spectrum, double scale,
                          double count, tp_fast_columns *sum, size_t j);

/* The first column centred and of unit norm, as scratch; or NULL if it is flat. `error` is raised
 * to the angle by which rounding may have turned it. */
TP_CHECKED tp_status tp_fast_direction(tp_context *ctx, const tp_fast_columns *columns,
                                       double rcond, double **direction, double *error);

typedef struct {
    double *model, scale; /* the first component, in units of `scale` */
    double *direction;    /* of that */
    tp_fast_span span;
} tp_fast_tissue;

TP_CHECKED tp_status tp_fast_model_tissue(tp_context *ctx, const tp_fast_spectra *spectra,
                                          size_t index, tp_fast_tissue *tissue);

#endif
