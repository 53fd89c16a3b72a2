#include "ref/tissues.h"

#include "ref/input.h"

static tp_status transform(tp_context *ctx, const tp_segment_plan *plan, const tp_signal *signal,
                           const acb_dft_pre_t dft, slong prec, arb_ptr row) {
    TP_SCOPE(ctx);
    const size_t length = plan->options->zero_fill;
    TP_ACBS(ctx, c, length);
    TP_ACBS(ctx, S, length);
    tp_ref_load((arb_ptr)c, &signal->samples, 0, 2 * signal->points, prec);
    acb_dft_precomp(S, c, dft, prec);
    for (size_t bin = 0; bin < plan->bins; bin++)
        if (plan->options->spectrum == TP_REAL_SPECTRUM)
            acb_get_real(row + bin, S + tp_dft_index(plan, bin));
        else
            acb_abs(row + bin, S + tp_dft_index(plan, bin), prec);
    tp_ref_length(row + plan->bins, (arb_srcptr)S, 2 * (slong)length, prec);
    return TP_OK;
}

static tp_status load_spectrum(tp_context *ctx, const tp_segment_plan *plan, size_t index,
                               const acb_dft_pre_t dft, slong prec, arb_ptr row) {
    const tp_spectrum_source source = tp_source_of(plan, index);
    TP_TRY(tp_progress(ctx, "spectra", (double)index / (double)(plan->voxels + plan->models)));
    if (source.signal)
        return transform(ctx, plan, source.signal, dft, prec, row);
    tp_ref_load(row, source.numbers, source.first, plan->bins, prec);
    tp_ref_length(row + plan->bins, row, (slong)plan->bins, prec);
    return TP_OK;
}

tp_status tp_ref_load_spectra(tp_context *ctx, const tp_segment_plan *plan, slong prec,
                              arb_mat_struct **spectra) {
    const size_t count = plan->voxels + plan->models;
    TP_HAVE(*spectra = tp_ref_real_matrix(ctx, (slong)count, (slong)plan->bins + 1));
    acb_dft_pre_t dft;
    acb_dft_precomp_init(dft, plan->input->signal ? (slong)plan->options->zero_fill : 1, prec);
    tp_status status = TP_OK;
    for (size_t i = 0; status == TP_OK && i < count; i++)
        status = load_spectrum(ctx, plan, i, dft, prec, tp_ref_row(*spectra, i));
    acb_dft_precomp_clear(dft);
    return status;
}

static void floor_of(arb_t floor, const tp_segment_plan *plan, const arb_t size, slong prec) {
    TP_ARB(rcond);
    tp_ref_option(rcond, plan->options->rcond, prec);
    arb_mul(floor, rcond, size, prec);
}

tp_status tp_ref_direction(tp_context *ctx, const tp_segment_plan *plan, arb_srcptr row, slong prec,
                           arb_ptr *direction) {
    TP_ARBS(ctx, copy, plan->bins);
    TP_ARB(floor);
    TP_ARB(length);
    _arb_vec_set(copy, row, (slong)plan->bins);
    floor_of(floor, plan, row + plan->bins, prec);
    TP_TRY(tp_ref_standardise(ctx, copy, (slong)plan->bins, floor, prec, length));
    *direction = arb_is_zero(length) ? NULL : copy;
    return TP_OK;
}

/* y2[n] = S[n + 1] - S[n] and y3[n] = S[n + 1] - 2 S[n] + S[n - 1], with the end bins repeated. */
static void add_differences(arb_mat_t Y, slong prec) {
    const slong bins = arb_mat_ncols(Y);
    if (arb_mat_nrows(Y) > 1)
        _arb_vec_sub(tp_ref_row(Y, 1), tp_ref_row(Y, 0) + 1, tp_ref_row(Y, 0), bins - 1, prec);
    if (arb_mat_nrows(Y) > 2) {
        arb_set(tp_ref_row(Y, 2), tp_ref_row(Y, 1));
        _arb_vec_sub(tp_ref_row(Y, 2) + 1, tp_ref_row(Y, 1) + 1, tp_ref_row(Y, 1), bins - 1, prec);
    }
}

