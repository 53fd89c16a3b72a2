/* The dominant eigenvectors of G = H H^H, by Newton's method from an SVD in double precision. Only
 * products with H are done in multiprecision. */
#include "ref/guess.h"
#include "ref/input.h"
#include "ref/linear.h"
#include "ref/subspace.h"

#include <float.h>
#include <math.h>

/* A guessed singular value below this fraction of the largest is mostly rounding error. */
static const double RELIABLE = 0x1p-46;

typedef struct {
    tp_ref_hankel H;
    slong prec;
    slong cancelled; /* bits that a projection takes from G */
    tp_ref_svd_guess guess;
    acb_mat_struct *X, *Y; /* exact vectors, and G X */
    arb_ptr values;        /* exact approximations of their eigenvalues */
    arb_ptr threshold;     /* rcond^2 values[0] */
} iteration;

static tp_status apply_gram(tp_context *ctx, iteration *it) {
    TP_ACB_MAT(W, it->H.columns, acb_mat_ncols(it->X));
    TP_TRY(tp_ref_hankel_apply(ctx, &it->H, true, it->X, it->prec, W));
    return tp_ref_hankel_apply(ctx, &it->H, false, W, it->prec, it->Y);
}

/* Gram-Schmidt on the centres. */
static tp_status orthonormalise(tp_context *ctx, acb_mat_t X, slong prec) {
    TP_SCOPE(ctx);
    const slong L = acb_mat_nrows(X), r = acb_mat_ncols(X);
    TP_ACB_MAT(conjugates, r, L);
    TP_ACBS(ctx, overlap, r);
    TP_ARB(length);
    for (slong k = 0; k < r; k++) {
        acb_ptr x = acb_mat_entry(conjugates, k, 0);
        for (slong j = 0; j < k; j++)
            acb_approx_dot(overlap + j, NULL, 0, acb_mat_entry(conjugates, j, 0), 1,
                           acb_mat_entry(X, 0, k), r, L, prec);
        for (slong i = 0; i < L; i++)
            acb_approx_dot(x + i, acb_mat_entry(X, i, k), 1, acb_mat_entry(X, i, 0), 1, overlap, 1,
                           k, prec);
        tp_ref_norm2(length, x, L, prec);
        if (!arb_is_positive(length))
            return TP_RETRY(ctx, "keep the guessed singular vectors apart");
        arb_rsqrt(length, length, prec);
        for (slong i = 0; i < L; i++) {
            acb_mul_arb(x + i, x + i, length, prec);
            acb_get_mid(acb_mat_entry(X, i, k), x + i);
            acb_conj(x + i, acb_mat_entry(X, i, k));
        }
    }
    return TP_OK;
}

static void keep_columns(acb_mat_t A, slong count) {
    TP_ACB_MAT(kept, acb_mat_nrows(A), count);
    for (slong i = 0; i < acb_mat_nrows(A); i++)
        _acb_vec_set(acb_mat_entry(kept, i, 0), acb_mat_entry(A, i, 0), count);
    acb_mat_swap(A, kept);
}

/* Rayleigh-Ritz: turns X within its span so that X^H G X is diagonal. */
static tp_status rotate(tp_context *ctx, iteration *it, double rcond, bool may_drop) {
    TP_SCOPE(ctx);
    slong r = acb_mat_ncols(it->X);
    TP_ACB_MAT(T, r, r);
    tp_ref_eigen eigen;
    tp_ref_adjoint_mul(T, it->X, it->Y, it->prec);
    TP_TRY(tp_ref_hermitian_eigen(ctx, T, it->prec, &eigen));
    _arb_vec_set(it->values, eigen.centres, r);
    tp_ref_option(it->threshold, rcond, it->prec);
    arb_sqr(it->threshold, it->threshold, it->prec);
    arb_mul(it->threshold, it->threshold, it->values, it->prec);
    acb_mat_approx_mul(it->X, it->X, eigen.X, it->prec);
    acb_mat_approx_mul(it->Y, it->Y, eigen.X, it->prec);
    acb_mat_get_mid(it->X, it->X);
    while (may_drop && r > 1 && arb_lt(it->values + r - 1, it->threshold))
        r--;
    keep_columns(it->X, r);
    keep_columns(it->Y, r);
    return TP_OK;
}

