#include "fast/rice_law.h"

#include "fast/bessel.h"

#include <math.h>

tp_status tp_fast_load_magnitudes(tp_context *ctx, const tp_array *column, tp_fast_magnitudes *m) {
    double complex *y;
    const size_t n = m->count = tp_column_count(column);
    TP_TRY(tp_fast_column(ctx, column, false, &y, &m->exponent));
    TP_SCRATCH(ctx, m->z, n);
    long double offsets = 0, squares = 0;
    for (size_t i = 0; i < n; i++) {
        m->z[i] = cabs(y[i]);
        offsets += m->z[i] - m->z[0];
    }
    m->m1 = (double)(m->z[0] + offsets / n);
    for (size_t i = 0; i < n; i++)
        squares += (m->z[i] - m->m1) * (m->z[i] - m->m1);
    m->variance = (double)(squares / n);
    m->m2 = m->m1 * m->m1 + m->variance;
    return TP_OK;
}

tp_fast_rice_means tp_fast_rice_means_at(const tp_fast_magnitudes *m, double beta) {
    long double ratio = 0, deficit = 0, slope = 0, cubic = 0, cubic_slope = 0;
    const size_t n = m->count;
    for (size_t i = 0; i < n; i++) {
        const double z = m->z[i], z2 = z * z;
        const tp_bessel_ratio b = tp_fast_bessel_ratio(beta * z);
        ratio += z * b.ratio;
        deficit += z * b.deficit;
        slope += z2 * b.slope;
        cubic += z2 * z2 * b.cubic;
        cubic_slope += z2 * z2 * z2 * b.cubic_slope;
    }
    return (tp_fast_rice_means){(double)(ratio / n), (double)(deficit / n), (double)(slope / n),
                                (double)(cubic / n), (double)(cubic_slope / n)};
}

double tp_fast_rice_log_kernel(double z, double r, double sigma2) {
    return tp_fast_log_i0_scaled(z * r / sigma2) - log(sigma2) - (z - r) * (z - r) / (2 * sigma2);
}

double tp_fast_rice_log_likelihood(const tp_fast_magnitudes *m, double r, double sigma2) {
    long double sum = 0;
    for (size_t i = 0; i < m->count; i++) {
        if (m->z[i] == 0)
            return NAN;
        sum += log(m->z[i]) - m->exponent * M_LN2 + tp_fast_rice_log_kernel(m->z[i], r, sigma2);
    }
    return (double)sum;
}

/* A node of the trapezoidal rule in y = snr + s, where z = ln(1 + exp(y)) moves the end z = 0 to
 * infinity. The integrands are analytic for |Im y| < pi/2, so a step of 0.2 leaves exp(-49). */
typedef struct {
    double z, offset, weight; /* offset = z - snr */
} node;

static const double STEP = 0.2, REACH = 11, LOWEST_Y = -20;

static node node_at(double snr, double s) {
    const double y = snr + s, z = fmax(y, 0) + log1p(exp(-fabs(y)));
    const double offset = y > 0 ? s + log1p(exp(-y)) : z - snr;
    const double density = z * exp(tp_fast_log_i0_scaled(z * snr) - offset * offset / 2);
    return (node){z, offset, STEP * density / (1 + exp(-y))};
}

/* Each quantity is the mean of a form that does not cancel. At low SNR the two scores are nearly
 * parallel, and the determinant comes from w = (score of r - snr score of v)/snr^3. */
tp_fast_rice_law tp_fast_rice_law_at(double snr) {
    tp_fast_rice_law law = {0};
    const double k2 = snr * snr, lowest = snr > REACH ? -REACH : LOWEST_Y - snr;
    double offset = 0, offset2 = 0, shortfall = 0, ww = 0, wv = 0;
    for (int i = (int)(lowest / STEP); i <= (int)(REACH / STEP); i++) {
        const node n = node_at(snr, i * STEP);
        const double z = n.z, z2 = z * z;
        const tp_bessel_ratio b = tp_fast_bessel_ratio(snr * z);
        const double of_r = snr < 1 ? z * b.ratio - snr : n.offset - z * b.deficit;
        const double of_v = n.offset * n.offset / 2 - 1 + snr * z * b.deficit;
        const double w = (z2 - 1) / 2 - z2 * z2 * b.cubic * (1 + k2);
        for (int p = 0; p < 4; p++)
            law.moments[p] += n.weight * pow(z, p + 1);
        offset += n.weight * n.offset;
        offset2 += n.weight * n.offset * n.offset;
        law.rr += n.weight * of_r * of_r;
        shortfall += n.weight * z2 * b.slope; /* 1 - rr */
        ww += n.weight * w * w;
        wv += n.weight * w * of_v;
    }
    law.variance = offset2 - offset * offset;
    law.rv = snr * shortfall;
    law.vv = 1 - k2 * shortfall;
    law.determinant =
        snr < 1 ? k2 * k2 * k2 * (ww * law.vv - wv * wv) : law.rr * law.vv - law.rv * law.rv;
    return law;
}