/* With D the models less their mean: the eigenvectors of D^T D, or u D for those of D D^T. */
static tp_status add_principal_components(tp_context *ctx, const tp_segment_plan *plan,
                                          const arb_mat_t spectra, size_t tissue, arb_srcptr mean,
                                          slong prec, arb_mat_t Y) {
    TP_SCOPE(ctx);
    const size_t first = plan->first_model[tissue], wanted = arb_mat_nrows(Y) - 1;
    const slong count = (slong)(plan->first_model[tissue + 1] - first), bins = (slong)plan->bins;
    TP_ARB_MAT(D, count, bins);
    TP_ARB_MAT(Dt, bins, count);
    TP_ARB_MAT(u, 1, TP_MIN(count, bins));
    TP_ARB_MAT(v, 1, bins);
    TP_ARB(floor);
    tp_ref_eigen eigen;
    bool varied;
    for (slong i = 0; i < count; i++)
        _arb_vec_sub(tp_ref_row(D, i), tp_ref_row(spectra, first + i), mean, bins, prec);
    arb_mat_transpose(Dt, D);
    TP_TRY(tp_ref_gram_eigen(ctx, count < bins ? D : Dt, prec, &eigen));
    floor_of(floor, plan, mean + bins, prec);
    arb_sqr(floor, floor, prec);
    TP_TRY(tp_ref_less(ctx, floor, eigen.values + wanted - 1, "whether the models vary", &varied));
    if (!varied)
        return tp_refuse_unvaried_tissue(ctx, plan, tissue);
    for (size_t k = 0; k < wanted; k++) {
        TP_TRY(tp_ref_real_eigenvector(ctx, &eigen, k, prec, tp_ref_row(u, 0)));
        if (count < bins)
            arb_mat_mul(v, u, D, prec);
        _arb_vec_set(tp_ref_row(Y, k + 1), tp_ref_row(count < bins ? v : u, 0), bins);
    }
    return TP_OK;
}

static tp_status standardise_rows(tp_context *ctx, const tp_segment_plan *plan, slong prec,
                                  arb_mat_t Y) {
    TP_ARB(floor);
    TP_ARB(length);
    for (slong j = 0; j < arb_mat_nrows(Y); j++) {
        tp_ref_length(length, tp_ref_row(Y, j), arb_mat_ncols(Y), prec);
        floor_of(floor, plan, length, prec);
        TP_TRY(tp_ref_standardise(ctx, tp_ref_row(Y, j), arb_mat_ncols(Y), floor, prec, length));
    }
    return TP_OK;
}

tp_status tp_ref_model_tissue(tp_context *ctx, const tp_segment_plan *plan, const arb_mat_t spectra,
                              size_t index, slong prec, tp_ref_tissue *tissue) {
    const tp_subspace_model subspace = plan->options->subspace;
    const size_t first = plan->first_model[index], components = tp_tissue_components(plan, index);
    const size_t end = subspace == TP_SUBSPACE_GIVEN ? first + 1 : plan->first_model[index + 1];
    const slong bins = (slong)plan->bins;
    TP_ARBS(ctx, mean, bins + 1);
    for (size_t i = first; i < end; i++)
        _arb_vec_add(mean, mean, tp_ref_row(spectra, i), bins + 1, prec);
    for (slong n = 0; n <= bins; n++)
        arb_div_ui(mean + n, mean + n, end - first, prec);
    tissue->model = mean;
    TP_TRY(tp_ref_direction(ctx, plan, mean, prec, &tissue->direction));
    if (!tissue->direction)
        return tp_refuse_flat_tissue(ctx, index);

    TP_ARB_MAT(Y, (slong)components, bins);
    _arb_vec_set(tp_ref_row(Y, 0), mean, bins);
    if (subspace == TP_SUBSPACE_TAYLOR)
        add_differences(Y, prec);
    if (subspace == TP_SUBSPACE_PCA && components > 1)
        TP_TRY(add_principal_components(ctx, plan, spectra, index, mean, prec, Y));
    for (size_t j = 1; subspace == TP_SUBSPACE_GIVEN && j < components; j++)
        _arb_vec_set(tp_ref_row(Y, j), tp_ref_row(spectra, first + j), bins);
    TP_TRY(standardise_rows(ctx, plan, prec, Y));
    return tp_ref_find_span(ctx, Y, plan->options->rcond, prec, &tissue->span);
}
