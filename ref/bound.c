/* C = sigma^2 B (B^T Re(J^H J) B)^-1 B^T, where B spans the changes that the constraints allow. */
#include "ref/branch.h"
#include "ref/input.h"
#include "ref/linear.h"
#include "ref/lines.h"
#include "ref/output.h"

#include <truepole/bound.h>

static const char SINGULAR[] = "the Fisher matrix is singular";

/* With e = exp(i phi + (-d + 2 pi i f) t), the column of J for parameter p is factor[p] t^m e,
 * where m is 1 for f and d, and 0 for a and phi. */
static void set_factors(acb_ptr factor, arb_srcptr line, const arb_t t0, slong prec) {
    acb_ptr a = factor + TP_AMPLITUDE;
    TP_ARB(turn);
    tp_ref_evolution(a, line, t0, true, prec);
    acb_mul_arb(factor + TP_DAMPING, a, line + TP_AMPLITUDE, prec);
    acb_mul_onei(factor + TP_PHASE, factor + TP_DAMPING);
    acb_neg(factor + TP_DAMPING, factor + TP_DAMPING);
    arb_const_pi(turn, prec);
    arb_mul_2exp_si(turn, turn, 1);
    acb_mul_arb(factor + TP_FREQUENCY, factor + TP_PHASE, turn, prec);
}

/* moment[m] = sum of (t0 + n dt)^m x^n */
static void set_moments(acb_ptr moment, const acb_t x, size_t points, const arb_t t0,
                        const arb_t dt, slong prec) {
    tp_ref_power_sums(moment, 3, x, points, prec);
    for (int m = 1; m < 3; m++)
        _acb_vec_scalar_mul_arb(moment + m, moment + m, 3 - m, dt, prec);
    acb_addmul_arb(moment + 2, moment + 1, t0, prec);
    acb_addmul_arb(moment + 1, moment, t0, prec);
    acb_addmul_arb(moment + 2, moment + 1, t0, prec);
}

/* F = Re(J^H J) */
static tp_status set_information(tp_context *ctx, const tp_ref_fisher *problem, slong prec,
                                 arb_mat_t F) {
    TP_SCOPE(ctx);
    const size_t K = problem->count;
    TP_ACBS(ctx, z, K);
    TP_ACBS(ctx, factor, (TP_PARAMETERS * K));
    TP_ACBS(ctx, moment, 3);
    TP_ARB(dt);
    TP_ARB(t0);
    TP_ACB(x);
    tp_ref_setting(dt, problem->acquisition, TP_DWELL_S, prec);
    tp_ref_setting(t0, problem->acquisition, TP_BEGIN_TIME_S, prec);
    for (size_t k = 0; k < K; k++) {
        tp_ref_evolution(z + k, problem->lines + TP_PARAMETERS * k, dt, false, prec);
        set_factors(factor + TP_PARAMETERS * k, problem->lines + TP_PARAMETERS * k, t0, prec);
        for (size_t j = 0; j <= k; j++) {
            acb_conj(x, z + j);
            acb_mul(x, x, z + k, prec);
            set_moments(moment, x, problem->points, t0, dt, prec);
            for (size_t p = 0; p < TP_PARAMETERS; p++)
                for (size_t q = 0; q < TP_PARAMETERS; q++) {
                    const size_t row = TP_PARAMETERS * j + p, column = TP_PARAMETERS * k + q;
                    acb_mul(x, factor + column, moment + (p <= TP_DAMPING) + (q <= TP_DAMPING),
                            prec);
                    arb_dot(arb_mat_entry(F, row, column), NULL, 0, (arb_srcptr)(factor + row), 1,
                            (arb_srcptr)x, 1, 2, prec);
                    arb_set(arb_mat_entry(F, column, row), arb_mat_entry(F, row, column));
                }
        }
    }
    return TP_OK;
}

/* The first columns of B become an exact basis of the null space; returns how many. */
static slong set_free_directions(fmpz_mat_t B, const tp_constraints *constraints) {
    if (!constraints || constraints->equations == 0) {
        fmpz_mat_one(B);
        return fmpz_mat_ncols(B);
    }
    TP_FMPQ_MAT(G, constraints->equations, fmpz_mat_nrows(B));
    TP_FMPZ_MAT(integers, constraints->equations, fmpz_mat_nrows(B));
    TP_FMPQ(multiplier);
    TP_FMPQ(divisor);
    for (size_t i = 0; i < constraints->count; i++) {
        const tp_term *term = &constraints->terms[i];
        fmpq *entry = fmpq_mat_entry(G, term->equation, term->parameter);
        tp_ref_parse(multiplier, term->multiplier);
        tp_ref_parse(divisor, term->divisor);
        fmpq_div(multiplier, multiplier, divisor);
        (term->sign > 0 ? fmpq_add : fmpq_sub)(entry, entry, multiplier);
    }
    fmpq_mat_get_fmpz_mat_rowwise(integers, NULL, G);
    return fmpz_mat_nullspace(B, integers);
}

