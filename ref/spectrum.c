#include "ref/spectrum.h"

#include "ref/input.h"
#include "ref/lines.h"
#include "ref/output.h"
#include "ref/polynomial.h"

#include <stdio.h>

static void cycles_of_row(arb_t cycles, size_t row, size_t bins, slong prec) {
    arb_set_si(cycles, tp_step_of_row(row, bins));
    arb_div_ui(cycles, cycles, bins, prec);
}

tp_status tp_ref_grid_init(tp_context *ctx, size_t bins, slong prec, tp_ref_grid *grid) {
    *grid = (tp_ref_grid){bins, tp_ref_acbs(ctx, bins)};
    TP_HAVE(grid->z);
    _acb_vec_unit_roots(grid->z, (slong)bins, (slong)bins, prec);
    return TP_OK;
}

void tp_ref_cycles(arb_t cycles, const acb_t z, slong prec) {
    TP_ARB(pi);
    arb_const_pi(pi, prec);
    tp_ref_argument(cycles, z, prec);
    arb_div(cycles, cycles, pi, prec);
    arb_mul_2exp_si(cycles, cycles, -1);
}

/* Raises `depth` to how far x lies inside any of the bands, in cycles of `unit` each. */
static void deepen(arb_t depth, const tp_bands *bands, const arb_t x, const arb_t unit,
                   slong prec) {
    TP_ARB(above);
    TP_ARB(below);
    for (size_t i = 0; i < bands->count; i++) {
        tp_ref_option(above, bands->bands[i].low, prec);
        arb_sub(above, x, above, prec);
        tp_ref_option(below, bands->bands[i].high, prec);
        arb_sub(below, below, x, prec);
        arb_min(above, above, below, prec);
        arb_mul(above, above, unit, prec);
        arb_max(depth, depth, above, prec);
    }
}

void tp_ref_region_depth(arb_t depth, const tp_region *region, const arb_t cycles, slong prec) {
    TP_ARB(unit);
    TP_ARB(x);
    arb_set_si(depth, -1);
    tp_ref_setting(unit, region->acquisition, TP_DWELL_S, prec);
    arb_div(x, cycles, unit, prec);
    deepen(depth, &region->hz, x, unit, prec);
    if (region->ppm.count > 0) {
        TP_ARB(mhz);
        tp_ref_setting(mhz, region->acquisition, TP_FREQUENCY_MHZ, prec);
        arb_mul(unit, unit, mhz, prec);
        tp_ref_to_ppm(x, region->acquisition, prec);
        deepen(depth, &region->ppm, x, unit, prec);
    }
}

static tp_status in_region(tp_context *ctx, const tp_region *region, const arb_t cycles, slong prec,
                           bool *inside) {
    *inside = true;
    if (region->whole)
        return TP_OK;
    TP_ARB(depth);
    TP_ARB(least);
    tp_ref_region_depth(depth, region, cycles, prec);
    arb_set_si(least, -1);
    arb_mul_2exp_si(least, least, TP_REGION_MARGIN_EXPONENT);
    return tp_ref_less(ctx, least, depth, "whether a frequency lies in the region", inside);
}

tp_status tp_ref_pole_in_region(tp_context *ctx, const tp_region *region, const acb_t z, slong prec,
                                bool *inside) {
    TP_ARB(cycles);
    tp_ref_cycles(cycles, z, prec);
    return in_region(ctx, region, cycles, prec, inside);
}

tp_status tp_ref_region_bins(tp_context *ctx, const tp_region *region, size_t bins, slong prec,
                             bool **inside) {
    TP_SCRATCH(ctx, *inside, bins);
    TP_ARB(cycles);
    bool any = false;
    for (size_t row = 0; row < bins; row++) {
        bool *bin = *inside + tp_bin_of_row(row, bins);
        cycles_of_row(cycles, row, bins, prec);
        TP_TRY(in_region(ctx, region, cycles, prec, bin));
        any |= *bin;
    }
    return any ? TP_OK : tp_region_is_empty(ctx);
}

tp_status tp_ref_dft(tp_context *ctx, acb_srcptr c, size_t count, size_t bins, slong prec,
                     acb_ptr *values) {
    TP_HAVE(*values = tp_ref_acbs(ctx, bins));
    TP_SCOPE(ctx);
    TP_ACBS(ctx, folded, bins);
    for (size_t n = 0; n < count; n++)
        acb_add(folded + n % bins, folded + n % bins, c + n, prec);
    acb_dft(*values, folded, (slong)bins, prec);
    return TP_OK;
}

