/* Eigenvectors X from double precision are refined by matrix products alone (Ogita and Aishima 2018
 * and 2019), and judged by S = X^H G X and M = X^H X in ball arithmetic. */
#include "ref/hermitian.h"

#include "ref/guess.h"
#include "ref/linear.h"

enum { FIRST_BITS = 112, SEPARATION_BITS = 16 };

typedef struct {
    slong size, prec;
    acb_mat_struct *X, *S, *F; /* F = M - I */
    arb_ptr centres;           /* S_ii/M_ii */
    mag_ptr floor;             /* what rounding and the radii of G leave in S */
} refinement;

static void project(refinement *r, const acb_mat_t G) {
    const slong n = r->size;
    TP_ACB_MAT(rounded, n, n);
    TP_ACB_MAT(GX, n, n);
    _acb_vec_set_round(acb_mat_entry(rounded, 0, 0), acb_mat_entry(G, 0, 0), n * n, r->prec);
    acb_mat_mul(GX, rounded, r->X, r->prec);
    tp_ref_adjoint_mul(r->S, r->X, GX, r->prec);
    tp_ref_adjoint_mul(r->F, r->X, r->X, r->prec);
    acb_mat_bound_frobenius_norm(r->floor, G);
    mag_mul_2exp_si(r->floor, r->floor, -r->prec);
    for (slong i = 0; i < n; i++) {
        arb_div(r->centres + i, acb_realref(acb_mat_entry(r->S, i, i)),
                acb_realref(acb_mat_entry(r->F, i, i)), r->prec);
        mag_max(r->floor, r->floor, arb_radref(r->centres + i));
        mag_zero(arb_radref(r->centres + i));
        acb_sub_ui(acb_mat_entry(r->F, i, i), acb_mat_entry(r->F, i, i), 1, r->prec);
    }
    mag_mul_ui(r->floor, r->floor, 64 * n);
}

/* The centre of (S - shift M)[i][j]. */
static void shifted_entry(acb_t result, const refinement *r, slong i, slong j, const arb_t shift) {
    acb_set(result, acb_mat_entry(r->S, i, j));
    acb_submul_arb(result, acb_mat_entry(r->F, i, j), shift, r->prec);
    if (i == j)
        acb_sub_arb(result, result, shift, r->prec);
    acb_get_mid(result, result);
}

/* Whether the coupling of i and j is too strong against their gap for a first-order step. */
static bool is_close(const refinement *r, slong i, slong j, mag_t coupling) {
    TP_ACB(entry);
    TP_ARB(gap);
    TP_MAG(allowed);
    shifted_entry(entry, r, i, j, r->centres + j);
    acb_get_mag(coupling, entry);
    arb_sub(gap, r->centres + j, r->centres + i, MAG_BITS);
    arb_get_mag_lower(allowed, gap);
    mag_mul_2exp_si(allowed, allowed, -SEPARATION_BITS);
    return mag_cmp(coupling, allowed) >= 0 || mag_cmp(r->floor, allowed) >= 0;
}

/* group[i] is the first index of i's cluster. Returns whether X is as good as this precision
 * allows. */
static bool find_clusters(const refinement *r, slong *group) {
    TP_MAG(coupling);
    acb_mat_bound_frobenius_norm(coupling, r->F);
    mag_div_ui(coupling, coupling, 64 * r->size * r->size);
    bool converged = mag_cmp_2exp_si(coupling, -r->prec) <= 0;
    for (slong j = 0; j < r->size; j++) {
        group[j] = j;
        for (slong i = 0; i < j; i++) {
            const bool close = is_close(r, i, j, coupling),
                       coupled = mag_cmp(coupling, r->floor) > 0;
            const slong first = TP_MIN(group[i], group[j]), second = TP_MAX(group[i], group[j]);
            converged &= !coupled;
            for (slong k = second; close && coupled && first != second && k <= j; k++)
                group[k] = group[k] == second ? first : group[k];
        }
    }
    return converged;
}