/* A becomes its inverse. It is first scaled to a diagonal near 1, which removes the units. */
static tp_status invert(tp_context *ctx, arb_mat_t A, slong prec) {
    TP_SCOPE(ctx);
    const slong n = arb_mat_nrows(A);
    TP_NEW(ctx, slong, shift, n);
    for (slong i = 0; i < n; i++) {
        if (arb_is_zero(arb_mat_entry(A, i, i)))
            return TP_FAIL(ctx, TP_SINGULAR,
                           "%s: a free parameter has no effect, as when its line has amplitude 0",
                           SINGULAR);
        if (!arb_is_positive(arb_mat_entry(A, i, i)))
            return TP_RETRY(ctx, "prove the Fisher matrix regular");
        shift[i] = -arf_abs_bound_lt_2exp_si(arb_midref(arb_mat_entry(A, i, i))) / 2;
    }
    for (int pass = 0; pass < 2; pass++) {
        for (slong i = 0; i < n; i++)
            for (slong j = 0; j < n; j++)
                arb_mul_2exp_si(arb_mat_entry(A, i, j), arb_mat_entry(A, i, j),
                                shift[i] + shift[j]);
        if (pass == 0 && !arb_mat_inv(A, A, prec))
            return TP_RETRY(ctx, "prove the Fisher matrix regular");
    }
    return TP_OK;
}

/* F becomes B (B^T F B)^-1 B^T. */
static tp_status invert_within(tp_context *ctx, arb_mat_t F, const fmpz_mat_t basis, slong free,
                               slong prec) {
    const slong n = arb_mat_nrows(F);
    if (free == n)
        return invert(ctx, F, prec);
    TP_ARB_MAT(B, n, free);
    TP_ARB_MAT(Bt, free, n);
    TP_ARB_MAT(product, n, free);
    TP_ARB_MAT(reduced, free, free);
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < free; j++)
            arb_set_fmpz(arb_mat_entry(B, i, j), fmpz_mat_entry(basis, i, j));
    arb_mat_transpose(Bt, B);
    /* The classical product keeps the zeros of a fixed parameter exact. */
    arb_mat_mul_classical(product, F, B, prec);
    arb_mat_mul_classical(reduced, Bt, product, prec);
    TP_TRY(invert(ctx, reduced, prec));
    arb_mat_mul_classical(product, B, reduced, prec);
    arb_mat_mul_classical(F, product, Bt, prec);
    return TP_OK;
}

/* Without constraints the model is analytic in each line's complex amplitude and rate, so half as
 * many columns, e and t e, hold all of J. With G their Gram matrix, the variance of a is
 * sigma^2 (G^-1)[e][e] and that of d is sigma^2 (G^-1)[te][te]/a^2; phi and f follow. */
static tp_status free_bounds(tp_context *ctx, const tp_ref_fisher *problem, slong prec,
                             arb_ptr sd) {
    TP_SCOPE(ctx);
    const size_t K = problem->count;
    TP_ACBS(ctx, z, K);
    TP_ACBS(ctx, moment, 3);
    TP_ARBS(ctx, diagonal, 2 * K);
    TP_ACB_MAT(G, 2 * K, 2 * K);
    TP_ARB(dt);
    TP_ARB(t0);
    TP_ARB(factor);
    TP_ACB(x);
    tp_ref_setting(dt, problem->acquisition, TP_DWELL_S, prec);
    tp_ref_setting(t0, problem->acquisition, TP_BEGIN_TIME_S, prec);
    for (size_t k = 0; k < K; k++) {
        if (arb_is_zero(problem->lines + TP_PARAMETERS * k + TP_AMPLITUDE))
            return TP_FAIL(ctx, TP_SINGULAR, "%s: line %zu has amplitude 0", SINGULAR, k + 1);
        tp_ref_evolution(z + k, problem->lines + TP_PARAMETERS * k, dt, false, prec);
        for (size_t j = 0; j <= k; j++) {
            acb_conj(x, z + j);
            acb_mul(x, x, z + k, prec);
            set_moments(moment, x, problem->points, t0, dt, prec);
            for (size_t i = 0; i < 4; i++) {
                acb_conj(acb_mat_entry(G, 2 * k + i % 2, 2 * j + i / 2), moment + i % 2 + i / 2);
                acb_set(acb_mat_entry(G, 2 * j + i / 2, 2 * k + i % 2), moment + i % 2 + i / 2);
            }
        }
    }
    TP_TRY(tp_ref_inverse_diagonal(ctx, G, prec, "the Fisher matrix", diagonal));
    for (size_t k = 0; k < K; k++, sd += TP_PARAMETERS) {
        arb_srcptr line = problem->lines + TP_PARAMETERS * k;
        /* The columns were z^n, which is e without its factor of modulus exp(-d t0). */
        arb_mul(factor, line + TP_DAMPING, t0, prec);
        arb_exp(factor, factor, prec);
        arb_mul(factor, factor, problem->sigma, prec);
        arb_sqrt(sd + TP_AMPLITUDE, diagonal + 2 * k, prec);
        arb_mul(sd + TP_AMPLITUDE, sd + TP_AMPLITUDE, factor, prec);
        arb_sqrt(sd + TP_DAMPING, diagonal + 2 * k + 1, prec);
        arb_mul(sd + TP_DAMPING, sd + TP_DAMPING, factor, prec);
        arb_abs(factor, line + TP_AMPLITUDE);
        arb_div(sd + TP_PHASE, sd + TP_AMPLITUDE, factor, prec);
        arb_div(sd + TP_DAMPING, sd + TP_DAMPING, factor, prec);
        arb_const_pi(factor, prec);
        arb_mul_2exp_si(factor, factor, 1);
        arb_div(sd + TP_FREQUENCY, sd + TP_DAMPING, factor, prec);
    }
    return TP_OK;
}

