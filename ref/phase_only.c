/* The density of a phase is an integral of a log-concave function, so the log-likelihood is concave
 * in mu = snr exp(i psi) (Prekopa), and a stationary point is the global maximum. One is proved to
 * lie in a box by showing that Newton's step, with the Hessian of the whole box, stays inside it.
 */
#include "core/bootstrap.h"
#include "ref/branch.h"
#include "ref/phase_law.h"

enum { MOST_STEPS = 100 };

/* The observed information, as the operator v -> a v + b conj(v) on the plane. */
typedef struct {
    arb_ptr log_likelihood, a;
    acb_ptr b, gradient;
} local_model;

/* The gradient is sum (t + p) u - N mu, and the Hessian sum (2 - t p - p^2) u u^T - N. */
static void expand(local_model m, acb_srcptr u, size_t count, const acb_t mu, slong prec) {
    TP_ARB(term);
    TP_ARB(t);
    TP_ARB(p);
    TP_ACB(square);
    arb_zero(m.log_likelihood);
    arb_set_ui(m.a, count);
    acb_zero(m.b);
    acb_mul_si(m.gradient, mu, -(slong)count, prec);
    for (size_t i = 0; i < count; i++) {
        tp_ref_phase_law(term, t, p, u + i, mu, prec);
        arb_add(m.log_likelihood, m.log_likelihood, term, prec);
        arb_add(t, t, p, prec);
        acb_addmul_arb(m.gradient, u + i, t, prec);
        arb_mul(term, t, p, prec);
        arb_sub_ui(term, term, 2, prec);
        arb_mul_2exp_si(term, term, -1);
        arb_add(m.a, m.a, term, prec);
        acb_sqr(square, u + i, prec);
        acb_addmul_arb(m.b, square, term, prec);
    }
}

/* The inverse of the information applied to v: (a v - b conj v)/(a^2 - |b|^2). */
static void solve(acb_t result, local_model m, const acb_t v, slong prec) {
    TP_ARB(determinant);
    TP_ACB(x);
    tp_ref_abs2(determinant, m.b, prec);
    arb_submul(determinant, m.a, m.a, prec);
    acb_conj(x, v);
    acb_mul(x, x, m.b, prec);
    acb_submul_arb(x, v, m.a, prec);
    acb_div_arb(result, x, determinant, prec);
}

static bool all_in_one_direction(const tp_array *column) {
    TP_FMPQ(x0);
    TP_FMPQ(y0);
    TP_FMPQ(x);
    TP_FMPQ(y);
    tp_ref_exact_sample(x0, y0, column, 0);
    for (size_t i = 1; i < tp_column_count(column); i++) {
        tp_ref_exact_sample(x, y, column, i);
        if (fmpq_sgn(x) != fmpq_sgn(x0) || fmpq_sgn(y) != fmpq_sgn(y0))
            return false;
        if (tp_column_has_pairs(column)) {
            fmpq_mul(x, x, y0);
            fmpq_submul(x, y, x0);
        } else {
            fmpq_sub(x, x, x0);
        }
        if (!fmpq_is_zero(x))
            return false;
    }
    return true;
}

/* Starts from <u>/sqrt(1 - |<u>|^2). Leaves in `m` the model of a box around `mu`. */
static tp_status maximise(tp_context *ctx, acb_srcptr u, size_t count, slong prec, acb_t mu,
                          local_model m) {
    TP_ARB(x);
    TP_ACB(step);
    TP_ACB(box);
    TP_ACB(gradient);
    TP_MAG(radius);
    tp_ref_mean(mu, u, count, prec);
    tp_ref_abs2(x, mu, prec);
    arb_sub_ui(x, x, 1, prec);
    arb_neg(x, x);
    arb_rsqrt(x, x, prec);
    acb_mul_arb(mu, mu, x, prec);
    for (int i = 0; i < MOST_STEPS && acb_is_finite(mu) && (i == 0 || !acb_contains_zero(step));
         i++) {
        TP_TRY(tp_progress(ctx, "Newton's method", (double)i / MOST_STEPS));
        acb_add(mu, mu, step, prec);
        acb_get_mid(mu, mu);
        expand(m, u, count, mu, prec);
        solve(step, m, m.gradient, prec);
    }
    acb_set(gradient, m.gradient);
    acb_get_mag(radius, step);
    mag_mul_2exp_si(radius, radius, 4);
    acb_set(box, mu);
    acb_add_error_mag(box, radius);
    expand(m, u, count, box, prec);
    solve(step, m, gradient, prec);
    acb_add(mu, mu, step, 2 * prec);
    if (!acb_is_finite(mu) || !acb_is_finite(box) || !acb_contains(box, mu))
        return TP_RETRY(ctx, "enclose the maximum of the likelihood");
    return TP_OK;
}

/* The standard error along the direction v. */
static void error_along(arb_t result, local_model m, const acb_t v, slong prec) {
    TP_ACB(x);
    solve(x, m, v, prec);
    acb_div(x, x, v, prec);
    arb_sqrt(result, acb_realref(x), prec);
}

tp_status tp_ref_phase_only(tp_context *ctx, const tp_input *input, const void *options,
                            tp_result *result) {
    (void)options;
    const slong prec = tp_ref_precision(ctx);
    const size_t count = tp_column_count(input->x);
    if (all_in_one_direction(input->x))
        return tp_no_scatter(ctx, "phases");
    acb_ptr u = tp_ref_column(ctx, input->x, false, prec);
    TP_HAVE(u);
    for (size_t i = 0; i < count; i++) {
        if (tp_column_has_pairs(input->x)) {
            acb_sgn(u + i, u + i, prec);
        } else {
            acb_mul_onei(u + i, u + i);
            acb_exp(u + i, u + i, prec);
        }
    }
    TP_ARBS(ctx, reals, 2);
    TP_ACBS(ctx, complexes, 2);
    const local_model m = {reals, reals + 1, complexes, complexes + 1};
    TP_ACB(mu);
    TP_ARB(snr);
    TP_ARB(x);
    TP_MAG(one);
    TP_TRY(maximise(ctx, u, count, prec, mu, m));
    mag_one(one);
    const bool has_phase = !tp_ref_negligible_complex(ctx, mu, one);
    acb_abs(snr, mu, prec);
    tp_ref_argument(x, mu, prec);
    TP_TRY(tp_result_put_number(ctx, result, "count", TP_INTEGER, (double)count));
    TP_TRY(tp_ref_put_scalar(ctx, result, "psi", x, has_phase, 1));
    TP_TRY(tp_ref_put_scalar(ctx, result, "snr", snr, true, 2));
    acb_mul_onei(mu, mu);
    error_along(x, m, mu, prec);
    arb_div(x, x, snr, prec);
    TP_TRY(tp_ref_put_scalar(ctx, result, "sd.psi", x, has_phase, 0));
    acb_mul_onei(mu, mu);
    error_along(x, m, mu, prec);
    TP_TRY(tp_ref_put_scalar(ctx, result, "sd.snr", x, has_phase, 0));
    TP_TRY(tp_ref_put_scalar(ctx, result, "log_likelihood", m.log_likelihood, true, 1));
    return tp_warn_of_phases(ctx, (tp_estimates){NULL, 1}, count, result);
}