/* G x_k - value_k x_k, and a bound on its length. */
static void residual(acb_ptr result, mag_t length, const iteration *it, slong k) {
    TP_ARB(square);
    for (size_t i = 0; i < it->H.rows; i++) {
        acb_set(result + i, acb_mat_entry(it->Y, i, k));
        acb_submul_arb(result + i, acb_mat_entry(it->X, i, k), it->values + k, it->prec);
    }
    tp_ref_norm2(square, result, it->H.rows, MAG_BITS);
    arb_get_mag(length, square);
    mag_sqrt(length, length);
}

/* x += (v - G)^-1 r outside the subspace, as (r + sum of u_j s_j^2/(v - s_j^2) u_j^H r)/v. The
 * first term alone is a power step, which serves where double has no vectors to offer. */
static tp_status correct(tp_context *ctx, iteration *it, slong k, acb_ptr r) {
    TP_SCOPE(ctx);
    const tp_ref_svd_guess *guess = &it->guess;
    const size_t L = it->H.rows;
    const slong exponent = tp_ref_exponent(r, L);
    TP_NEW(ctx, double complex, rough, L);
    TP_NEW(ctx, double complex, sum, L);
    TP_ACB(value);
    TP_ACB(term);
    arb_max(acb_realref(value), it->values + k, it->threshold, it->prec);
    const double v = creal(tp_ref_to_double(value, 2 * guess->exponent));
    for (size_t i = 0; i < L; i++)
        rough[i] = tp_ref_to_double(r + i, exponent);
    for (size_t j = acb_mat_ncols(it->X); j < guess->count && guess->s[j] > RELIABLE * guess->s[0];
         j++) {
        const double complex *u = guess->u + j * L;
        const double square = guess->s[j] * guess->s[j];
        double complex weight = 0;
        for (size_t i = 0; i < L; i++)
            weight += conj(u[i]) * rough[i];
        weight *= v > square ? square / (v - square) : 0;
        for (size_t i = 0; i < L; i++)
            sum[i] += weight * u[i];
    }
    acb_inv(value, value, it->prec);
    for (size_t i = 0; i < L; i++) {
        acb_ptr x = acb_mat_entry(it->X, i, k);
        tp_ref_from_double(term, sum[i], exponent);
        acb_add(term, term, r + i, it->prec);
        acb_addmul(x, term, value, it->prec);
        acb_get_mid(x, x);
    }
    return TP_OK;
}

/* Goes on until the largest residual is down to rounding, and gives up if it stops falling. */
static tp_status converge(tp_context *ctx, iteration *it, double rcond) {
    enum { LOST_BITS = 24, STALLS = 4 };
    TP_SCOPE(ctx);
    TP_ACBS(ctx, r, it->H.rows);
    TP_MAG(length);
    TP_MAG(worst);
    TP_MAG(best);
    mag_inf(best);
    for (int step = 0, stalls = 0; stalls < STALLS; step++) {
        TP_TRY(orthonormalise(ctx, it->X, it->prec));
        TP_TRY(apply_gram(ctx, it));
        TP_TRY(rotate(ctx, it, rcond, step >= 2));
        mag_zero(worst);
        for (slong k = 0; k < acb_mat_ncols(it->X); k++) {
            residual(r, length, it, k);
            mag_max(worst, worst, length);
        }
        arb_get_mag_lower(length, it->values);
        mag_div(worst, worst, length);
        const double done =
            -mag_get_d_log2_approx(worst) / (double)(it->prec - it->cancelled - LOST_BITS);
        if (done >= 1 && step >= 2)
            return TP_OK;
        TP_TRY(tp_progress(ctx, "subspace", fmin(done, 1)));
        stalls += mag_cmp(worst, best) >= 0;
        mag_mul_2exp_si(best, worst, -2);
        for (slong k = 0; k < acb_mat_ncols(it->X); k++) {
            residual(r, length, it, k);
            TP_TRY(correct(ctx, it, k, r));
        }
    }
    return TP_RETRY(ctx, "refine the guessed singular vectors");
}

/* Let at most r eigenvalues lie above `rest`, and P project on the others. Then
 * |P x_k| <= |G x_k - v_k x_k|/(v_k - rest), and the x_k - P x_k, once shown to be independent, are
 * a basis for exactly the r largest. */
