/* The conventional chain, step by step. r is a coil's reference over its largest modulus, s its
 * scan, and c the correction that the steps build up. */
#include "ref/absorption.h"
#include "ref/branch.h"
#include "ref/input.h"
#include "ref/modulate.h"
#include "ref/spline.h"

#include <math.h>

typedef struct {
    size_t N;
    const tp_chain_options *options;
    tp_chain_rules rules;
    slong prec;
    acb_ptr r, c;
} coil;

/* The first place of the largest value. A negligible difference is none. */
static tp_status find_largest(tp_context *ctx, arb_srcptr values, size_t count, slong prec,
                              size_t *place) {
    TP_ARB(gap);
    TP_MAG(scale);
    _arb_vec_get_mag(scale, values, (slong)count);
    *place = 0;
    for (size_t i = 1; i < count; i++) {
        arb_sub(gap, values + i, values + *place, prec);
        if (arb_is_positive(gap))
            *place = i;
        else if (!arb_is_negative(gap) && !tp_ref_negligible(ctx, gap, scale))
            return TP_RETRY(ctx, "find the bin of the water peak");
    }
    return TP_OK;
}

static tp_status find_peak(tp_context *ctx, const coil *k, size_t *peak) {
    TP_ACBS(ctx, spectrum, k->N);
    TP_ARBS(ctx, power, k->N);
    acb_dft(spectrum, k->r, k->N, k->prec);
    for (size_t m = 0; m < k->N; m++)
        tp_ref_abs2(power + m, spectrum + m, k->prec);
    return find_largest(ctx, power, k->rules.peak_bins, k->prec, peak);
}

/* c *= exp(-i phase) */
static void turn_back(acb_t c, const arb_t phase, slong prec) {
    TP_ACB(turn);
    arb_neg(acb_imagref(turn), phase);
    acb_exp(turn, turn, prec);
    acb_mul(c, c, turn, prec);
}

static void remove_slope(const coil *k, const arb_t slope) {
    TP_ARB(phase);
    for (size_t n = 0; n < k->N; n++) {
        arb_mul_ui(phase, slope, n, k->prec);
        turn_back(k->c + n, phase, k->prec);
    }
}

/* The phase of r c, which starts at 0. A step on the cut gives a wide ball. */
static tp_status unwrap(tp_context *ctx, const coil *k, arb_ptr phase) {
    TP_ACB(before);
    TP_ACB(here);
    arb_zero(phase);
    acb_mul(here, k->r, k->c, k->prec);
    for (size_t n = 1; n < k->N; n++) {
        acb_conj(before, here);
        acb_mul(here, k->r + n, k->c + n, k->prec);
        acb_mul(before, before, here, k->prec);
        acb_arg(phase + n, before, k->prec);
        if (mag_cmp_2exp_si(arb_radref(phase + n), 0) > 0)
            return TP_RETRY(ctx, "unwrap the reference's phase at sample %zu", n);
        arb_add(phase + n, phase + n, phase + n - 1, k->prec);
    }
    return TP_OK;
}

static tp_status find_correction(tp_context *ctx, const coil *k, size_t peak) {
    const size_t N = k->N;
    const slong prec = k->prec;
    TP_ARBS(ctx, phase, N);
    TP_ARBS(ctx, d2, N);
    TP_ARB(x);
    TP_ACB(product);
    for (size_t n = 0; n < N; n++)
        acb_conj(k->c + n, k->r);
    arb_const_pi(x, prec);
    arb_mul_ui(x, x, 2 * (peak + k->rules.shift), prec);
    arb_div_ui(x, x, N - k->rules.shift, prec);
    remove_slope(k, x);
    TP_TRY(unwrap(ctx, k, phase));
    arb_div_ui(x, phase + N - 1, N - 1, prec);
    remove_slope(k, x);
    TP_TRY(unwrap(ctx, k, phase));
    for (size_t n = 0; n < N; n++) {
        acb_mul(product, k->r + n, k->c + n, prec);
        acb_abs(d2 + n, product, prec);
        arb_rsqrt(d2 + n, d2 + n, prec);
    }
    tp_ref_option(x, -k->options->stiffness, prec);
    arb_add_ui(x, x, 1, prec);
    TP_TRY(tp_ref_smooth(ctx, phase, d2, N, x, prec));
    for (size_t n = 0; n < N; n++)
        turn_back(k->c + n, phase + n, prec);
    return TP_OK;
}

