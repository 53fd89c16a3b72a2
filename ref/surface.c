/* At each damping sigma and frequency omega, per sample:
 *   s[m] = g exp((-sigma + i omega) m),  L = the sum over n < K of exp(-2 (sigma + alpha) n),
 *   X[m] = the sum over n < K of x[n + m] q^n,  q = exp(-sigma - 2 alpha - i omega). */
#include "ref/surface.h"

#include "core/checks.h"
#include "ref/branch.h"
#include "ref/coils.h"
#include "ref/covariance.h"
#include "ref/input.h"
#include "ref/lines.h"
#include "ref/output.h"

/* The surface of one signal, which is added to S with a weight. */
typedef struct {
    const tp_surface_options *options;
    const tp_ref_plane *plane;
    const tp_acquisition *acquisition;
    const bool *wanted; /* by cell; NULL for all */
    slong prec, inner;
    tp_ref_snapshots snapshots;
    acb_srcptr gains, weight;
    acb_ptr S;
    acb_ptr powers, vector, s, X; /* work */
} pass;

/* (offset + slope damping) dt */
static void rate_at(arb_t rate, const pass *p, double offset, double slope, size_t i) {
    TP_ARB(x);
    tp_ref_option(rate, offset, p->inner);
    tp_ref_option(x, slope, p->inner);
    arb_addmul(rate, x, p->plane->damping + i, p->inner);
    tp_ref_setting(x, p->acquisition, TP_DWELL_S, p->inner);
    arb_mul(rate, rate, x, p->inner);
}

/* s = W s, at u = -sigma + i omega. */
static void whiten_steering(pass *p, const acb_mat_t W, const acb_t u) {
    const size_t M = p->snapshots.M;
    tp_ref_exponentials(p->powers, u, M, p->prec);
    for (size_t i = 0; i < p->snapshots.coils; i++)
        _acb_vec_scalar_mul(p->vector + i * M, p->powers, M, p->gains + i, p->prec);
    tp_ref_apply_whitening(p->s, W, p->vector, p->prec);
}

/* X = W X, at q = exp(v). X[m] = x[m] + q X[m + 1] - q^K x[K + m] gives all but the last. A
 * complex product widens a ball by up to half a bit. */
static void whiten_data(pass *p, const acb_mat_t W, const acb_t v) {
    const size_t M = p->snapshots.M, K = p->options->fit_length;
    const slong prec = p->prec + (slong)M / 2;
    tp_ref_exponentials(p->powers, v, K + 1, prec);
    for (size_t i = 0; i < p->snapshots.coils; i++) {
        acb_srcptr x = p->snapshots.x + i * p->snapshots.stride;
        acb_ptr X = p->vector + i * M;
        acb_dot(X + M - 1, NULL, 0, x + M - 1, 1, p->powers, 1, K, prec);
        for (size_t m = M - 1; m-- > 0;) {
            acb_set(X + m, x + m);
            acb_addmul(X + m, p->powers + 1, X + m + 1, prec);
            acb_submul(X + m, p->powers + K, x + K + m, prec);
        }
    }
    tp_ref_apply_whitening(p->X, W, p->vector, p->prec);
}

/* u = (-damping + 2 pi i f) dt */
static void exponent_at(acb_t u, const pass *p, size_t i, size_t k, tp_setting time) {
    TP_ARB(t);
    tp_ref_setting(t, p->acquisition, time, p->inner);
    arb_neg(acb_realref(u), p->plane->damping + i);
    arb_const_pi(acb_imagref(u), p->inner);
    arb_mul(acb_imagref(u), acb_imagref(u), p->plane->hz + k, p->inner);
    arb_mul_2exp_si(acb_imagref(u), acb_imagref(u), 1);
    acb_mul_arb(u, u, t, p->inner);
}

static void add_cell(pass *p, const acb_mat_t W, size_t i, size_t k, const arb_t alpha,
                     const arb_t L) {
    const slong D = acb_mat_nrows(W), prec = p->prec;
    TP_ACB(u);
    TP_ACB(b);
    TP_ARB(a);
    TP_ARB(c);
    TP_ARB(gamma);
    exponent_at(u, p, i, k, TP_DWELL_S);
    whiten_steering(p, W, u);
    acb_conj(u, u);
    arb_submul_ui(acb_realref(u), alpha, 2, p->inner);
    whiten_data(p, W, u);
    tp_ref_norm2(a, p->s, D, prec);
    tp_ref_norm2(c, p->X, D, prec);
    tp_ref_conjugate(p->s, p->s, D);
    acb_dot(b, NULL, 0, p->s, 1, p->X, 1, D, prec);
    tp_ref_option(gamma, p->options->gamma, prec);
    tp_ref_filter_amplitude(b, a, b, c, L, gamma, prec);

    /* From the first sample back to the time origin. */
    exponent_at(u, p, i, k, TP_BEGIN_TIME_S);
    acb_exp(u, u, prec);
    acb_div(b, b, u, prec);
    acb_conj(u, p->weight);
    acb_addmul(p->S + i * p->plane->grid.columns + k, u, b, prec);
}

