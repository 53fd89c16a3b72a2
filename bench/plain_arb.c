/* plain_arb K BITS < SAMPLES
 *
 * Square FPT(+) as Arb's own routines give it: poles, amplitudes and zeros. Prints the poles, and
 * fails unless they have 50 digits. SAMPLES holds 2K pairs of doubles, in binary. */
#include "ref/ball.h"

#include <stdio.h>
#include <stdlib.h>

enum { WANTED_BITS = 167, SEARCH_BITS = 53 };

static bool solve(acb_poly_t P, acb_poly_t Q, acb_srcptr c, slong K, slong prec) {
    TP_ACB_MAT(A, K, K);
    TP_ACB_MAT(q, K, 1);
    TP_ACB(p);
    for (slong j = 0; j < K; j++) {
        _acb_vec_set(acb_mat_entry(A, j, 0), c + j + 1, K);
        acb_neg(acb_mat_entry(q, j, 0), c + j);
    }
    if (!acb_mat_solve(q, A, q, prec))
        return false;
    acb_poly_one(Q);
    for (slong r = 0; r < K; r++) {
        acb_poly_set_coeff_acb(Q, r + 1, acb_mat_entry(q, r, 0));
        acb_dot(p, NULL, 0, c, 1, acb_mat_entry(q, r, 0), 1, K - r, prec);
        acb_poly_set_coeff_acb(P, r, p);
    }
    return true;
}

/* The long search is cheapest in one word, and the full precision starts from its result. */
static bool find_roots(acb_ptr roots, const acb_poly_t f, slong prec) {
    acb_poly_t rounded;
    acb_poly_init(rounded);
    acb_poly_set_round(rounded, f, SEARCH_BITS);
    acb_poly_find_roots(roots, rounded, NULL, 0, SEARCH_BITS);
    acb_poly_clear(rounded);
    return acb_poly_find_roots(roots, f, roots, 0, prec) == acb_poly_degree(f);
}

static bool print_poles(acb_srcptr c, slong K, slong prec) {
    acb_poly_t P, Q;
    TP_ACB_MAT(roots, 2, K);
    TP_ACB(amplitude);
    TP_ACB(value);
    TP_ACB(slope);
    acb_ptr poles = acb_mat_entry(roots, 0, 0), zeros = acb_mat_entry(roots, 1, 0);
    acb_poly_init(P);
    acb_poly_init(Q);
    bool proved =
        solve(P, Q, c, K, prec) && find_roots(poles, Q, prec) && find_roots(zeros, P, prec);
    for (slong k = 0; proved && k < K; k++) {
        acb_poly_evaluate2(value, slope, Q, poles + k, prec);
        acb_poly_evaluate(amplitude, P, poles + k, prec);
        acb_div(amplitude, amplitude, slope, prec);
        proved = acb_rel_accuracy_bits(poles + k) >= WANTED_BITS;
        printf("%.17g %.17g\n", arf_get_d(arb_midref(acb_realref(poles + k)), ARF_RND_NEAR),
               arf_get_d(arb_midref(acb_imagref(poles + k)), ARF_RND_NEAR));
    }
    acb_poly_clear(P);
    acb_poly_clear(Q);
    return proved;
}

int main(int argc, char **argv) {
    const slong K = argc == 3 ? strtol(argv[1], NULL, 10) : 0;
    if (K < 2) {
        fputs("usage: plain_arb K BITS < SAMPLES\n", stderr);
        return 2;
    }
    TP_ACB_MAT(c, 1, 2 * K);
    for (slong n = 0; n < 2 * K; n++) {
        double pair[2];
        if (fread(pair, sizeof pair, 1, stdin) != 1)
            return 2;
        acb_set_d_d(acb_mat_entry(c, 0, n), pair[0], pair[1]);
    }
    return !print_poles(acb_mat_entry(c, 0, 0), K, strtol(argv[2], NULL, 10));
}
