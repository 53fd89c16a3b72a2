/* The residual of a tied fit and its derivatives. A line is a exp(E), with
 * E = i phi + 2 pi i f t - d (t + g (t^2 - t)). */
#include "ref/tied.h"

enum { EACH = TP_PRIOR_PARAMETERS };

/* D[q] = dE/dq at time t, and 1 for the amplitude. `mixed` is the one second derivative of E that
 * is not 0, by d and g. */
static void exponent_slopes(arb_srcptr p, const arb_t t, slong prec, acb_ptr D, arb_t mixed) {
    arb_set(mixed, t);
    arb_submul(mixed, t, t, prec);
    arb_const_pi(acb_imagref(D + TP_FREQUENCY), prec);
    acb_mul_arb(D + TP_FREQUENCY, D + TP_FREQUENCY, t, prec);
    acb_mul_2exp_si(D + TP_FREQUENCY, D + TP_FREQUENCY, 1);
    arb_neg(acb_realref(D + TP_DAMPING), t);
    arb_addmul(acb_realref(D + TP_DAMPING), p + TP_PRIOR_G, mixed, prec);
    acb_one(D + TP_AMPLITUDE);
    acb_onei(D + TP_PHASE);
    arb_mul(acb_realref(D + TP_PRIOR_G), p + TP_DAMPING, mixed, prec);
}

static tp_status evaluate(tp_context *ctx, tp_ref_tied *m, arb_srcptr x, slong prec) {
    for (slong i = 0; i < EACH * m->K * m->S; i++) {
        const slong entry = i % (EACH * m->K);
        const size_t j = tp_tied_variable(m->tied, i / (EACH * m->K), entry);
        arb_set(m->parameters + i, m->offset + entry);
        if (j != TP_NO_SLOT)
            arb_addmul(m->parameters + i, m->slope + entry, x + j, prec);
    }
    TP_ACBS(ctx, D, EACH);
    TP_ARB(mixed);
    for (slong line = 0; line < m->K * m->S; line++)
        for (slong n = 0; n < m->N; n++) {
            arb_srcptr p = m->parameters + EACH * line;
            acb_ptr e = m->shapes + line * m->N + n;
            exponent_slopes(p, m->t + n, prec, D, mixed);
            acb_mul_arb(e, D + TP_PHASE, p + TP_PHASE, prec);
            acb_addmul_arb(e, D + TP_FREQUENCY, p + TP_FREQUENCY, prec);
            acb_addmul_arb(e, D + TP_DAMPING, p + TP_DAMPING, prec);
            acb_exp(e, e, prec);
            if (m->basis)
                acb_mul(e, e, m->basis + line % m->K * m->N + n, prec);
        }
    return TP_OK;
}

void tp_ref_tied_model(const tp_ref_tied *m, slong signal, slong prec, acb_ptr model) {
    _acb_vec_zero(model, m->N);
    for (slong line = signal * m->K; line < (signal + 1) * m->K; line++)
        for (slong n = 0; n < m->N; n++)
            acb_addmul_arb(model + n, m->shapes + line * m->N + n,
                           m->parameters + EACH * line + TP_AMPLITUDE, prec);
}

static tp_status residual(tp_context *ctx, void *model, arb_srcptr x, slong prec, arb_ptr r) {
    tp_ref_tied *m = model;
    TP_ACBS(ctx, v, m->N);
    TP_TRY(evaluate(ctx, m, x, prec));
    for (slong s = 0; s < m->S; s++) {
        tp_ref_tied_model(m, s, prec, v);
        _acb_vec_sub(v, v, m->data + s * m->N, m->N, prec);
        tp_ref_tied_apply(m, v, prec);
        _arb_vec_set(r + 2 * s * m->M, (arb_srcptr)v, 2 * m->M);
    }
    return TP_OK;
}

/* W times the derivatives of one signal's model by its slots, N entries apart. */
static tp_status set_columns(tp_context *ctx, const tp_ref_tied *m, slong signal, slong prec,
                             acb_ptr J) {
    TP_ACBS(ctx, D, EACH);
    TP_ARB(mixed);
    TP_ACB(term);
    for (slong k = 0; k < m->K; k++)
        for (slong n = 0; n < m->N; n++) {
            const slong line = signal * m->K + k;
            arb_srcptr p = m->parameters + EACH * line;
            exponent_slopes(p, m->t + n, prec, D, mixed);
            for (slong q = 0; q < EACH; q++) {
                const size_t slot = m->tied->slot_of[EACH * k + q];
                if (slot == TP_NO_SLOT)
                    continue;
                acb_mul(term, D + q, m->shapes + line * m->N + n, prec);
                if (q != TP_AMPLITUDE)
                    acb_mul_arb(term, term, p + TP_AMPLITUDE, prec);
                acb_addmul_arb(J + slot * m->N + n, term, m->slope + EACH * k + q, prec);
            }
        }
    for (size_t slot = 0; slot < m->tied->slot_count; slot++)
        tp_ref_tied_apply(m, J + slot * m->N, prec);
    return TP_OK;
}

/* sum += Re u^H v */
static void add_inner(arb_t sum, acb_srcptr u, acb_srcptr v, slong count, slong prec) {
    arb_dot(sum, sum, 0, (arb_srcptr)u, 1, (arb_srcptr)v, 1, 2 * count, prec);
}