static tp_status add_row(tp_context *ctx, pass *p, size_t i, acb_mat_t W) {
    const tp_surface_options *o = p->options;
    const size_t columns = p->plane->grid.columns;
    TP_ARB(sigma);
    TP_ARB(alpha);
    TP_ARB(beta);
    TP_ACB(ratio);
    TP_ACB(L);
    rate_at(sigma, p, 0, 1, i);
    rate_at(alpha, p, o->alpha, o->alpha_slope, i);
    rate_at(beta, p, o->beta, o->beta_slope, i);
    if (o->frequency_domain) {
        arb_set(beta, sigma);
        arb_addmul_ui(beta, alpha, 2, p->inner);
    }
    if (i == 0 || tp_surface_beta_varies(o))
        TP_TRY(tp_ref_whiten(ctx, &p->snapshots, beta, p->prec, W));
    arb_add(acb_realref(ratio), sigma, alpha, p->prec);
    acb_mul_si(ratio, ratio, -2, p->prec);
    acb_exp(ratio, ratio, p->prec);
    tp_ref_power_sums(L, 1, ratio, o->fit_length, p->prec);
    for (size_t k = 0, cell = i * columns; k < columns; k++, cell++) {
        TP_TRY(tp_progress(ctx, "surface", (double)cell / (double)(p->plane->grid.rows * columns)));
        if (!p->wanted || p->wanted[cell])
            add_cell(p, W, i, k, alpha, acb_realref(L));
    }
    return TP_OK;
}

static tp_status evaluate(tp_context *ctx, const tp_ref_coil_set *coils, acb_srcptr mean, pass p) {
    const tp_coil_mode mode = p.options->coil_mode;
    const size_t M = p.snapshots.M, D = p.snapshots.coils * M;
    TP_SCOPE(ctx);
    TP_ACB_MAT(W, D, D);
    TP_ACBS(ctx, one, 1);
    acb_one(one);
    TP_HAVE(p.powers = tp_ref_acbs(ctx, p.options->fit_length + M + 1));
    TP_HAVE(p.vector = tp_ref_acbs(ctx, 3 * D));
    p.s = p.vector + D;
    p.X = p.s + D;
    p.gains = mode == TP_COILS_STACKED ? coils->gains : one;
    for (size_t i = 0; i < (mode == TP_COILS_SPECTRUM ? coils->count : 1); i++) {
        p.snapshots.x = mode == TP_COILS_SIGNAL ? mean : coils->x + i * coils->points;
        p.weight = mode == TP_COILS_SPECTRUM ? coils->weights + i : one;
        for (size_t row = 0; !acb_is_zero(p.weight) && row < p.plane->grid.rows; row++)
            TP_TRY(add_row(ctx, &p, row, W));
    }
    return TP_OK;
}

/* As scratch; NULL if out of memory. */
static arb_ptr span_values(tp_context *ctx, tp_span span, slong prec) {
    arb_ptr values = tp_ref_arbs(ctx, span.count);
    const size_t steps = TP_MAX(span.count - 1, 1);
    TP_ARB(from);
    TP_ARB(to);
    tp_ref_option(from, span.from, prec);
    tp_ref_option(to, span.to, prec);
    for (size_t i = 0; values && i < span.count; i++) {
        arb_mul_ui(values + i, from, steps - i, prec);
        arb_addmul_ui(values + i, to, i, prec);
        arb_div_ui(values + i, values + i, steps, prec);
    }
    return values;
}

