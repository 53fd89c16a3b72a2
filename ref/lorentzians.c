/* The model is analytic in s and g, with the derivatives g n exp(s n) and exp(s n). */
#include "ref/lorentzians.h"

#include "ref/input.h"
#include "ref/lines.h"

/* By doubling, since a running product would widen its ball by half a bit a sample. */
void tp_ref_set_exponentials(tp_ref_lorentzians *fit, acb_srcptr s, slong prec) {
    const slong N = fit->points;
    TP_ACB(leap);
    for (slong k = 0; k < fit->count; k++) {
        acb_ptr v = fit->V + k * N;
        acb_one(v);
        for (slong done = 1; done < N; done *= 2) {
            acb_mul_si(leap, s + k, done, prec);
            acb_exp(leap, leap, prec);
            _acb_vec_scalar_mul(v + done, v, TP_MIN(done, N - done), leap, prec);
        }
    }
}

tp_status tp_ref_moments(tp_context *ctx, const tp_ref_lorentzians *fit, int power, acb_srcptr y,
                         slong prec, acb_ptr moments) {
    TP_SCOPE(ctx);
    const slong N = fit->points;
    TP_ACBS(ctx, weighted, N);
    tp_ref_conjugate(weighted, y, N);
    for (slong n = 0; n < N; n++)
        acb_mul_si(weighted + n, weighted + n, power == 0 ? 1 : power == 1 ? n : n * n, prec);
    for (slong k = 0; k < fit->count; k++)
        acb_dot(moments + k, NULL, 0, fit->V + k * N, 1, weighted, 1, N, prec);
    tp_ref_conjugate(moments, moments, fit->count);
    return TP_OK;
}

static tp_status residual(tp_context *ctx, void *model, arb_srcptr x, slong prec, arb_ptr parts) {
    (void)ctx;
    tp_ref_lorentzians *fit = model;
    acb_srcptr s = (acb_srcptr)x, g = s + fit->count;
    acb_ptr r = (acb_ptr)parts;
    tp_ref_set_exponentials(fit, s, prec);
    for (slong n = 0; n < fit->points; n++) {
        acb_dot(r + n, fit->c + n, 1, g, 1, fit->V + n, fit->points, fit->count, prec);
        acb_neg(r + n, r + n);
    }
    return TP_OK;
}

/* The real form of the bilinear term Re(conj(x) w y), or with `plain` of Re(conj(x y) w). */
static void set_block(arb_mat_t A, slong row, slong column, const acb_t w, bool plain) {
    arb_ptr top = arb_mat_entry(A, 2 * row, 2 * column);
    arb_ptr bottom = arb_mat_entry(A, 2 * row + 1, 2 * column);
    arb_set(top, acb_realref(w));
    arb_set(bottom, acb_imagref(w));
    (plain ? arb_set : arb_neg)(top + 1, acb_imagref(w));
    (plain ? arb_neg : arb_set)(bottom + 1, acb_realref(w));
}

static tp_status normal(tp_context *ctx, void *model, arb_srcptr x, arb_srcptr r, slong prec,
                        arb_mat_t A, arb_ptr parts) {
    const tp_ref_lorentzians *fit = model;
    const slong K = fit->count;
    acb_srcptr g = (acb_srcptr)x + K;
    acb_ptr gradient = (acb_ptr)parts;
    TP_ACBS(ctx, g_bar, K);
    TP_ACBS(ctx, sums, 3);
    TP_ACB(w);
    tp_ref_conjugate(g_bar, g, K);
    TP_TRY(tp_ref_moments(ctx, fit, 1, (acb_srcptr)r, prec, gradient));
    TP_TRY(tp_ref_moments(ctx, fit, 0, (acb_srcptr)r, prec, gradient + K));
    for (slong k = 0; k < K; k++) {
        acb_mul(gradient + k, gradient + k, g_bar + k, prec);
        for (slong j = 0; j <= k; j++) {
            acb_conj(w, fit->V + j * fit->points + 1);
            acb_mul(w, w, fit->V + k * fit->points + 1, prec);
            tp_ref_power_sums(sums, 3, w, fit->points, prec);
            set_block(A, K + j, K + k, sums, false);
            acb_mul(w, g_bar + j, sums + 1, prec);
            set_block(A, j, K + k, w, false);
            acb_mul(w, g + k, sums + 1, prec);
            acb_conj(w, w);
            set_block(A, k, K + j, w, false);
            acb_mul(w, g_bar + j, sums + 2, prec);
            acb_mul(w, w, g + k, prec);
            set_block(A, j, k, w, false);
        }
    }
    return TP_OK;
}