static arb_ptr upper_entry(arb_mat_t A, size_t i, size_t j) {
    return arb_mat_entry(A, TP_MIN(i, j), TP_MAX(i, j));
}

/* The upper triangle of A, and J^T r unless r is NULL. */
static tp_status accumulate(tp_context *ctx, const tp_ref_tied *m, bool coloured, arb_srcptr r,
                            slong prec, arb_mat_t A, arb_ptr Jtr) {
    const slong L = m->tied->slot_count;
    for (slong s = 0; s < m->S; s++) {
        TP_SCOPE(ctx);
        const size_t *variable = m->tied->variable_of + s * L;
        TP_ACBS(ctx, J, (L * m->N));
        TP_TRY(set_columns(ctx, m, s, prec, J));
        for (slong j = 0; j < L; j++) {
            if (coloured)
                tp_ref_tied_unfilter(m, J + j * m->N, prec);
            if (r)
                add_inner(Jtr + variable[j], J + j * m->N, (acb_srcptr)r + s * m->M, m->M, prec);
            for (slong i = 0; i <= j; i++)
                add_inner(upper_entry(A, variable[i], variable[j]), J + i * m->N, J + j * m->N,
                          coloured ? m->N : m->M, prec);
        }
    }
    return TP_OK;
}

static tp_status normal(tp_context *ctx, void *model, arb_srcptr x, arb_srcptr r, slong prec,
                        arb_mat_t JtJ, arb_ptr Jtr) {
    (void)x;
    return accumulate(ctx, model, false, r, prec, JtJ, Jtr);
}

tp_status tp_ref_tied_gram(tp_context *ctx, const tp_ref_tied *m, bool coloured, slong prec,
                           arb_mat_t A) {
    arb_mat_zero(A);
    TP_TRY(accumulate(ctx, m, coloured, NULL, prec, A, NULL));
    for (slong i = 0; i < m->P; i++)
        for (slong j = 0; j < i; j++)
            arb_set(arb_mat_entry(A, i, j), arb_mat_entry(A, j, i));
    return TP_OK;
}

/* The second derivative of a line by parameters i <= j, over exp(E). */
static void second_factor(arb_srcptr p, acb_srcptr D, const arb_t mixed, slong i, slong j,
                          slong prec, acb_t factor) {
    acb_mul(factor, D + i, D + j, prec);
    if (i == TP_DAMPING && j == TP_PRIOR_G)
        acb_add_arb(factor, factor, mixed, prec);
    if (i != TP_AMPLITUDE && j != TP_AMPLITUDE)
        acb_mul_arb(factor, factor, p + TP_AMPLITUDE, prec);
    else if (i == j)
        acb_zero(factor);
}

/* Adds Re u^H times the Hessian of one line. */
static tp_status add_curvature(tp_context *ctx, const tp_ref_tied *m, slong signal, slong k,
                               acb_srcptr u, slong prec, arb_mat_t C) {
    TP_SCOPE(ctx);
    const slong line = signal * m->K + k;
    arb_srcptr p = m->parameters + EACH * line;
    TP_ACBS(ctx, D, (EACH * m->N));
    TP_ARBS(ctx, mixed, m->N);
    TP_ACBS(ctx, pulled, m->N);
    TP_ACBS(ctx, factors, m->N);
    TP_ARB(sum);
    for (slong n = 0; n < m->N; n++) {
        exponent_slopes(p, m->t + n, prec, D + EACH * n, mixed + n);
        acb_conj(pulled + n, m->shapes + line * m->N + n);
        acb_mul(pulled + n, pulled + n, u + n, prec);
    }
    for (slong j = 0; j < EACH; j++)
        for (slong i = 0; i <= j; i++) {
            const size_t a = tp_tied_variable(m->tied, signal, EACH * k + i);
            const size_t b = tp_tied_variable(m->tied, signal, EACH * k + j);
            if (a == TP_NO_SLOT || b == TP_NO_SLOT)
                continue;
            for (slong n = 0; n < m->N; n++)
                second_factor(p, D + EACH * n, mixed + n, i, j, prec, factors + n);
            arb_zero(sum);
            add_inner(sum, pulled, factors, m->N, prec);
            arb_mul(sum, sum, m->slope + EACH * k + i, prec);
            arb_addmul(upper_entry(C, a, b), sum, m->slope + EACH * k + j, prec);
        }
    return TP_OK;
}

/* r^T W (second derivatives) is u^H (second derivatives), for u = W^H r. */
static tp_status curvature(tp_context *ctx, void *model, arb_srcptr x, arb_srcptr r, slong prec,
                           arb_mat_t C) {
    (void)x;
    const tp_ref_tied *m = model;
    TP_ACBS(ctx, u, m->N);
    for (slong s = 0; s < m->S; s++) {
        _acb_vec_set(u, (acb_srcptr)r + s * m->M, m->M);
        tp_ref_tied_weigh(m, u, prec);
        tp_ref_tied_unfilter(m, u, prec);
        for (slong k = 0; k < m->K; k++)
            TP_TRY(add_curvature(ctx, m, s, k, u, prec, C));
    }
    return TP_OK;
}

tp_ref_least_squares tp_ref_tied_problem(tp_ref_tied *m) {
    return (tp_ref_least_squares){.parameters = m->P,
                                  .residuals = 2 * m->M * m->S,
                                  .lower = m->lower,
                                  .upper = m->upper,
                                  .model = m,
                                  .residual = residual,
                                  .normal = normal,
                                  .curvature = curvature};
}
