/* One pass: for each order K, E_K(z) = sum of g z/(z - z_k) over the poles of square FPT(+) in the
 * region; the inverse DFT of the mean of the E_K is the next signal. The mode `finite` keeps damped
 * poles only, with g (1 - z_k^N) in place of g. */
#include "core/methods/averaging.h"

#include "ref/branch.h"
#include "ref/input.h"
#include "ref/linear.h"
#include "ref/modulate.h"
#include "ref/pade.h"
#include "ref/spectrum.h"

typedef struct {
    tp_averaging_plan plan;
    tp_ref_grid grid;
    bool *inside;
    acb_ptr c, spectrum; /* the present signal, and its DFT */
    slong prec;
} averager;

/* The first pass has exact samples, for which singularity is decided. */
static tp_status fit_input(tp_context *ctx, const averager *a, const tp_pade_options *system,
                           tp_ref_pade_fit *fit) {
    fit->rank = system->order;
    const tp_status status = tp_ref_pade_model(ctx, a->plan.signal, system, a->prec, fit);
    return status == TP_SINGULAR ? tp_averaging_singular(ctx, system->order, fit->rank) : status;
}

/* Later ones have balls: sum over s of c_(j+s) q_s = -c_j, for j < K. */
static tp_status fit_average(tp_context *ctx, const averager *a, const tp_pade_options *system,
                             tp_ref_pade_fit *fit) {
    const slong K = (slong)system->order;
    TP_ACB_MAT(A, K, K);
    TP_ACBS(ctx, b, K);
    for (slong j = 0; j < K; j++)
        _acb_vec_set(acb_mat_entry(A, j, 0), a->c + 1 + j, K);
    _acb_vec_neg(b, a->c, K);
    TP_TRY(tp_ref_rational_init(ctx, K, &fit->f));
    acb_one(fit->f.Q);
    TP_TRY(tp_ref_solve(ctx, A, b, a->prec, "the Pade system of an average", fit->f.Q + 1));
    tp_ref_pade_numerator(&fit->f, a->c, TP_PADE_PLUS, a->prec);
    TP_TRY(tp_ref_rational_poles(ctx, &fit->f, a->prec, &fit->model));
    return tp_ref_rational_amplitudes(ctx, &fit->f, a->prec, &fit->model);
}

static tp_status envelope_of_order(tp_context *ctx, const averager *a, size_t pass, size_t i,
                                   acb_ptr envelope) {
    TP_SCOPE(ctx);
    const tp_pade_options system = tp_averaging_system(&a->plan, i);
    const slong N = (slong)a->grid.bins, prec = a->prec;
    tp_ref_pade_fit fit;
    TP_TRY((pass == 0 ? fit_input : fit_average)(ctx, a, &system, &fit));
    TP_ACBS(ctx, shape, N);
    TP_ACB(tail);
    for (size_t k = 0; k < fit.model.count; k++) {
        acb_ptr z = fit.model.z + k, g = fit.model.g + k;
        bool kept = true;
        if (a->plan.finite)
            TP_TRY(tp_ref_is_damped(ctx, z, prec, &kept));
        if (kept)
            TP_TRY(tp_ref_pole_in_region(ctx, &a->plan.region, z, prec, &kept));
        if (!kept)
            continue;
        if (a->plan.finite) {
            acb_pow_si(tail, z, N, prec);
            acb_mul(tail, tail, g, prec);
            acb_sub(g, g, tail, prec);
        }
        tp_ref_line_shape(shape, &a->grid, z, prec);
        _acb_vec_scalar_addmul(envelope, shape, N, g, prec);
        a->plan.kept[pass * a->plan.orders.count + i]++;
    }
    return TP_OK;
}

/* The r.m.s. distance of `count` spectra from the mean, over the mean's norm, inside the region. */
static void distance(arb_t result, const averager *a, acb_srcptr spectra, size_t count,
                     acb_srcptr mean) {
    const size_t N = a->grid.bins;
    TP_ACB(difference);
    TP_ARB(square);
    TP_ARB(size2);
    for (size_t i = 0; i < count * N; i++) {
        if (!a->inside[i % N])
            continue;
        acb_sub(difference, spectra + i, mean + i % N, a->prec);
        tp_ref_abs2(square, difference, a->prec);
        arb_add(result, result, square, a->prec);
        tp_ref_abs2(square, mean + i % N, a->prec);
        arb_add(size2, size2, square, a->prec);
    }
    arb_div(result, result, size2, a->prec);
    arb_sqrtpos(result, result, a->prec);
}

static tp_status run_pass(tp_context *ctx, const averager *a, size_t pass, arb_t change,
                          arb_t spread) {
    TP_SCOPE(ctx);
    const size_t count = a->plan.orders.count;
    const slong N = (slong)a->grid.bins;
    TP_ACBS(ctx, envelopes, (count * N));
    TP_ACBS(ctx, mean, N);
    for (size_t i = 0; i < count; i++) {
        TP_TRY(tp_progress(ctx, "averaging",
                           (double)(pass * count + i) / (double)(a->plan.passes * count)));
        TP_TRY(envelope_of_order(ctx, a, pass, i, envelopes + i * N));
        _acb_vec_add(mean, mean, envelopes + i * N, N, a->prec);
    }
    TP_TRY(tp_averaging_check_pass(ctx, &a->plan, pass));
    _acb_vec_scalar_div_ui(mean, mean, N, count, a->prec);
    distance(change, a, a->spectrum, 1, mean);
    distance(spread, a, envelopes, count, mean);
    _acb_vec_set(a->spectrum, mean, N);
    acb_dft_inverse(a->c, mean, N, a->prec);
    return TP_OK;
}

tp_status tp_ref_averaging(tp_context *ctx, const tp_input *input, const void *options,
                           tp_result *result) {
    averager a = {.prec = tp_ref_sample_precision(ctx)};
    TP_TRY(tp_averaging_plan_init(ctx, input->signal, options, &a.plan));
    const size_t N = a.plan.signal->points, passes = a.plan.passes;
    TP_TRY(tp_ref_grid_init(ctx, N, a.prec, &a.grid));
    TP_TRY(tp_ref_region_bins(ctx, &a.plan.region, N, a.prec, &a.inside));
    TP_HAVE(a.c = tp_ref_samples(ctx, a.plan.signal, 0, a.prec));
    TP_TRY(tp_ref_dft(ctx, a.c, N, N, a.prec, &a.spectrum));
    TP_MAG(scale);
    TP_MAG(one);
    tp_ref_largest(scale, a.c, (slong)N);
    mag_one(one);
    TP_ARBS(ctx, change, passes);
    TP_ARBS(ctx, spread, passes);
    for (size_t pass = 0; pass < passes; pass++)
        TP_TRY(run_pass(ctx, &a, pass, change + pass, spread + pass));
    TP_TRY(tp_averaging_put_counts(ctx, &a.plan, result));
    TP_TRY(
        TP_REF_PUT(ctx, result, "passes.change", TP_VECTOR(passes), .reals = change, .scale = one));
    TP_TRY(
        TP_REF_PUT(ctx, result, "passes.spread", TP_VECTOR(passes), .reals = spread, .scale = one));
    TP_TRY(tp_averaging_note_drift(ctx, &a.plan, result));
    TP_TRY(tp_ref_put_grid(ctx, a.plan.signal, N, a.prec, result));
    TP_TRY(tp_ref_put_spectrum(ctx, "spectrum.averaged", TP_VECTOR(N), a.spectrum, result));
    return tp_ref_put_processed(ctx, a.c, N, scale, result);
}
