#include "verify/standard.h"

#include <math.h>
#include <truepole/synth.h>

enum { ROWS = 24, MOST_COLUMNS = 6 };

typedef struct {
    size_t columns;
    double a[ROWS][MOST_COLUMNS];
} matrix;

/* Multiples of 1/256, so that small sums of them are exact. */
static double deviate(size_t stream, size_t index) {
    double pair[2];
    tp_noise_pair(5, stream, index, pair);
    return round(256 * pair[0]) / 256 + 0.0;
}

/* Column j of every matrix shares a part, which weakens as j grows. */
static matrix variables(size_t stream, size_t columns) {
    matrix m = {columns};
    for (size_t i = 0; i < ROWS; i++)
        for (size_t j = 0; j < columns; j++)
            m.a[i][j] = deviate(0, j * ROWS + i) + (double)j - 1 +
                        (double)(j + 1) / 2 * deviate(stream, j * ROWS + i);
    return m;
}

static json_t *matrix_input(const matrix *m) {
    json_t *rows = json_array();
    for (size_t i = 0; i < ROWS; i++) {
        json_t *row = json_array();
        for (size_t j = 0; j < m->columns; j++)
            json_array_append_new(row, json_real(m->a[i][j]));
        json_array_append_new(rows, row);
    }
    return json_pack("{so}", "real", rows);
}

static tp_status add(tp_case_list *list, const char *name, const char *guards, tp_kind kind,
                     json_t *options, const matrix *x, const matrix *y) {
    return tp_case_add(
        list,
        (tp_case_plan){"cca", name, guards, kind, "rank_x rank_y correlations weights_x weights_y",
                       options, json_pack("{soso}", "x", matrix_input(x), "y", matrix_input(y))});
}

/* x with a last column that is the first plus twice the second, and `rest` times another. */
static matrix dependent(double rest) {
    matrix x = variables(1, 4);
    for (size_t i = 0; i < ROWS; i++)
        x.a[i][3] = x.a[i][0] + 2 * x.a[i][1] + rest * x.a[i][3];
    return x;
}

static tp_status add_degenerate(tp_case_list *list, const matrix *y) {
    matrix x = dependent(0);
    TP_TRY(add(list, "dependent", "A direction made of rounding errors, from QR without pivoting.",
               TP_ESTIMATOR, json_pack("{sb}", "weights", true), &x, y));
    x = dependent(0x1p-16);
    TP_TRY(add(list, "nearly-dependent", "Covariance matrices, which square the condition number.",
               TP_ESTIMATOR, NULL, &x, y));
    TP_TRY(add(list, "truncated", "A threshold of rank that is ignored, or applied to squares.",
               TP_ESTIMATOR, json_pack("{sf}", "rcond", 1e-3), &x, y));
    x = dependent(0x1p-46);
    TP_TRY(add(list, "barely-independent", "Silence about a direction that rounding turns far.",
               TP_ILL_CONDITIONED, json_pack("{sf}", "rcond", 1e-20), &x, y));
    x = variables(1, 3);
    for (size_t i = 0; i < ROWS; i++)
        x.a[i][1] = 0;
    TP_TRY(add(list, "zero-column", "Division by the variance of a constant.", TP_ESTIMATOR, NULL,
               &x, y));
    for (size_t i = 0; i < ROWS; i++) {
        x.a[i][0] *= 0x1p60;
        x.a[i][1] = 0x1p-60 * deviate(4, i);
        x.a[i][2] += 4096;
    }
    return add(list, "units", "A rank that depends on the units or the origin of a column.",
               TP_ESTIMATOR, NULL, &x, y);
}

tp_status tp_cases_cca(tp_case_list *list) {
    static const char *const routes[] = {"angles", "covariance", "gep"};
    const matrix x = variables(1, 4), y = variables(2, 3), wide = variables(3, 6);
    const matrix u = variables(1, 1), v = variables(2, 1);
    for (size_t i = 0; i < TP_LENGTH(routes); i++)
        TP_TRY(add(list, routes[i], "Means left in, squared correlations, or unscaled weights.",
                   TP_ESTIMATOR, json_pack("{sssb}", "route", routes[i], "weights", true), &x, &y));
    TP_TRY(add(list, "wide-y", "More correlations than the smaller rank.", TP_ESTIMATOR, NULL, &y,
               &wide));
    TP_TRY(add(list, "two-variables", "Disagreement with ordinary correlation.", TP_ESTIMATOR, NULL,
               &u, &v));
    return add_degenerate(list, &y);
}
