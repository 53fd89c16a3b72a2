/* While C has singular values of at most tolerance |c|, both degrees fall by their number. Then q
 * is its null vector of norm 1, p_k is the sum of c_(k-j) q_j, and coefficients that are as small
 * are dropped from the start of q, with those of p, and from the end of either. */
#include "core/methods/robust_pade.h"

#include "ref/branch.h"
#include "ref/hermitian.h"
#include "ref/input.h"
#include "ref/spectrum.h"

typedef struct {
    acb_srcptr c;
    tp_pade_type type;
    arb_srcptr tolerance2, threshold2; /* squared: for q, and for what has the units of c */
    acb_ptr p, q;
    slong prec;
} approximant;

/* Sets q if the rank is full, and otherwise lowers the type. */
static tp_status try_type(tp_context *ctx, approximant *r, bool *lowered) {
    TP_SCOPE(ctx);
    const size_t m = r->type.m, n = r->type.n;
    *lowered = false;
    acb_one(r->q);
    if (n == 0)
        return TP_OK;
    TP_ACB_MAT(C, n, n + 1);
    TP_ACB_MAT(gram, n + 1, n + 1);
    TP_ACB_MAT(null, n + 1, 1);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= TP_MIN(n, m + 1 + i); j++)
            acb_set(acb_mat_entry(C, i, j), r->c + m + 1 + i - j);
    tp_ref_adjoint_mul(gram, C, C, r->prec);
    tp_ref_eigen eigen;
    size_t rank = 0;
    bool above = !acb_mat_is_zero(C);
    if (above)
        TP_TRY(tp_ref_hermitian_eigen(ctx, gram, r->prec, &eigen));
    for (; above && rank < n; rank += above)
        TP_TRY(tp_ref_less(ctx, r->threshold2, eigen.values + rank,
                           "whether a singular value is above the tolerance", &above));
    if ((*lowered = tp_robust_lower(&r->type, rank)))
        return TP_OK;
    TP_TRY(tp_ref_eigen_span(ctx, &eigen, n, r->prec, null));
    _acb_vec_set(r->q, acb_mat_entry(null, 0, 0), (slong)n + 1);
    return TP_OK;
}

/* How many entries in a row, of at most `count` from `a` in steps of `step`, are small. */
static tp_status count_small(tp_context *ctx, acb_srcptr a, slong step, size_t count,
                             const arb_t limit2, slong prec, size_t *small) {
    TP_ARB(square);
    bool above = false;
    for (*small = 0; !above && *small < count; *small += !above) {
        tp_ref_abs2(square, a + step * (slong)*small, prec);
        TP_TRY(tp_ref_less(ctx, limit2, square, "whether a coefficient is above the tolerance",
                           &above));
    }
    return TP_OK;
}

/* The function in z, with q_0 = 1. */
static tp_status trim(tp_context *ctx, const approximant *r, tp_ref_quotient *f,
                      tp_pade_type *type) {
    const size_t m = r->type.m, n = r->type.n;
    size_t low, q_tail, p_tail;
    for (size_t k = 0; k <= m; k++)
        acb_dot(r->p + k, NULL, 0, r->q, 1, r->c + k, -1, (slong)TP_MIN(k, n) + 1, r->prec);
    TP_TRY(count_small(ctx, r->q, 1, n, r->tolerance2, r->prec, &low));
    TP_TRY(count_small(ctx, r->q + n, -1, n - low, r->tolerance2, r->prec, &q_tail));
    TP_TRY(count_small(ctx, r->p + m, -1, m + 1, r->threshold2, r->prec, &p_tail));
    const bool zero = low + p_tail > m;
    *type = zero ? (tp_pade_type){0, 0} : (tp_pade_type){m - low - p_tail, n - low - q_tail};
    TP_TRY(tp_ref_rational_init(ctx, TP_MAX(type->m, type->n), f));
    acb_one(f->Q + f->degree);
    for (size_t k = 1; k <= type->n; k++)
        acb_div(f->Q + f->degree - k, r->q + low + k, r->q + low, r->prec);
    for (size_t k = 0; !zero && k <= type->m; k++)
        acb_div(f->P + f->degree - k, r->p + low + k, r->q + low, r->prec);
    return TP_OK;
}

static tp_status approximate(tp_context *ctx, const tp_signal *signal,
                             const tp_robust_pade_options *options, slong prec, tp_ref_quotient *f,
                             tp_pade_type *type) {
    TP_ARB(tolerance2);
    TP_ARB(threshold2);
    TP_ARB(head2);
    approximant r = {tp_ref_samples(ctx, signal, 0, prec), tp_robust_type(options), tolerance2,
                     threshold2, .prec = prec};
    TP_HAVE(r.c);
    TP_HAVE(r.p = tp_ref_acbs(ctx, r.type.m + 1));
    TP_HAVE(r.q = tp_ref_acbs(ctx, r.type.n + 1));
    tp_ref_option(tolerance2, options->tolerance, prec);
    arb_sqr(tolerance2, tolerance2, prec);
    tp_ref_norm2(threshold2, r.c, (slong)(r.type.m + r.type.n + 1), prec);
    arb_mul(threshold2, threshold2, tolerance2, prec);

    /* If the first m + 1 samples vanish so does the function, as the type (0, 0) then shows. */
    bool nonzero;
    tp_ref_norm2(head2, r.c, (slong)r.type.m + 1, prec);
    TP_TRY(tp_ref_less(ctx, threshold2, head2, "whether the function vanishes", &nonzero));
    if (!nonzero)
        r.type = (tp_pade_type){0, 0};
    for (bool lowered = true; lowered;)
        TP_TRY(try_type(ctx, &r, &lowered));
    return trim(ctx, &r, f, type);
}

tp_status tp_ref_robust_pade(tp_context *ctx, const tp_input *input, const void *untyped,
                             tp_result *result) {
    const tp_robust_pade_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    tp_ref_quotient f;
    tp_pade_type type;
    TP_TRY(approximate(ctx, input->signal, options, prec, &f, &type));
    TP_TRY(tp_robust_put_type(ctx, options, type, result));
    TP_TRY(tp_ref_put_coefficients(ctx, "p", f.P + f.degree - type.m, type.m, true, result));
    TP_TRY(tp_ref_put_coefficients(ctx, "q", f.Q + f.degree - type.n, type.n, true, result));
    if (options->envelope) {
        tp_ref_grid grid;
        TP_TRY(tp_ref_grid_init(ctx, options->bins, prec, &grid));
        TP_TRY(tp_ref_put_grid(ctx, input->signal, grid.bins, prec, result));
        return tp_ref_put_quotient(ctx, &f, &grid, prec, result);
    }
    tp_ref_model model;
    TP_TRY(tp_ref_rational_poles(ctx, &f, prec, &model));
    TP_TRY(tp_ref_rational_amplitudes(ctx, &f, prec, &model));
    return tp_ref_put_lines(ctx, input->signal, &model, options->sigma, options->bounds == TP_ON,
                            prec, result);
}
