/* The fast branch chooses the lines. What is proved is the minimum that they lead to. */
#include "core/checks.h"
#include "ref/branch.h"
#include "ref/lorentzians.h"

tp_status tp_ref_auto(tp_context *ctx, const tp_input *input, const void *untyped,
                      tp_result *result) {
    const tp_auto_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    tp_auto_options search = *options;
    search.size = sizeof search;
    search.ppm_range = search.hz_range = NULL;
    search.bounds = TP_OFF;
    search.heights = false;
    const tp_fit *guess;
    tp_line *lines;
    TP_TRY(tp_run_fast(ctx, "auto", input->signal, &search, &guess));
    TP_TRY(tp_copy_lines(ctx, guess, &lines));

    const tp_auto_findings findings = tp_findings_of(guess);
    if (findings.bands > 0)
        return TP_FAIL(
            ctx, TP_LIMIT,
            "the reference does not fit band by band: use --bands off, or fewer --points");
    const tp_signal signal = tp_first_samples(input->signal, findings.points);
    tp_ref_listing listing = {options->sigma, options->bounds == TP_ON, true};
    listing.heights_of = options->heights ? input->signal : NULL;
    tp_ref_lorentzians fit;
    TP_TRY(tp_auto_range(ctx, options, signal.acquisition, &listing.range));
    TP_TRY(
        tp_check_entries(ctx, signal.points, tp_fit_count(guess), "lower --points or --max-lines"));
    TP_TRY(tp_ref_lorentzians_init(ctx, &signal, lines, tp_fit_count(guess), prec, &fit));
    TP_TRY(tp_ref_refine_lorentzians(ctx, &fit, prec, result));
    TP_TRY(tp_put_findings(ctx, input->signal, &findings, result));
    return tp_ref_put_fitted(ctx, &fit, &listing, prec, result);
}