static tp_status prove(tp_context *ctx, iteration *it, size_t order, double rcond) {
    TP_SCOPE(ctx);
    const size_t r = acb_mat_ncols(it->X);
    TP_ACBS(ctx, scratch, it->H.rows);
    TP_ARB(next);
    TP_ARB(ceiling);
    TP_ARB(rest);
    TP_MAG(error);
    TP_MAG(gap);
    TP_TRY(apply_gram(ctx, it));
    arb_set(ceiling, it->values + r - 1);
    if (r < order) {
        /* What is left out must be below the threshold; a Rayleigh quotient cannot overstate that.
         */
        TP_ACB(quotient);
        TP_ARB(length);
        for (size_t i = 0; i < it->H.rows; i++)
            acb_conj(scratch + i, acb_mat_entry(it->X, i, 0));
        acb_dot(quotient, NULL, 0, scratch, 1, acb_mat_entry(it->Y, 0, 0), r, it->H.rows, it->prec);
        tp_ref_norm2(length, scratch, it->H.rows, it->prec);
        tp_ref_option(next, rcond, it->prec);
        arb_sqr(next, next, it->prec);
        arb_mul(next, next, acb_realref(quotient), it->prec);
        arb_div(next, next, length, it->prec);
        arb_min(ceiling, ceiling, next, it->prec);
    }
    arb_set_d(next, it->guess.s[r] * it->guess.s[r]);
    arb_mul_2exp_si(next, next, 2 * it->guess.exponent);
    TP_TRY(tp_ref_bound_remainder(ctx, &it->H, it->X, it->Y, next, ceiling, it->prec, rest));
    for (size_t k = 0; k < r; k++) {
        residual(scratch, error, it, k);
        arb_sub(next, it->values + k, rest, it->prec);
        arb_get_mag_lower(gap, next);
        mag_div(error, error, gap);
        for (size_t i = 0; i < it->H.rows; i++)
            acb_add_error_mag(acb_mat_entry(it->X, i, k), error);
    }
    return tp_ref_enclose_orthonormal(ctx, it->X, it->prec);
}

/* Computed parts of the matrix have radii that no iteration can get below, so it uses their
 * centres. Only the proof needs the balls. */
static tp_status centre_of(tp_context *ctx, const tp_ref_hankel *H, tp_ref_hankel *centre) {
    *centre = *H;
    if (!H->signal) {
        TP_ACBS(ctx, c, H->rows + H->columns - 1);
        for (size_t n = 0; n + 1 < H->rows + H->columns; n++)
            acb_get_mid(c + n, H->c + n);
        centre->c = c;
    }
    if (H->P) {
        acb_mat_struct *P = tp_ref_matrix(ctx, H->columns, acb_mat_ncols(H->P));
        TP_HAVE(centre->P = P);
        acb_mat_get_mid(P, H->P);
    }
    return TP_OK;
}

tp_status tp_ref_refine_subspace(tp_context *ctx, const tp_ref_hankel *H, size_t order,
                                 double rcond, slong prec, acb_mat_struct **U) {
    TP_HAVE(*U = tp_ref_matrix(ctx, H->rows, order));
    TP_SCOPE(ctx);
    TP_ACB_MAT(Y, H->rows, order);
    TP_ARB(threshold);
    iteration it = {.X = *U, .Y = Y, .values = tp_ref_arbs(ctx, order), .threshold = threshold};
    TP_HAVE(it.values);
    TP_TRY(tp_ref_guess_subspace(ctx, H, &it.guess));
    const double *s = it.guess.s;
    size_t r = order;
    while (r > 1 && rcond >= 8 * DBL_EPSILON && s[r - 1] < rcond * s[0] / 2)
        r--;
    keep_columns(it.X, r);
    keep_columns(it.Y, r);
    for (size_t k = 0; k < r; k++)
        for (size_t i = 0; i < H->rows; i++)
            tp_ref_from_double(acb_mat_entry(it.X, i, k), it.guess.u[k * H->rows + i], 0);

    /* G has the square of the spread of the singular values that matter. */
    const double smallest = r == order && s[r - 1] > RELIABLE * s[0] ? s[r - 1] / s[0] : rcond;
    if (H->P)
        it.cancelled = 2 * (slong)TP_MAX(ilogb((double)(H->rows + H->columns)) - ilogb(s[0]), 0);
    it.prec = prec - 2 * (slong)ilogb(smallest) + 16 + it.cancelled;
    tp_ref_hankel balls = *H;
    if (H->signal)
        TP_HAVE(balls.c = tp_ref_samples(ctx, H->signal, H->first, it.prec));
    TP_TRY(centre_of(ctx, &balls, &it.H));
    TP_TRY(converge(ctx, &it, rcond));
    it.H = balls;
    return prove(ctx, &it, order, rcond);
}