tp_status tp_ref_cramer_rao(tp_context *ctx, const tp_ref_fisher *problem, slong prec, arb_ptr sd,
                            arb_mat_struct *covariance) {
    const slong n = TP_PARAMETERS * problem->count;
    TP_FMPZ_MAT(basis, n, n);
    const slong free = set_free_directions(basis, problem->constraints);
    if ((size_t)free > 2 * problem->points)
        return TP_FAIL(ctx, TP_SINGULAR, "%s: %zu points cannot fix %ld parameters", SINGULAR,
                       problem->points, (long)free);
    TP_TRY(tp_progress(ctx, "bounds", 0));
    if (free == n && !covariance)
        return free_bounds(ctx, problem, prec, sd);
    TP_ARB_MAT(C, n, n);
    TP_ARB(variance);
    TP_TRY(set_information(ctx, problem, prec, C));
    TP_TRY(invert_within(ctx, C, basis, free, prec));
    arb_sqr(variance, problem->sigma, prec);
    arb_mat_scalar_mul_arb(C, C, variance, prec);
    for (slong i = 0; i < n; i++)
        arb_sqrt(sd + i, arb_mat_entry(C, i, i), prec);
    if (covariance)
        arb_mat_set(covariance, C);
    return TP_OK;
}

/* Without constraints, equal poles make two pairs of columns of J dependent, exactly. */
static tp_status refuse_equal_poles(tp_context *ctx, const tp_lines *lines) {
    fmpq *exact = tp_ref_fmpqs(ctx, 2 * lines->count);
    TP_HAVE(exact);
    TP_FMPQ(dt);
    TP_FMPQ(turns);
    tp_ref_exact_setting(dt, lines->acquisition, TP_DWELL_S);
    for (size_t k = 0; k < lines->count; k++) {
        tp_ref_rational(exact + 2 * k, &lines->parameters, TP_PARAMETERS * k + TP_FREQUENCY);
        tp_ref_rational(exact + 2 * k + 1, &lines->parameters, TP_PARAMETERS * k + TP_DAMPING);
        for (size_t j = 0; j < k; j++) {
            fmpq_sub(turns, exact + 2 * k, exact + 2 * j);
            fmpq_mul(turns, turns, dt);
            if (fmpz_is_one(fmpq_denref(turns)) && fmpq_equal(exact + 2 * k + 1, exact + 2 * j + 1))
                return TP_FAIL(ctx, TP_SINGULAR, "%s: lines %zu and %zu have the same pole",
                               SINGULAR, j + 1, k + 1);
        }
    }
    return TP_OK;
}

static tp_status put_covariance(tp_context *ctx, const arb_mat_t C, arb_srcptr sd,
                                tp_result *result) {
    const size_t n = arb_mat_nrows(C);
    TP_MAGS(ctx, scales, (n * n));
    TP_MAG(other);
    for (size_t i = 0; i < n * n; i++) {
        arb_get_mag_lower(scales + i, sd + i / n);
        arb_get_mag_lower(other, sd + i % n);
        mag_mul_lower(scales + i, scales + i, other);
    }
    return TP_REF_PUT(ctx, result, "covariance", TP_MATRIX(n, n), .reals = arb_mat_entry(C, 0, 0),
                      .scales = scales);
}

tp_status tp_ref_bound(tp_context *ctx, const tp_input *input, const void *untyped,
                       tp_result *result) {
    const tp_bound_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    const size_t K = input->lines->count, n = TP_PARAMETERS * K;
    tp_constraints constraints;
    TP_TRY(tp_constraints_parse(ctx, options->constraint, K, &constraints));
    if (constraints.equations == 0)
        TP_TRY(refuse_equal_poles(ctx, input->lines));
    TP_ARBS(ctx, lines, n);
    TP_ARBS(ctx, sd, n);
    TP_ARB(sigma);
    TP_ARB_MAT(C, n, n);
    tp_ref_load(lines, &input->lines->parameters, 0, n, prec);
    tp_ref_option(sigma, options->sigma, prec);
    const tp_ref_fisher problem = {lines,           K,     input->lines->acquisition,
                                   options->points, sigma, &constraints};
    TP_TRY(tp_ref_cramer_rao(ctx, &problem, prec, sd, options->covariance ? C : NULL));
    TP_TRY(tp_ref_put_parameters(ctx, problem.acquisition, lines, NULL, K, prec, result));
    TP_TRY(tp_ref_put_table(ctx, "lines.sd", sd, NULL, NULL, K, result));
    return options->covariance ? put_covariance(ctx, C, sd, result) : TP_OK;
}
