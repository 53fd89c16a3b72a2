#ifndef TP_REF_SURFACE_H
#define TP_REF_SURFACE_H

#include "core/methods/surface.h"
#include "ref/ball.h"

typedef struct {
    tp_surface_grid grid;
    arb_ptr damping, hz, ppm; /* ppm is NULL where unknown */
    acb_ptr S;                /* by cell */
    acb_ptr at_peaks;         /* S, or for CAPES the APES amplitudes at the peaks */
    arb_ptr height;           /* |S| */
    tp_peaks peaks;
} tp_ref_plane;

/* Sets `height` and `peaks`. */
TP_CHECKED tp_status tp_ref_find_peaks(tp_context *ctx, double threshold, slong prec,
                                       tp_ref_plane *plane, tp_result *result);

/* Adds "peaks", the projections, and "enhanced" and "merit" if they are asked for. */
TP_CHECKED tp_status tp_ref_put_peaks(tp_context *ctx, const tp_input *input,
                                      const tp_surface_options *options, const tp_ref_plane *plane,
                                      slong prec, tp_result *result);

#endif