void tp_ref_line_shape(acb_ptr shape, const tp_ref_grid *grid, const acb_t pole, slong prec) {
    for (size_t m = 0; m < grid->bins; m++) {
        acb_sub(shape + m, grid->z + m, pole, prec);
        acb_div(shape + m, grid->z + m, shape + m, prec);
    }
}

tp_status tp_ref_put_frequencies(tp_context *ctx, const char *table, arb_srcptr cycles,
                                 size_t count, slong prec, tp_result *result) {
    TP_SCOPE(ctx);
    char key[TP_KEY_SIZE];
    TP_ARBS(ctx, axis, count);
    TP_ARB(rate);
    TP_MAG(scale);
    tp_ref_setting(rate, result->acquisition, TP_DWELL_S, prec);
    arb_inv(rate, rate, prec);
    arb_get_mag(scale, rate);
    _arb_vec_scalar_mul(axis, cycles, (slong)count, rate, prec);
    TP_TRY(TP_REF_PUT(ctx, result, tp_parameter_column(table, TP_FREQUENCY, key), TP_VECTOR(count),
                      .reals = axis, .scale = scale));
    if (!tp_acquisition_is_set(result->acquisition, TP_FREQUENCY_MHZ))
        return TP_OK;
    for (size_t i = 0; i < count; i++)
        tp_ref_to_ppm(axis + i, result->acquisition, prec);
    mag_one(scale);
    snprintf(key, sizeof key, "%s.ppm", table);
    return TP_REF_PUT(ctx, result, key, TP_VECTOR(count), .reals = axis, .scale = scale);
}

tp_status tp_ref_put_spectrum(tp_context *ctx, const char *key, tp_extent shape, acb_srcptr values,
                              tp_result *result) {
    TP_SCOPE(ctx);
    const size_t count = shape.rows * shape.columns;
    const size_t bins = shape.dimensions == 1 ? count : shape.columns;
    TP_ACBS(ctx, ordered, count);
    for (size_t first = 0; first < count; first += bins)
        for (size_t row = 0; row < bins; row++)
            acb_set(ordered + first + row, values + first + tp_bin_of_row(row, bins));
    return tp_ref_put_complexes(ctx, key, shape, ordered, result);
}

tp_status tp_ref_put_grid(tp_context *ctx, const tp_signal *signal, size_t bins, slong prec,
                          tp_result *result) {
    TP_SCOPE(ctx);
    TP_ARBS(ctx, cycles, bins);
    for (size_t row = 0; row < bins; row++)
        cycles_of_row(cycles + row, row, bins, prec);
    TP_TRY(tp_ref_put_frequencies(ctx, "spectrum", cycles, bins, prec, result));
    acb_ptr dft, c = tp_ref_samples(ctx, signal, 0, prec);
    TP_HAVE(c);
    TP_TRY(tp_ref_dft(ctx, c, signal->points, bins, prec, &dft));
    return tp_ref_put_spectrum(ctx, "spectrum.dft", TP_VECTOR(bins), dft, result);
}

tp_status tp_ref_put_quotient(tp_context *ctx, const tp_ref_quotient *f, const tp_ref_grid *grid,
                              slong prec, tp_result *result) {
    TP_SCOPE(ctx);
    TP_ACBS(ctx, P, grid->bins);
    TP_ACBS(ctx, Q, grid->bins);
    TP_TRY(tp_ref_evaluate(ctx, f->P, f->degree, grid->z, grid->bins, prec, P));
    TP_TRY(tp_ref_evaluate(ctx, f->Q, f->degree, grid->z, grid->bins, prec, Q));
    for (size_t m = 0; m < grid->bins; m++) {
        if (acb_contains_zero(Q + m))
            return TP_RETRY(ctx, "keep the poles off the frequencies of the spectrum, where an "
                                 "undamped line is infinite: try other --bins");
        acb_div(P + m, P + m, Q + m, prec);
    }
    return tp_ref_put_spectrum(ctx, "spectrum.non_parametric", TP_VECTOR(grid->bins), P, result);
}