static tp_status curvature(tp_context *ctx, void *model, arb_srcptr x, arb_srcptr r, slong prec,
                           arb_mat_t C) {
    const tp_ref_lorentzians *fit = model;
    const slong K = fit->count;
    TP_ACBS(ctx, mixed, K);
    TP_ACBS(ctx, twice, K);
    TP_ACB(w);
    TP_TRY(tp_ref_moments(ctx, fit, 1, (acb_srcptr)r, prec, mixed));
    TP_TRY(tp_ref_moments(ctx, fit, 2, (acb_srcptr)r, prec, twice));
    for (slong k = 0; k < K; k++) {
        acb_conj(w, (acb_srcptr)x + K + k);
        acb_mul(w, w, twice + k, prec);
        set_block(C, k, k, w, true);
        set_block(C, k, K + k, mixed + k, true);
    }
    return TP_OK;
}

tp_status tp_ref_lorentzians_init(tp_context *ctx, const tp_signal *signal, const tp_line *lines,
                                  size_t count, slong prec, tp_ref_lorentzians *fit) {
    const size_t N = signal->points;
    *fit = (tp_ref_lorentzians){signal,
                                N,
                                count,
                                tp_ref_samples(ctx, signal, 0, prec),
                                tp_ref_acbs(ctx, 2 * count),
                                NULL,
                                tp_ref_acbs(ctx, N),
                                tp_ref_acbs(ctx, count * N)};
    TP_HAVE(fit->c && fit->s && fit->r && fit->V);
    fit->g = fit->s + count;
    TP_ARBS(ctx, line, TP_PARAMETERS);
    TP_ARB(dt);
    TP_ARB(t0);
    tp_ref_setting(dt, signal->acquisition, TP_DWELL_S, prec);
    tp_ref_setting(t0, signal->acquisition, TP_BEGIN_TIME_S, prec);
    for (size_t k = 0; k < count; k++) {
        for (int p = 0; p < TP_PARAMETERS; p++)
            arb_set_d(line + p, ((const double *)(lines + k))[p]);
        arb_neg(acb_realref(fit->s + k), line + TP_DAMPING);
        arb_const_pi(acb_imagref(fit->s + k), prec);
        arb_mul(acb_imagref(fit->s + k), acb_imagref(fit->s + k), line + TP_FREQUENCY, prec);
        arb_mul_2exp_si(acb_imagref(fit->s + k), acb_imagref(fit->s + k), 1);
        acb_mul_arb(fit->s + k, fit->s + k, dt, prec);
        tp_ref_evolution(fit->g + k, line, t0, true, prec);
        acb_mul_arb(fit->g + k, fit->g + k, line + TP_AMPLITUDE, prec);
    }
    return TP_OK;
}

tp_status tp_ref_lorentzian_problem(tp_context *ctx, tp_ref_lorentzians *fit,
                                    tp_ref_least_squares *problem) {
    const slong P = 4 * fit->count;
    TP_ARBS(ctx, lower, P);
    TP_ARBS(ctx, upper, P);
    for (slong j = 0; j < P; j++) {
        arb_neg_inf(lower + j);
        arb_pos_inf(upper + j);
    }
    for (slong k = 0; k < fit->count; k++) {
        arb_set_si(lower + 2 * k, -TP_FASTEST_DECAY);
        if (!fit->allow_growth)
            arb_zero(upper + 2 * k);
    }
    *problem = (tp_ref_least_squares){P,    2 * fit->points, lower,    upper, fit, residual,
                                      NULL, normal,          curvature};
    return TP_OK;
}

tp_status tp_ref_minimise_lorentzians(tp_context *ctx, const tp_ref_least_squares *problem,
                                      slong prec, tp_ref_lorentzians *fit, tp_result *result) {
    if (fit->count == 0) {
        _acb_vec_neg(fit->r, fit->c, fit->points);
        return TP_OK;
    }
    TP_NEW(ctx, int, side, problem->parameters);
    tp_ref_minimum minimum = {(arb_ptr)fit->s, side, (arb_ptr)fit->r};
    TP_TRY(tp_ref_minimise(ctx, problem, prec, &minimum, result));
    for (slong k = 0; k < fit->count; k++)
        fit->undamped += side[2 * k] > 0;
    return TP_OK;
}

tp_status tp_ref_refine_lorentzians(tp_context *ctx, tp_ref_lorentzians *fit, slong prec,
                                    tp_result *result) {
    tp_ref_least_squares problem;
    TP_TRY(tp_ref_lorentzian_problem(ctx, fit, &problem));
    return tp_ref_minimise_lorentzians(ctx, &problem, prec, fit, result);
}
