/* What the methods of the command "spectrum" share: regions, grids and ranges of orders. */
#ifndef TP_CORE_SPECTRUM_H
#define TP_CORE_SPECTRUM_H

#include "core/bands.h"
#include "core/method.h"
#include "core/methods/pade.h"

#include <truepole/spectrum.h>

/* A region reaches 2^this cycles a sample beyond its ends, so that a bin on an end lies inside. */
enum { TP_REGION_MARGIN_EXPONENT = -30 };

typedef struct {
    const tp_acquisition *acquisition;
    tp_bands ppm, hz;
    bool whole; /* no band was given */
} tp_region;

TP_CHECKED tp_status tp_region_parse(tp_context *ctx, const tp_signal *signal,
                                     const char *ppm_range, const char *hz_range,
                                     tp_region *region);

/* Sets the message and returns TP_INVALID. */
tp_status tp_region_is_empty(tp_context *ctx);

/* The rows of a spectrum ascend through (-1/2, 1/2] cycles a sample, in steps of 1/bins. */
static inline long tp_step_of_row(size_t row, size_t bins) {
    return (long)row - (long)((bins - 1) / 2);
}

/* The row's place in the output of a DFT. */
static inline size_t tp_bin_of_row(size_t row, size_t bins) {
    const size_t below_zero = (bins - 1) / 2;
    return row < below_zero ? row + bins - below_zero : row - below_zero;
}

/* A scratch view of the signal with zeros up to `*points`, which becomes its length if it is 0. */
TP_CHECKED tp_status tp_zero_filled(tp_context *ctx, const tp_signal *signal, size_t *points,
                                    const tp_signal **filled);

/* Reads whole numbers between colons. Returns how many, or 0 for any other text. */
size_t tp_parse_counts(const char *text, size_t most, size_t *counts);

typedef struct {
    size_t first, last, step, count;
} tp_orders;

/* `last` is lowered to the last order that the steps reach. */
TP_CHECKED tp_status tp_orders_parse(tp_context *ctx, const char *text, tp_orders *orders);

/* Points `*text`, if it is NULL, at scratch with up to `count` orders that end at `last`. */
TP_CHECKED tp_status tp_orders_default(tp_context *ctx, size_t last, size_t step, size_t count,
                                       const char **text);

#define TP_REGION_OPTIONS(T)                                                                       \
    TP_TEXT_OPTION(T, ppm_range, "LO:HI", "the region of interest; may be repeated"),              \
        TP_TEXT_OPTION(T, hz_range, "LO:HI", "the same in Hz")
#define TP_ZERO_FILL_OPTION(T)                                                                     \
    TP_COUNT_OPTION(T, zero_fill, "N", 1, TP_MAX_POINTS, "first pad with zeros to N points")
#define TP_BINS_OPTION(T)                                                                          \
    TP_COUNT_OPTION(T, bins, "M", 1, TP_MAX_POINTS,                                                \
                    "frequencies of the spectrum (default: as many as points)")
#define TP_ORDERS_OPTION(T)                                                                        \
    TP_TEXT_OPTION(T, orders, "FIRST:LAST[:STEP]", "the orders, ends included")
#define TP_VARIANT_OPTION(T)                                                                       \
    TP_CHOICE_OPTION(T, variant, tp_pade_variants, "FPT(+), the default, or FPT(-)")

#endif
