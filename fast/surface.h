#ifndef TP_FAST_SURFACE_H
#define TP_FAST_SURFACE_H

#include "core/methods/surface.h"

#include <complex.h>

typedef struct {
    tp_surface_grid grid;
    double *damping, *hz, *ppm; /* ppm is NULL where unknown */
    double complex *S;          /* by cell */
    double complex *at_peaks;   /* S, or for CAPES the APES surface */
    double *height;             /* |S| */
} tp_fast_plane;

/* Adds "peaks", the projections, and "enhanced" and "merit" if they are asked for. */
TP_CHECKED tp_status tp_fast_put_peaks(tp_context *ctx, const tp_input *input,
                                       const tp_surface_options *options,
                                       const tp_fast_plane *plane, tp_result *result);

#endif
