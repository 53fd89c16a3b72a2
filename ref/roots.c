#include "ref/branch.h"
#include "ref/input.h"
#include "ref/output.h"
#include "ref/polynomial.h"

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
