/* Approximate roots by Aberth's iteration at rising precision. Nothing here needs to be right:
 * tp_ref_root_discs judges the outcome. */
#include "ref/guess.h"
#include "ref/polynomial.h"

#include <math.h>

enum { FIRST_BITS = 120, COARSE_BITS = 64, SWEEPS_PER_ROUND = 8, ROUNDS = 16 };

/* The point `turn` of the way around a circle, kept off the axes. */
static void point_on_circle(acb_t z, const acb_t centre, const mag_t radius, double turn,
                            slong prec) {
    TP_ACB(offset);
    TP_ARB(length);
    arf_set_mag(arb_midref(length), radius);
    tp_ref_from_double(offset, cexp(I * (2 * M_PI * turn + 0.4)), 0);
    acb_mul_arb(offset, offset, length, COARSE_BITS);
    acb_add(z, centre, offset, prec);
    acb_get_mid(z, z);
}

/* From the top down: the roots of a[k] z^k + a[n] z^n, for the k that makes them largest, stand for
 * the n - k largest roots. */
static void start_on_circles(acb_srcptr a, size_t degree, acb_ptr z) {
    TP_ACB(origin);
    TP_MAG(leading);
    TP_MAG(radius);
    TP_MAG(largest);
    for (size_t n = degree, best = 0; n > 0; n = best) {
        acb_get_mag(leading, a + n);
        mag_zero(largest);
        best = 0;
        for (size_t k = 0; k < n; k++) {
            acb_get_mag(radius, a + k);
            mag_div(radius, radius, leading);
            mag_root(radius, radius, n - k);
            if (mag_cmp(radius, largest) > 0) {
                mag_set(largest, radius);
                best = k;
            }
        }
        for (size_t i = best; i < n; i++)
            point_on_circle(z + i, origin, largest,
                            (double)i / (double)(n - best) + (double)n / (double)degree,
                            COARSE_BITS);
    }
}

/* The sum of 1/(z_i - z_j) over j != i. Where z_i stands apart, the points `rough` in double give
 * it well enough, and the sum of the moduli is returned; otherwise that is infinite. */
static double repulsion(acb_t sum, acb_srcptr z, const double complex *rough, size_t degree,
                        size_t i) {
    double complex push = 0;
    double crowding = 0;
    for (size_t j = 0; j < degree; j++) {
        const double complex gap = rough[i] - rough[j];
        const double inverse2 =
            j == i ? 0 : 1 / (creal(gap) * creal(gap) + cimag(gap) * cimag(gap));
        push += conj(gap) * inverse2;
        crowding += sqrt(inverse2);
    }
    const double relative = crowding * cabs(rough[i]);
    if (relative < 1e6 && relative > 0 && isfinite(cabs(push))) {
        tp_ref_from_double(sum, push, 0);
        return relative;
    }
    TP_ACB(term);
    acb_zero(sum);
    for (size_t j = 0; j < degree; j++) {
        acb_sub(term, z + i, z + j, COARSE_BITS);
        if (acb_is_zero(term))
            continue;
        acb_inv(term, term, COARSE_BITS);
        acb_add(sum, sum, term, COARSE_BITS);
    }
    return INFINITY;
}

/* z_i -= p/(p' - p S), with S the repulsion, unless p(z_i) is 0 to this precision. A root that
 * stands apart is settled once the square of its step is down to `enough` bits. */
static tp_status sweep(tp_context *ctx, acb_srcptr a, size_t degree, slong prec, slong enough,
                       acb_ptr z, bool *settled, size_t *moving) {
    TP_SCOPE(ctx);
    TP_ACBS(ctx, derivative, degree);
    TP_NEW(ctx, double complex, rough, degree);
    TP_ACB(value);
    TP_ACB(slope);
    TP_ACB(sum);
    TP_ACB(step);
    _acb_poly_derivative(derivative, a, degree + 1, prec);
    for (size_t i = 0; i < degree; i++)
        rough[i] = tp_ref_to_double(z + i, 0);
    *moving = 0;
    for (size_t i = 0; i < degree; i++) {
        if (settled[i])
            continue;
        TP_TRY(tp_ref_evaluate(ctx, a, degree, z + i, 1, prec, value));
        settled[i] = acb_contains_zero(value);
        if (settled[i])
            continue;
        const double crowding = repulsion(sum, z, rough, degree, i);
        TP_TRY(tp_ref_evaluate(ctx, derivative, degree - 1, z + i, 1, prec, slope));
        acb_get_mid(value, value);
        acb_submul(slope, value, sum, prec);
        acb_get_mid(slope, slope);
        acb_div(step, value, slope, prec);
        if (!acb_is_finite(step))
            continue;
        acb_sub(z + i, z + i, step, prec);
        acb_get_mid(z + i, z + i);
        rough[i] = tp_ref_to_double(z + i, 0);
        const slong bits = tp_ref_exponent(z + i, 1) - tp_ref_exponent(step, 1);
        settled[i] = bits > prec - 4 || 2.0 * (double)bits - log2(crowding) > (double)enough;
        *moving += !settled[i];
    }
    return TP_OK;
}

/* The centre of m close roots is a simple root of the (m - 1)th derivative, and with t_k the Taylor
 * coefficients there, they lie about max |t_k/t_m|^(1/(m - k)) from it. */