/* (-1)^n W[n] x[n] */
static void alternate(const coil *k, acb_srcptr x, acb_ptr result) {
    TP_ARB(w);
    for (size_t n = 0; n < k->N; n++) {
        tp_ref_hann(w, n, k->rules.window, k->rules.shift, k->prec);
        arb_mul_si(w, w, n % 2 ? -1 : 1, k->prec);
        acb_mul_arb(result + n, x + n, w, k->prec);
    }
}

/* The spectrum Z in which water is measured, and its height and bin by the profile. */
static tp_status water_height(tp_context *ctx, const coil *k, acb_srcptr x, acb_ptr Z, arb_t height,
                              size_t *bin) {
    const size_t first = k->rules.first, count = k->rules.last + 1 - first;
    TP_ACBS(ctx, windowed, k->N);
    TP_ARBS(ctx, heights, count);
    alternate(k, x, windowed);
    acb_dft(Z, windowed, k->N, k->prec);
    for (size_t m = 0; m < count; m++) {
        (k->options->profile == TP_PROFILE_TEXT ? arb_set : arb_abs)(heights + m,
                                                                     acb_realref(Z + first + m));
        arb_max(height, m ? height : heights, heights + m, k->prec);
    }
    TP_TRY(find_largest(ctx, heights, count, k->prec, bin));
    *bin += first;
    return TP_OK;
}

static tp_status scale_water(tp_context *ctx, const coil *k, acb_srcptr s, acb_srcptr water,
                             arb_t factor, bool *inverted) {
    TP_ACBS(ctx, Z, 2 * k->N);
    TP_ARB(pure);
    TP_ARB(ratio);
    size_t bin, unused;
    TP_TRY(water_height(ctx, k, water, Z, pure, &bin));
    if (arb_is_nonpositive(pure))
        return TP_FAIL(ctx, TP_INVALID, "the reference holds no more water than the scan");
    TP_TRY(water_height(ctx, k, s, Z + k->N, factor, &unused));
    arb_div(factor, factor, pure, k->prec);
    arb_div(ratio, acb_realref(Z + k->N + bin), acb_realref(Z + bin), k->prec);
    if (k->options->water == TP_WATER_SIGNED)
        arb_set(factor, ratio);
    *inverted = arb_sgn_nonzero(ratio) * arb_sgn_nonzero(factor) < 0;
    return TP_OK;
}

typedef struct {
    arb_ptr r_scale, weight, a_scale; /* by coil */
    double *k_peak;
    bool *used;
    acb_ptr correction, sum;
} chain;

static tp_status add_coil(tp_context *ctx, const tp_input *input, size_t i, coil k,
                          const chain *all, tp_result *result) {
    const slong N = (slong)k.N, prec = k.prec;
    TP_SCOPE(ctx);
    acb_ptr water = tp_ref_samples(ctx, input->basis[i], 0, prec);
    acb_ptr s = tp_ref_samples(ctx, tp_coil(input, i), 0, prec);
    TP_HAVE(water && s && (k.r = tp_ref_acbs(ctx, N)));
    for (slong n = 0; n < N; n++)
        if (acb_is_zero(water + n))
            return tp_refuse_zero_reference(ctx, i, n);
    _acb_vec_scalar_div_arb(k.r, water, N, all->r_scale + i, prec);
    size_t peak;
    TP_TRY(find_peak(ctx, &k, &peak));
    TP_TRY(find_correction(ctx, &k, peak));
    all->k_peak[i] = (double)peak;
    _acb_vec_sub(water, water, s, N, prec);
    for (slong n = 0; n < N; n++) {
        acb_mul(s + n, s + n, k.c + n, prec);
        acb_mul(water + n, water + n, k.c + n, prec);
    }
    bool inverted = false;
    if (k.options->water != TP_WATER_KEEP)
        TP_TRY(scale_water(ctx, &k, s, water, all->a_scale + i, &inverted));
    for (slong n = 0; n < N; n++)
        acb_submul_arb(s + n, water + n, all->a_scale + i, prec);
    if (k.options->profile == TP_PROFILE_TEXT)
        alternate(&k, s, s);
    for (slong n = 0; n < N; n++)
        acb_addmul_arb(all->sum + n, s + n, all->weight + i, prec);
    return inverted ? tp_warn_inverted_water(ctx, i, result) : TP_OK;
}

