/* Spectra at the points z = exp(2 pi i m/bins). Arrays are scratch, and run over m = 0, 1, .. */
#ifndef TP_REF_SPECTRUM_H
#define TP_REF_SPECTRUM_H

#include "core/spectrum.h"
#include "ref/rational.h"

typedef struct {
    size_t bins;
    acb_ptr z;
} tp_ref_grid;

TP_CHECKED tp_status tp_ref_grid_init(tp_context *ctx, size_t bins, slong prec, tp_ref_grid *grid);

/* arg z/(2 pi) */
void tp_ref_cycles(arb_t cycles, const acb_t z, slong prec);

/* How far a frequency lies inside the bands, both in cycles a sample; negative outside. */
void tp_ref_region_depth(arb_t depth, const tp_region *region, const arb_t cycles, slong prec);

TP_CHECKED tp_status tp_ref_pole_in_region(tp_context *ctx, const tp_region *region, const acb_t z,
                                           slong prec, bool *inside);

/* Which bins lie in the region. It is an error if none does. */
TP_CHECKED tp_status tp_ref_region_bins(tp_context *ctx, const tp_region *region, size_t bins,
                                        slong prec, bool **inside);

/* The sum of c[n] z^-n over n < count. */
TP_CHECKED tp_status tp_ref_dft(tp_context *ctx, acb_srcptr c, size_t count, size_t bins,
                                slong prec, acb_ptr *values);

/* z/(z - pole): the spectrum of an endless line of amplitude 1. */
void tp_ref_line_shape(acb_ptr shape, const tp_ref_grid *grid, const acb_t pole, slong prec);

/* Starts the table "spectrum", with its frequencies, ppm and the DFT of the signal. */
TP_CHECKED tp_status tp_ref_put_grid(tp_context *ctx, const tp_signal *signal, size_t bins,
                                     slong prec, tp_result *result);

/* A further column; or with the shape of a matrix, one spectrum in each row. */
TP_CHECKED tp_status tp_ref_put_spectrum(tp_context *ctx, const char *key, tp_extent shape,
                                         acb_srcptr values, tp_result *result);

/* The column "non_parametric". */
TP_CHECKED tp_status tp_ref_put_quotient(tp_context *ctx, const tp_ref_quotient *f,
                                         const tp_ref_grid *grid, slong prec, tp_result *result);

/* Adds TABLE.frequency_hz and, where there is such an axis, TABLE.ppm. */
TP_CHECKED tp_status tp_ref_put_frequencies(tp_context *ctx, const char *table, arb_srcptr cycles,
                                            size_t count, slong prec, tp_result *result);

#endif