/* Shifted to its own centre, a cluster's block of S has entries that double can tell apart. */
static tp_status rotate_cluster(tp_context *ctx, refinement *r, const slong *members, slong m) {
    TP_ACB_MAT(block, m, m);
    TP_ACB_MAT(W, m, m);
    TP_ACB_MAT(columns, r->size, m);
    for (slong j = 0; j < m; j++) {
        for (slong i = 0; i < m; i++)
            shifted_entry(acb_mat_entry(block, i, j), r, members[i], members[j],
                          r->centres + members[0]);
        for (slong i = 0; i < r->size; i++)
            acb_set(acb_mat_entry(columns, i, j), acb_mat_entry(r->X, i, members[j]));
    }
    TP_TRY(tp_ref_guess_eigenvectors(ctx, block, W));
    acb_mat_approx_mul(columns, columns, W, r->prec);
    for (slong j = 0; j < m; j++)
        for (slong i = 0; i < r->size; i++)
            acb_get_mid(acb_mat_entry(r->X, i, members[j]), acb_mat_entry(columns, i, j));
    return TP_OK;
}

/* X += X (K - F/2). K turns each pair that is apart, by (S - m M)_ij/(centre_j - centre_i) with m
 * their mean. It is made anti-Hermitian exactly, so that its rounding errors do not reach F. */
static tp_status improve(tp_context *ctx, refinement *r, const slong *group) {
    TP_SCOPE(ctx);
    const slong n = r->size, half = r->prec / 2 + 64;
    TP_ACB_MAT(E, n, n);
    TP_ACB(turn);
    TP_ARB(x);
    TP_MAG(coupling);
    acb_mat_scalar_div_si(E, r->F, -2, half);
    for (slong j = 0; j < n; j++)
        for (slong i = 0; i < j; i++) {
            if (group[i] == group[j] || is_close(r, i, j, coupling) ||
                mag_cmp(coupling, r->floor) <= 0)
                continue;
            arb_add(x, r->centres + j, r->centres + i, r->prec);
            arb_mul_2exp_si(x, x, -1);
            shifted_entry(turn, r, i, j, x);
            arb_sub(x, r->centres + j, r->centres + i, half);
            acb_div_arb(turn, turn, x, half);
            acb_add(acb_mat_entry(E, i, j), acb_mat_entry(E, i, j), turn, half);
            acb_conj(turn, turn);
            acb_sub(acb_mat_entry(E, j, i), acb_mat_entry(E, j, i), turn, half);
        }
    acb_mat_approx_mul(E, r->X, E, half);
    acb_mat_add(r->X, r->X, E, r->prec);
    acb_mat_get_mid(r->X, r->X);

    TP_NEW(ctx, slong, members, n);
    for (slong first = 0; first < n; first++) {
        slong m = 0;
        for (slong i = first; i < n; i++)
            if (group[i] == first)
                members[m++] = i;
        if (m > 1)
            TP_TRY(rotate_cluster(ctx, r, members, m));
    }
    return TP_OK;
}

/* Let s >= |S - diag(centres)| and f >= |F|. By Weyl the sorted centres are within s of the
 * eigenvalues of S, and by Ostrowski those are 1 +- f times the eigenvalues of G. The residuals are
 * the columns of X^-H (S - M diag(centres)), and |X^-1| <= 2 when f <= 1/2. */