static tp_status weigh(tp_context *ctx, const tp_input *input, double cutoff, slong prec,
                       const chain *all) {
    TP_ARB(x);
    TP_ARB(least);
    for (size_t i = 0; i < input->basis_count; i++) {
        TP_SCOPE(ctx);
        acb_srcptr r = tp_ref_samples(ctx, input->basis[i], 0, prec);
        TP_HAVE(r);
        for (size_t n = 0; n < input->signal->points; n++) {
            acb_abs(x, r + n, prec);
            arb_max(all->r_scale + i, all->r_scale + i, x, prec);
        }
        arb_max(least, least, all->r_scale + i, prec);
    }
    tp_ref_option(x, cutoff, prec);
    arb_mul(least, least, x, prec);
    arb_zero(x);
    for (size_t i = 0; i < input->basis_count; i++) {
        TP_TRY(tp_ref_less(ctx, least, all->r_scale + i, "whether a coil is above the cutoff",
                           &all->used[i]));
        arb_mul_ui(all->weight + i, all->r_scale + i, all->used[i], prec);
        arb_add(x, x, all->weight + i, prec);
    }
    _arb_vec_scalar_div(all->weight, all->weight, (slong)input->basis_count, x, prec);
    return TP_OK;
}

static tp_status put_coils(tp_context *ctx, const chain *all, size_t C, size_t N,
                           tp_result *result) {
    TP_NEW(ctx, bool, applies, (C * N));
    TP_MAG(one);
    mag_one(one);
    for (size_t i = 0; i < C * N; i++)
        applies[i] = all->used[i / N];
    TP_TRY(TP_REF_PUT(ctx, result, "coils.r_scale", TP_VECTOR(C), .reals = all->r_scale));
    TP_TRY(TP_REF_PUT(ctx, result, "coils.weight", TP_VECTOR(C), .reals = all->weight));
    TP_TRY(tp_result_put(ctx, result, "coils.k_peak", TP_INTEGER, TP_VECTOR(C), all->k_peak));
    TP_TRY(TP_REF_PUT(ctx, result, "coils.a_scale", TP_VECTOR(C), .reals = all->a_scale,
                      .scale = one, .applies = all->used));
    return TP_REF_PUT(ctx, result, "correction", TP_MATRIX(C, N), .complexes = all->correction,
                      .scale = one, .applies = applies);
}

tp_status tp_ref_water_reference(tp_context *ctx, const tp_input *input, const void *untyped,
                                 tp_result *result) {
    const tp_chain_options *options = untyped;
    const size_t N = input->signal->points, C = input->basis_count;
    const slong prec = tp_ref_sample_precision(ctx);
    chain all = {tp_ref_arbs(ctx, C), tp_ref_arbs(ctx, C), tp_ref_arbs(ctx, C),
                 .correction = tp_ref_acbs(ctx, C * N), .sum = tp_ref_acbs(ctx, N)};
    TP_HAVE(all.r_scale && all.weight && all.a_scale && all.correction && all.sum);
    TP_SCRATCH(ctx, all.k_peak, C);
    TP_SCRATCH(ctx, all.used, C);
    TP_TRY(weigh(ctx, input, options->coil_cutoff, prec, &all));
    for (size_t i = 0; i < C; i++) {
        const coil k = {N, options, tp_chain_rules_of(options->profile, N), prec,
                        .c = all.correction + i * N};
        all.k_peak[i] = NAN;
        if (all.used[i])
            TP_TRY(add_coil(ctx, input, i, k, &all, result));
    }
    TP_TRY(put_coils(ctx, &all, C, N, result));
    TP_TRY(tp_ref_put_processed(ctx, all.sum, N, NULL, result));
    return tp_finish_chain(ctx, options, result);
}
