/* The log-likelihood is concave in mu = snr exp(i psi). Newton's method works in axes along and
 * across mu, where nothing cancels at high SNR. */
#include "core/bootstrap.h"
#include "fast/branch.h"
#include "fast/column.h"
#include "fast/phase_law.h"
#include "fast/samples.h"

#include <math.h>

enum { MOST_STEPS = 100 };

typedef struct {
    double log_likelihood;
    double complex step;          /* along + i across */
    double var_along, var_across; /* the diagonal of the inverse of the observed information */
} local_model;

static local_model expand(const double complex *u, size_t count, double snr,
                          double complex direction) {
    long double sum = 0, along = 0, across = 0, aa = 0, ac = 0, cc = 0;
    for (size_t i = 0; i < count; i++) {
        const double complex turned = u[i] * conj(direction);
        const double c = creal(turned), s = cimag(turned);
        const tp_fast_phase_law law = tp_fast_phase_law_at(snr, c, s);
        sum += law.log_pdf;
        along += law.excess * c - snr * s * s;
        across += law.mean * s;
        aa += s * s + law.narrowing * c * c;
        cc += c * c + law.narrowing * s * s;
        ac -= (1 - law.narrowing) * s * c;
    }
    const long double determinant = aa * cc - ac * ac;
    return (local_model){(double)sum,
                         (double)((cc * along - ac * across) / determinant) +
                             I * (double)((aa * across - ac * along) / determinant),
                         (double)(cc / determinant), (double)(aa / determinant)};
}

/* The samples on the unit circle, as scratch, and how far rounding may have turned them. */
static tp_status load_directions(tp_context *ctx, const tp_array *column, double complex **u,
                                 double *rounding) {
    const double *values = column->entries.values;
    *rounding = TP_FAST_ROUNDING;
    TP_SCRATCH(ctx, *u, tp_column_count(column));
    for (size_t i = 0; i < tp_column_count(column); i++) {
        const double angle = tp_column_has_pairs(column)
                                 ? tp_fast_angle(values[2 * i] + I * values[2 * i + 1])
                                 : values[i];
        (*u)[i] = cexp(I * angle);
        *rounding = fmax(*rounding, DBL_EPSILON * fabs(angle));
    }
    return TP_OK;
}

/* <u>/sqrt(1 - |<u>|^2) is right at high SNR, and 0.63 of the answer at low. */
static tp_status start(tp_context *ctx, const double complex *u, size_t count, double complex *mu) {
    double complex offset = 0;
    double scatter = 0;
    for (size_t i = 0; i < count; i++)
        offset += u[i] - u[0];
    offset /= (double)count;
    for (size_t i = 0; i < count; i++)
        scatter += tp_fast_abs2(u[i] - u[0] - offset);
    if (scatter == 0)
        return tp_no_scatter(ctx, "phases");
    *mu = (u[0] + offset) / sqrt(scatter / (double)count);
    return TP_OK;
}

tp_status tp_fast_phase_only(tp_context *ctx, const tp_input *input, const void *options,
                             tp_result *result) {
    (void)options;
    const size_t count = tp_column_count(input->x);
    double complex *u, mu = 0;
    double rounding;
    TP_TRY(load_directions(ctx, input->x, &u, &rounding));
    TP_TRY(start(ctx, u, count, &mu));
    for (int steps = 0, settled = 0; steps < MOST_STEPS; steps++) {
        const double snr = cabs(mu), noise = 2 * rounding * (1 + snr) * (1 + snr);
        const double complex direction = snr > 0 ? mu / snr : 1;
        const local_model model = expand(u, count, snr, direction);
        if (settled) {
            TP_TRY(tp_fast_report_error(ctx, result, "the estimates", 4 * noise / snr));
            TP_TRY(tp_result_put_number(ctx, result, "count", TP_INTEGER, (double)count));
            TP_TRY(TP_FAST_PUT_SCALARS(ctx, result, 0, {"psi", tp_fast_angle(mu), 0},
                                       {"snr", snr, 0},
                                       {"sd.psi", snr > 0 ? sqrt(model.var_across) / snr : NAN, 0},
                                       {"sd.snr", snr > 0 ? sqrt(model.var_along) : NAN, 0},
                                       {"log_likelihood", model.log_likelihood, 0}));
            return tp_warn_of_phases(ctx, (tp_estimates){NULL, 1}, count, result);
        }
        mu += model.step * direction;
        settled = cabs(model.step) <= 16 * noise;
    }
    return TP_FAIL(ctx, TP_NOT_CONVERGED, "Newton's method did not settle: use --branch ref");
}
