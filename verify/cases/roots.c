#include "verify/standard.h"

#include <complex.h>
#include <truepole/synth.h>

enum { LARGEST_DEGREE = 64 };

static tp_status add(tp_case_list *list, const char *name, const char *guards, tp_kind kind,
                     const double complex *a, size_t degree) {
    json_t *x = json_array();
    for (size_t k = 0; k <= degree; k++)
        json_array_append_new(x, json_pack("[ff]", creal(a[k]) + 0.0, cimag(a[k]) + 0.0));
    return tp_case_add(list, (tp_case_plan){"roots", name, guards, kind, "roots", NULL,
                                            json_pack("{so}", "x", x)});
}

/* The polynomial with roots first, first + step, .. */
static tp_status add_product(tp_case_list *list, const char *name, const char *guards, tp_kind kind,
                             double first, double step, size_t degree) {
    double complex a[LARGEST_DEGREE + 1] = {1};
    for (size_t n = 0; n < degree; n++)
        for (size_t k = n + 2; k-- > 0;)
            a[k] = (k ? a[k - 1] : 0) - (first + step * (double)n) * a[k];
    return add(list, name, guards, kind, a, degree);
}

static tp_status add_random(tp_case_list *list, const char *name, size_t degree, bool real) {
    double complex a[LARGEST_DEGREE + 1];
    for (size_t k = 0; k <= degree; k++) {
        double pair[2];
        tp_noise_pair(degree, 0, k, pair);
        a[k] = pair[0] + I * (real ? 0 : pair[1]);
    }
    return add(list, name, "Roots lost or found twice in a dense ring, as deflation does.",
               TP_ESTIMATOR, a, degree);
}

tp_status tp_cases_roots(tp_case_list *list) {
    TP_TRY(add(list, "linear", "The order of the coefficients.", TP_ESTIMATOR,
               (const double complex[]){3 - I, 2}, 1));
    TP_TRY(add(list, "no-real-roots", "An iteration that starts on the real axis.", TP_ESTIMATOR,
               (const double complex[]){1, 0, 0, 0, 1}, 4));
    TP_TRY(add(list, "origin", "A constant term of zero.", TP_ESTIMATOR,
               (const double complex[]){0, -2, I, 1}, 3));
    TP_TRY(add(list, "wide-range", "Small roots lost beside large ones.", TP_ESTIMATOR,
               (const double complex[]){1e-6, -1, 1 + I, -1e-6}, 3));
    TP_TRY(add_random(list, "random-20", 20, false));
    TP_TRY(add_random(list, "random-64", 64, false));
    TP_TRY(add_random(list, "random-real-33", 33, true));
    TP_TRY(add_product(list, "wilkinson-8", "Real roots with some ill-conditioning.", TP_ESTIMATOR,
                       1, 1, 8));
    TP_TRY(add_product(list, "wilkinson-20", "Silence about roots that rounding moves far.",
                       TP_ILL_CONDITIONED, 1, 1, 20));
    return add_product(list, "fourfold", "A multiple root passed off as accurate simple ones.",
                       TP_ILL_CONDITIONED, 0.5, 0, 4);
}
