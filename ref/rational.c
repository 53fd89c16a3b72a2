#include "ref/rational.h"

#include "ref/output.h"
#include "ref/roots.h"

tp_status tp_ref_rational_init(tp_context *ctx, size_t degree, tp_ref_quotient *f) {
    *f = (tp_ref_quotient){degree, tp_ref_acbs(ctx, degree + 1), tp_ref_acbs(ctx, degree + 1)};
    TP_HAVE(f->P && f->Q);
    return TP_OK;
}

void tp_ref_pade_numerator(const tp_ref_quotient *f, acb_srcptr c, tp_pade_variant variant,
                           slong prec) {
    for (size_t r = variant == TP_PADE_PLUS; r <= f->degree; r++)
        acb_dot(f->P + r, NULL, 0, c, 1, f->Q + r, 1, f->degree + 1 - r, prec);
}

tp_status tp_ref_rational_poles(tp_context *ctx, tp_ref_quotient *f, slong prec,
                                tp_ref_model *model) {
    size_t low = 0, high = f->degree;
    while (acb_is_zero(f->Q + low))
        low++;
    while (acb_is_zero(f->Q + high))
        high--;
    TP_NEW(ctx, size_t, cluster, high - low);
    TP_TRY(tp_ref_model_init(ctx, high - low, model));
    TP_TRY(tp_ref_find_roots(ctx, f->Q + low, high - low, prec, model->z, cluster));
    for (size_t k = 0; k < model->count; k++)
        f->largest_cluster = TP_MAX(f->largest_cluster, cluster[k]);
    return TP_OK;
}

tp_status tp_ref_rational_amplitudes(tp_context *ctx, const tp_ref_quotient *f, slong prec,
                                     tp_ref_model *model) {
    if (f->largest_cluster > 1)
        return TP_RETRY(
            ctx, "tell the poles apart: %zu form a cluster, and a multiple pole has no amplitude",
            f->largest_cluster);
    TP_ACBS(ctx, slope, model->count);
    TP_MAG(size);
    TP_MAG(largest);
    TP_TRY(tp_ref_evaluate(ctx, f->P, f->degree, model->z, model->count, prec, model->g));
    TP_TRY(tp_ref_evaluate_slope(ctx, f->Q, f->degree, model->z, model->count, prec, slope));
    for (size_t k = 0; k < model->count; k++) {
        acb_mul(slope + k, slope + k, model->z + k, prec);
        acb_div(model->g + k, model->g + k, slope + k, prec);
        acb_get_mag_lower(size, model->g + k);
        mag_max(largest, largest, size);
    }
    for (size_t k = 0; k < model->count; k++)
        mag_set(model->g_scale + k, largest);
    return TP_OK;
}

tp_status tp_ref_is_damped(tp_context *ctx, const acb_t z, slong prec, bool *damped) {
    tp_side side;
    TP_TRY(tp_ref_pole_side(ctx, z, prec, &side));
    *damped = side == TP_INSIDE;
    return TP_OK;
}

tp_status tp_ref_put_coefficients(tp_context *ctx, const char *key, acb_srcptr a, size_t degree,
                                  bool reversed, tp_result *result) {
    TP_ACBS(ctx, ordered, degree + 1);
    for (size_t r = 0; r <= degree; r++)
        acb_set(ordered + r, a + (reversed ? degree - r : r));
    return tp_ref_put_complexes(ctx, key, TP_VECTOR(degree + 1), ordered, result);
}
