/* Lines as balls: TP_PARAMETERS of them to a line, in the order of tp_parameter. */
#ifndef TP_REF_LINES_H
#define TP_REF_LINES_H

#include "core/constraints.h"
#include "core/verdict.h"
#include "ref/ball.h"

/* exp((-d + 2 pi i f) t), times exp(i phi) if `phased`. */
void tp_ref_evolution(acb_t result, arb_srcptr line, const arb_t t, bool phased, slong prec);

/* sums[m] = sum over n < points of n^m x^n, for m < count <= 3. */
void tp_ref_power_sums(acb_ptr sums, size_t count, const acb_t x, size_t points, slong prec);

/* c[n] -= g z^n for n < points */
void tp_ref_subtract_line(acb_ptr c, size_t points, const acb_t g, const acb_t z, slong prec);

/* x = centre - x/MHz, from Hz */
void tp_ref_to_ppm(arb_t x, const tp_acquisition *acquisition, slong prec);

/* Of a pole with ln|z| = growth. */
TP_CHECKED tp_status tp_ref_side(tp_context *ctx, const arb_t growth, tp_side *side);

/* The four parameters as columns of `table`. `scales` (in step) and `applies` (by line) may be
 * NULL. */
TP_CHECKED tp_status tp_ref_put_table(tp_context *ctx, const char *table, arb_srcptr lines,
                                      mag_srcptr scales, const bool *applies, size_t count,
                                      tp_result *result);

/* The same for "lines", with the linewidth, and ppm where the frequency is known. */
TP_CHECKED tp_status tp_ref_put_parameters(tp_context *ctx, const tp_acquisition *acquisition,
                                           arb_srcptr lines, mag_srcptr scales, size_t count,
                                           slong prec, tp_result *result);

typedef struct {
    arb_srcptr lines;
    size_t count;
    const tp_acquisition *acquisition;
    size_t points;
    arb_srcptr sigma;
    const tp_constraints *constraints; /* or NULL */
} tp_ref_fisher;

/* The Cramer-Rao bound: `sd` in step with the lines, and unless NULL the whole `covariance`. */
TP_CHECKED tp_status tp_ref_cramer_rao(tp_context *ctx, const tp_ref_fisher *problem, slong prec,
                                       arb_ptr sd, arb_mat_struct *covariance);

#endif