static tp_status prove(tp_context *ctx, refinement *r, tp_ref_eigen *eigen) {
    const slong n = r->size;
    TP_MAG(s);
    TP_MAG(size);
    TP_ARB(stretch);
    mag_ptr f = arb_radref(stretch);
    arb_one(stretch);
    acb_mat_bound_frobenius_norm(f, r->F);
    if (mag_cmp_2exp_si(f, -1) > 0)
        return TP_RETRY(ctx, "diagonalise a Gram matrix");
    for (slong i = 0; i < n; i++) {
        acb_sub_arb(acb_mat_entry(r->S, i, i), acb_mat_entry(r->S, i, i), r->centres + i, r->prec);
        arb_get_mag(size, r->centres + i);
        mag_max(eigen->residual, eigen->residual, size);
    }
    acb_mat_bound_frobenius_norm(s, r->S);
    mag_mul(eigen->residual, eigen->residual, f);
    mag_add(eigen->residual, eigen->residual, s);
    mag_mul_2exp_si(eigen->residual, eigen->residual, 1);

    for (slong k = 0; k < n; k++) {
        slong largest = k;
        for (slong j = k + 1; j < n; j++)
            largest = arb_gt(r->centres + j, r->centres + largest) ? j : largest;
        arb_swap(r->centres + k, r->centres + largest);
        for (slong i = 0; i < n; i++)
            acb_swap(acb_mat_entry(r->X, i, k), acb_mat_entry(r->X, i, largest));
        arb_set(eigen->values + k, r->centres + k);
        arb_add_error_mag(eigen->values + k, s);
        arb_div(eigen->values + k, eigen->values + k, stretch, r->prec);
    }
    return TP_OK;
}

tp_status tp_ref_hermitian_eigen(tp_context *ctx, const acb_mat_t G, slong prec,
                                 tp_ref_eigen *eigen) {
    const slong n = acb_mat_nrows(G);
    *eigen = (tp_ref_eigen){n, tp_ref_arbs(ctx, n), tp_ref_arbs(ctx, n), tp_ref_matrix(ctx, n, n),
                            tp_ref_mags(ctx, 1)};
    TP_HAVE(eigen->values && eigen->centres && eigen->X && eigen->residual);
    TP_SCOPE(ctx);
    TP_ACB_MAT(S, n, n);
    TP_ACB_MAT(F, n, n);
    TP_MAG(floor);
    TP_NEW(ctx, slong, group, n);
    refinement r = {n, TP_MIN(FIRST_BITS, prec), eigen->X, S, F, eigen->centres, floor};
    TP_TRY(tp_ref_guess_eigenvectors(ctx, G, r.X));
    /* Each level of nested clusters takes a step, and gains at least 20 bits. */
    for (slong steps_left = 12 + prec / 20;; steps_left--) {
        TP_TRY(tp_progress(ctx, "eigenvectors", (double)r.prec / (double)prec));
        project(&r, G);
        if ((find_clusters(&r, group) && r.prec == prec) || steps_left == 0)
            return prove(ctx, &r, eigen);
        TP_TRY(improve(ctx, &r, group));
        r.prec = TP_MIN(2 * r.prec, prec);
    }
}

/* With P the projector on the other eigenvalues, |P x_i| <= |G x_i - centre_i x_i|/(their distance
 * from centre_i). So x_i - P x_i, which is in the subspace, lies within that of x_i. */
tp_status tp_ref_eigen_span(tp_context *ctx, const tp_ref_eigen *eigen, size_t first, slong prec,
                            acb_mat_t U) {
    const size_t count = acb_mat_ncols(U), end = first + count;
    TP_ARB(gap);
    TP_MAG(distance);
    TP_MAG(error);
    for (size_t k = first; k < end; k++) {
        mag_inf(distance);
        for (int side = 0; side < 2; side++) {
            if (side ? end == eigen->size : first == 0)
                continue;
            arb_sub(gap, eigen->centres + k, eigen->values + (side ? end : first - 1), prec);
            if (side ? !arb_is_positive(gap) : !arb_is_negative(gap))
                return TP_RETRY(ctx, "separate singular values %zu and %zu, which may be equal",
                                side ? end : first, (side ? end : first) + 1);
            arb_get_mag_lower(error, gap);
            mag_min(distance, distance, error);
        }
        mag_div(error, eigen->residual, distance);
        for (size_t i = 0; i < eigen->size; i++) {
            acb_set(acb_mat_entry(U, i, k - first), acb_mat_entry(eigen->X, i, k));
            acb_add_error_mag(acb_mat_entry(U, i, k - first), error);
        }
    }
    return tp_ref_enclose_orthonormal(ctx, U, prec);
}
