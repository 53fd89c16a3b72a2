/* From balls to the fields of a result, once they are narrow enough. */
#ifndef TP_REF_OUTPUT_H
#define TP_REF_OUTPUT_H

#include "core/result.h"
#include "ref/ball.h"

/* The relative accuracy that a ball needs before it is printed to that many digits. */
slong tp_ref_output_bits(int digits);

/* How many bits below its scale a value is negligible. */
slong tp_ref_negligible_bits(int digits);

/* Whether |x| <= scale 10^-max(2D, 60) for certain, with D the context's digits. No precision gives
 * relative digits of a true zero, so such a value is reported as 0, with a radius that covers it.
 */
bool tp_ref_negligible(const tp_context *ctx, const arb_t x, const mag_t scale);
bool tp_ref_negligible_complex(const tp_context *ctx, const acb_t z, const mag_t scale);

typedef struct {
    const char *key;
    tp_extent shape;
    arb_srcptr reals; /* one of these two */
    acb_srcptr complexes;
    mag_srcptr scale;    /* for tp_ref_negligible: one for all entries, or */
    mag_srcptr scales;   /* one for each; with neither, only an exact 0 is negligible */
    const bool *applies; /* by entry; NULL for all */
    size_t stride;       /* between the entries of `reals` and `scales`; default 1 */
    int digits;          /* default: the context's */
} tp_ref_field;

/* TP_UNDECIDED if a ball is too wide. */
TP_CHECKED tp_status tp_ref_put(tp_context *ctx, tp_result *result, const tp_ref_field *field);
#define TP_REF_PUT(ctx, result, ...) tp_ref_put((ctx), (result), &(tp_ref_field){__VA_ARGS__})

/* Fields in which a part may be negligible against the largest entry. */
TP_CHECKED tp_status tp_ref_put_reals(tp_context *ctx, const char *key, size_t count,
                                      arb_srcptr values, tp_result *result);
TP_CHECKED tp_status tp_ref_put_complexes(tp_context *ctx, const char *key, tp_extent shape,
                                          acb_srcptr values, tp_result *result);

#endif
