/* A wrong Hessian would only slow the search, but it would void the proof. So the reference's
 * derivatives are compared with differences of the residual alone. */
#include "ref/lorentzians.h"
#include "tests/support/signals.h"

enum { P = 8, POINTS = 21, PREC = 400, STEP_BITS = 100 };

/* Half the cost at x moved by `a` steps along i and `b` along j. */
static void half_cost(const tp_ref_least_squares *p, arb_srcptr x, int i, int a, int j, int b,
                      arb_ptr r, arb_t cost) {
    arb_ptr moved = tp_ref_arbs(ref, P);
    TP_ARB(step);
    arb_one(step);
    arb_mul_2exp_si(step, step, -STEP_BITS);
    _arb_vec_set(moved, x, P);
    arb_addmul_si(moved + i, step, a, PREC);
    arb_addmul_si(moved + j, step, b, PREC);
    OK(ref, p->residual(ref, p->model, moved, PREC, r));
    arb_dot(cost, NULL, 0, r, 1, r, 1, p->residuals, PREC);
    arb_mul_2exp_si(cost, cost, -1);
}

static void hessian_matches_differences(void) {
    TP_SCOPE(ref);
    const tp_line truth[] = {{-120, 30, 1, 0.4}, {75, 60, 2, -1}};
    const tp_line away[] = {{-90, 45, 0.6, 1.4}, {40, 20, 1.3, -2}};
    const tp_signal *signal = make_signal(fast, make_lines(truth, 2, 1e-3), POINTS, 0.1, 1);
    tp_ref_lorentzians fit;
    tp_ref_least_squares p;
    OK(ref, tp_ref_lorentzians_init(ref, signal, away, 2, PREC, &fit));
    OK(ref, tp_ref_lorentzian_problem(ref, &fit, &p));
    arb_ptr x = (arb_ptr)fit.s, r = (arb_ptr)fit.r;
    TP_ARB_MAT(A, P, P);
    TP_ARB_MAT(C, P, P);
    TP_ARB(cost);
    TP_ARB(error);
    half_cost(&p, x, 0, 0, 0, 0, r, cost);
    OK(ref, p.normal(ref, p.model, x, r, PREC, A, tp_ref_arbs(ref, P)));
    OK(ref, p.curvature(ref, p.model, x, r, PREC, C));
    for (int i = 0; i < P; i++)
        for (int j = i; j < P; j++) {
            arb_add(error, arb_mat_entry(A, i, j), arb_mat_entry(C, i, j), PREC);
            for (int corner = 0; corner < 4; corner++) {
                const int a = corner % 2 ? 1 : -1, b = corner / 2 ? 1 : -1;
                half_cost(&p, x, i, a, j, b, r, cost);
                arb_mul_2exp_si(cost, cost, 2 * STEP_BITS - 2);
                arb_submul_si(error, cost, a * b, PREC);
            }
            NEAR(arf_get_d(arb_midref(error), ARF_RND_NEAR), 0, 1e-45);
        }
}

TEST_MAIN(TEST(hessian_matches_differences))