/* ppm = centre - f/MHz */
static tp_status put_axes(tp_context *ctx, const tp_acquisition *acquisition, slong prec,
                          tp_ref_plane *plane, tp_result *result) {
    const tp_surface_grid *grid = &plane->grid;
    TP_HAVE(plane->damping = span_values(ctx, grid->damping, prec));
    TP_HAVE(plane->hz = span_values(ctx, grid->frequency, prec));
    if (tp_acquisition_is_set(acquisition, TP_FREQUENCY_MHZ)) {
        TP_ARB(mhz);
        TP_ARB(centre);
        tp_ref_setting(mhz, acquisition, TP_FREQUENCY_MHZ, prec);
        tp_ref_setting(centre, acquisition, TP_CENTRE_PPM, prec);
        TP_HAVE(plane->ppm = span_values(ctx, grid->frequency, prec));
        for (arb_ptr hz = plane->hz, ppm = plane->ppm; hz < plane->hz + grid->columns; hz++, ppm++)
            if (grid->in_ppm) {
                arb_sub(hz, centre, ppm, prec);
                arb_mul(hz, hz, mhz, prec);
            } else {
                tp_ref_to_ppm(ppm, acquisition, prec);
            }
    }
    TP_TRY(tp_ref_put_reals(ctx, "damping_per_s", grid->rows, plane->damping, result));
    TP_TRY(tp_ref_put_reals(ctx, "frequency_hz", grid->columns, plane->hz, result));
    return plane->ppm ? tp_ref_put_reals(ctx, "ppm", grid->columns, plane->ppm, result) : TP_OK;
}

/* |DFT| over the number of samples. */
static tp_status put_dft(tp_context *ctx, const pass *p, acb_srcptr mean, tp_result *result) {
    const size_t points = p->snapshots.N + p->snapshots.M - 1, columns = p->plane->grid.columns;
    TP_ARBS(ctx, sizes, columns);
    TP_ACBS(ctx, powers, points);
    TP_ACB(u);
    for (size_t k = 0; k < columns; k++) {
        exponent_at(u, p, 0, k, TP_DWELL_S);
        arb_zero(acb_realref(u));
        acb_conj(u, u);
        tp_ref_exponentials(powers, u, points, p->prec);
        acb_dot(u, NULL, 0, mean, 1, powers, 1, points, p->prec);
        acb_abs(sizes + k, u, p->prec);
        arb_div_ui(sizes + k, sizes + k, points, p->prec);
    }
    return tp_ref_put_reals(ctx, "dft_magnitude", columns, sizes, result);
}

static tp_status apes_at_peaks(tp_context *ctx, const tp_ref_coil_set *coils, acb_srcptr mean,
                               pass p, tp_ref_plane *plane) {
    const size_t cells = plane->grid.rows * plane->grid.columns;
    const tp_surface_options apes = tp_surface_as_apes(p.options);
    TP_NEW(ctx, bool, wanted, cells);
    for (size_t i = 0; i < plane->peaks.count; i++)
        wanted[plane->peaks.cells[i]] = true;
    TP_HAVE(p.S = plane->at_peaks = tp_ref_acbs(ctx, cells));
    p.options = &apes;
    p.wanted = wanted;
    return evaluate(ctx, coils, mean, p);
}

tp_status tp_ref_surface(tp_context *ctx, const tp_input *input, const void *untyped,
                         tp_result *result) {
    const tp_surface_options *o = untyped;
    const size_t M = o->filter_length, N = o->snapshots;
    const size_t stacked = o->coil_mode == TP_COILS_STACKED ? tp_coil_count(input) : 1;
    const slong prec = tp_ref_precision(ctx), inner = tp_ref_whitening_precision(stacked * M, prec);
    tp_ref_coil_set coils;
    tp_ref_plane plane = {0};
    TP_TRY(tp_surface_grid_of(ctx, o, &plane.grid));
    TP_TRY(tp_ref_load_coils(ctx, input, inner, &coils));
    if (coils.count > 1)
        TP_TRY(tp_ref_weigh_coils(ctx, input, o->gains, o->noise_start, inner, &coils, result));
    acb_srcptr mean = tp_ref_sum_coils(ctx, &coils, inner);
    TP_HAVE(mean);

    const tp_extent shape = TP_MATRIX(plane.grid.rows, plane.grid.columns);
    TP_TRY(put_axes(ctx, input->signal->acquisition, inner, &plane, result));
    TP_HAVE(plane.at_peaks = plane.S = tp_ref_acbs(ctx, shape.rows * shape.columns));
    const pass p = {.options = o,
                    .plane = &plane,
                    .acquisition = input->signal->acquisition,
                    .prec = prec,
                    .inner = inner,
                    .snapshots = {NULL, stacked, coils.points, M, N, o->loading,
                                  tp_default_rcond(ctx, input->signal, M, N)},
                    .S = plane.S};
    TP_TRY(evaluate(ctx, &coils, mean, p));
    TP_TRY(tp_ref_put_complexes(ctx, "amplitude", shape, plane.S, result));
    TP_TRY(put_dft(ctx, &p, mean, result));
    TP_TRY(tp_ref_find_peaks(ctx, o->threshold, prec, &plane, result));
    if (o->form == TP_SURFACE_CAPES)
        TP_TRY(apes_at_peaks(ctx, &coils, mean, p, &plane));
    return tp_ref_put_peaks(ctx, input, o, &plane, prec, result);
}