static tp_status measure_cluster(tp_context *ctx, acb_srcptr a, size_t degree, size_t m, slong prec,
                                 acb_t centre, mag_t radius) {
    TP_SCOPE(ctx);
    TP_ACBS(ctx, d, degree + 1);
    TP_ACBS(ctx, t, m + 1);
    TP_MAG(top);
    TP_MAG(ratio);
    _acb_vec_set(d, a, degree + 1);
    for (size_t k = 1; k < m; k++)
        _acb_poly_derivative(d, d, degree + 2 - k, prec);
    for (slong bits = 1; bits < 16 * prec; bits *= 2) {
        TP_TRY(tp_ref_evaluate(ctx, d, degree + 1 - m, centre, 1, prec, t));
        TP_TRY(tp_ref_evaluate_slope(ctx, d, degree + 1 - m, centre, 1, prec, t + 1));
        acb_div(t, t, t + 1, prec);
        acb_sub(centre, centre, t, prec);
        acb_get_mid(centre, centre);
    }
    /* A blurred centre keeps the radius above what this precision can tell apart. */
    TP_ACB(blurred);
    acb_get_mag(ratio, centre);
    mag_mul_2exp_si(ratio, ratio, -prec);
    acb_set(blurred, centre);
    acb_add_error_mag(blurred, ratio);
    _acb_vec_set(d, a, degree + 1);
    for (size_t k = 0; k <= m; k++) {
        TP_TRY(tp_ref_evaluate(ctx, d, degree - k, blurred, 1, prec, t + k));
        _acb_poly_derivative(d, d, degree + 1 - k, prec);
        _acb_vec_scalar_div_ui(d, d, degree - k, k + 1, prec);
    }
    acb_get_mag_lower(top, t + m);
    mag_zero(radius);
    for (size_t k = 0; k < m; k++) {
        acb_get_mag(ratio, t + k);
        mag_div(ratio, ratio, top);
        mag_root(ratio, ratio, m - k);
        mag_max(radius, radius, ratio);
    }
    return TP_OK;
}

/* The iteration closes in on a cluster only linearly, so the members jump to its true size. */
static tp_status contract_cluster(tp_context *ctx, acb_srcptr a, size_t degree,
                                  const size_t *members, size_t m, slong prec, acb_ptr z) {
    TP_ACB(centre);
    TP_ACB(offset);
    TP_MAG(radius);
    TP_MAG(distance);
    for (size_t i = 0; i < m; i++)
        acb_add(centre, centre, z + members[i], prec);
    acb_div_ui(centre, centre, m, prec);
    acb_get_mid(centre, centre);
    TP_TRY(measure_cluster(ctx, a, degree, m, prec, centre, radius));
    acb_sub(offset, z + members[0], centre, COARSE_BITS);
    acb_get_mag_lower(distance, offset);
    mag_mul_2exp_si(distance, distance, -3);
    if (!acb_is_finite(centre) || mag_is_zero(radius) || mag_cmp(radius, distance) >= 0)
        return TP_OK;
    for (size_t i = 0; i < m; i++)
        point_on_circle(z + members[i], centre, radius, (double)i / (double)m, prec);
    return TP_OK;
}

static tp_status contract_clusters(tp_context *ctx, acb_srcptr a, size_t degree, slong prec,
                                   acb_ptr z) {
    TP_SCOPE(ctx);
    TP_MAGS(ctx, radius, degree);
    TP_NEW(ctx, size_t, group, degree);
    TP_NEW(ctx, size_t, members, degree);
    TP_TRY(tp_ref_root_discs(ctx, a, degree, z, prec, radius, group));
    for (size_t first = 0; first < degree; first++) {
        size_t m = 0;
        for (size_t i = first; i < degree; i++)
            if (group[i] == first)
                members[m++] = i;
        if (m > 1)
            TP_TRY(contract_cluster(ctx, a, degree, members, m, prec, z));
    }
    return TP_OK;
}

static tp_status iterate(tp_context *ctx, acb_srcptr exact, size_t degree, slong prec, slong enough,
                         acb_ptr z) {
    TP_SCOPE(ctx);
    TP_ACBS(ctx, a, degree + 1);
    TP_NEW(ctx, bool, settled, degree);
    _acb_vec_set_round(a, exact, degree + 1, prec);
    size_t moving = degree;
    for (int done = 1; moving > 0 && done <= ROUNDS * SWEEPS_PER_ROUND; done++) {
        TP_TRY(tp_progress(ctx, "roots", 1 - (double)moving / (double)degree));
        TP_TRY(sweep(ctx, a, degree, prec, enough, z, settled, &moving));
        if (moving > 0 && done % SWEEPS_PER_ROUND == 0)
            TP_TRY(contract_clusters(ctx, a, degree, prec, z));
    }
    return TP_OK;
}

tp_status tp_ref_approximate_roots(tp_context *ctx, acb_srcptr a, size_t degree, slong prec,
                                   acb_ptr z) {
    start_on_circles(a, degree, z);
    TP_TRY(tp_ref_guess_roots(ctx, a, degree, z));
    int halvings = 0;
    while (prec >> (halvings + 1) >= FIRST_BITS)
        halvings++;
    /* The iteration is better than quadratic, by about the digits of the repulsion. */
    for (; halvings >= 0; halvings--)
        TP_TRY(iterate(ctx, a, degree, prec >> halvings, (prec >> halvings) - (halvings ? 64 : 40),
                       z));
    return TP_OK;
}
