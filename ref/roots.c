#include "ref/roots.h"

#include "ref/branch.h"
#include "ref/input.h"
#include "ref/output.h"

/* For a[0] != 0, in no particular order. */
static tp_status enclose_roots(tp_context *ctx, acb_srcptr a, size_t degree, slong prec, acb_ptr z,
                               size_t *cluster) {
    TP_MAGS(ctx, radius, degree);
    TP_NEW(ctx, size_t, group, degree);
    TP_TRY(tp_ref_approximate_roots(ctx, a, degree, prec, z));
    TP_TRY(tp_ref_root_discs(ctx, a, degree, z, prec, radius, group));
    for (size_t i = 0; i < degree; i++) {
        acb_add_error_mag(z + i, radius + i);
        if (group[i] != i)
            acb_union(z + group[i], z + group[i], z + i, prec);
        cluster[group[i]]++;
    }
    for (size_t i = 0; i < degree; i++) {
        acb_set(z + i, z + group[i]);
        cluster[i] = cluster[group[i]];
    }
    return TP_OK;
}

tp_status tp_ref_find_roots(tp_context *ctx, acb_srcptr a, size_t degree, slong prec, acb_ptr roots,
                            size_t *cluster) {
    TP_SCOPE(ctx);
    for (size_t k = 0; k <= degree; k++)
        if (!acb_is_finite(a + k) || (k == degree && degree > 0 && acb_contains_zero(a + k)))
            return TP_RETRY(ctx, "decide the degree of a polynomial");
    TP_ACBS(ctx, z, degree);
    TP_NEW(ctx, size_t, sizes, degree);
    TP_NEW(ctx, size_t, order, degree);
    size_t at_origin = 0;
    while (at_origin < degree && acb_is_zero(a + at_origin))
        at_origin++;
    for (size_t i = 0; i < at_origin; i++)
        sizes[i] = at_origin;
    if (at_origin < degree)
        TP_TRY(enclose_roots(ctx, a + at_origin, degree - at_origin, prec, z + at_origin,
                             sizes + at_origin));
    TP_TRY(tp_ref_order_by_argument(ctx, z, degree, prec, order));
    for (size_t i = 0; i < degree; i++) {
        acb_set(roots + i, z + order[i]);
        cluster[i] = sizes[order[i]];
    }
    return TP_OK;
}

tp_status tp_ref_roots(tp_context *ctx, const tp_input *input, const void *options,
                       tp_result *result) {
    (void)options;
    const slong prec = tp_ref_precision(ctx);
    const tp_array *x = input->x;
    const size_t degree = x->rows * x->columns - 1, parts = x->is_complex ? 2 : 1;
    TP_ACBS(ctx, a, degree + 1);
    for (size_t k = 0; k <= degree; k++)
        tp_ref_load((arb_ptr)(a + k), &x->entries, parts * k, parts, prec);

    TP_ACBS(ctx, z, degree);
    TP_NEW(ctx, size_t, cluster, degree);
    TP_TRY(tp_ref_find_roots(ctx, a, degree, prec, z, cluster));

    TP_MAGS(ctx, modulus, degree);
    TP_NEW(ctx, double, sizes, degree);
    for (size_t k = 0; k < degree; k++) {
        acb_get_mag_lower(modulus + k, z + k);
        sizes[k] = (double)cluster[k];
    }
    TP_TRY(TP_REF_PUT(ctx, result, "roots.value", TP_VECTOR(degree), .complexes = z,
                      .scales = modulus));
    return tp_result_put(ctx, result, "roots.cluster", TP_INTEGER, TP_VECTOR(degree), sizes);
}
