/* Basis fitting is the tied fit with a basis signal in each line. The options make its table. */
#include "core/decimal.h"
#include "core/list.h"
#include "core/tied.h"

#include <math.h>
#include <stdio.h>
#include <truepole/basis.h>

static const double DEFAULT_CORRECTION_HZ = 5, FIRST_BROADENING_HZ = 2;

static const tp_option OPTIONS[] = {
    TP_TEXT_OPTION(tp_basis_options, names, "LIST",
                   "names of the basis signals (default: those of their files)"),
    TP_TEXT_OPTION(tp_basis_options, common, "LIST",
                   "corrections that all basis signals share: any of frequency, linewidth, phase "
                   "and g, or none (default phase)"),
    TP_REAL_OPTION(tp_basis_options, correction_hz, "HZ", 0, 1e12,
                   "the most that one basis signal shifts from the rest (default 5)"),
    TP_TEXT_OPTION(tp_basis_options, broadening_hz, "LO:HI",
                   "range of the linewidth that is added to each (default -2:20)"),
    TP_FREE_SHAPE_OPTIONS(tp_basis_options),
    TP_TIED_OPTIONS(tp_basis_options),
    {0},
};

static tp_amares_options tied_options(const tp_basis_options *options) {
    return (tp_amares_options){.size = sizeof(tp_amares_options),
                               .sigma = options->sigma,
                               .lineshape = options->lineshape,
                               .search = options->search,
                               .max_shift_hz = options->max_shift_hz,
                               .sum = options->sum,
                               .ratio_to = options->ratio_to,
                               .shared = options->shared,
                               .filter_hz = options->filter_hz,
                               .filter_ppm = options->filter_ppm,
                               .filter_length = options->filter_length,
                               .filter_db = options->filter_db,
                               .baseline = options->baseline,
                               .baseline_hz = options->baseline_hz};
}

static tp_status check_table(tp_context *ctx, const tp_input *input,
                             const tp_basis_options *options) {
    if (input->prior->count != input->basis_count)
        return TP_FAIL(ctx, TP_INVALID, "the table has %zu columns for %zu basis signals",
                       input->prior->count, input->basis_count);
    if (input->prior->in_ppm)
        return TP_FAIL(ctx, TP_INVALID,
                       "the table of a basis holds corrections: give them in a row frequency_hz, "
                       "not chemicalshift");
    if (options->names || options->common || options->correction_hz || options->broadening_hz)
        return TP_FAIL(ctx, TP_INVALID,
                       "a prior table replaces --names, --common, --correction-hz and "
                       "--broadening-hz: leave them out");
    return TP_OK;
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_basis_options *options = untyped;
    if (input->basis_count == 0)
        return TP_FAIL(ctx, TP_INVALID, "basis needs basis signals: give them with --basis FILE");
    tp_amares_options tied = tied_options(options);
    TP_TRY(tp_tied_prepare(ctx, input, &tied));
    options->max_shift_hz = tied.max_shift_hz;
    options->filter_length = tied.filter_length;
    options->filter_db = tied.filter_db;
    options->baseline = tied.baseline;
    if (input->prior)
        return check_table(ctx, input, options);
    if (options->search == TP_SEARCH_SHIFT)
        options->search = TP_SEARCH_ALIGN;
    if (options->correction_hz == 0)
        options->correction_hz = DEFAULT_CORRECTION_HZ;
    if (!options->common)
        options->common = "phase";
    if (!options->broadening_hz)
        options->broadening_hz = "-2:20";
    return TP_OK;
}

static tp_status set_names(tp_context *ctx, const char *text, tp_prior *prior) {
    tp_list names;
    TP_TRY(tp_list_split(ctx, text, ";,", &names));
    if (text && names.count != prior->count)
        return TP_FAIL(ctx, TP_INVALID, "there are %zu names for %zu basis signals", names.count,
                       prior->count);
    for (size_t k = 0; k < prior->count; k++) {
        char number[24];
        snprintf(number, sizeof number, "%zu", k + 1);
        const char *name = text ? names.items[k] : number;
        for (size_t j = 0; j < k; j++)
            if (strcmp(prior->names[j], name) == 0)
                return TP_FAIL(ctx, TP_INVALID, "two basis signals are named '%.40s'", name);
        TP_TRY(tp_prior_keep(ctx, prior, name, strlen(name), &prior->names[k]));
        prior->multiplets[k] = prior->names[k];
    }
    return TP_OK;
}

/* The entry of an untied parameter. A number that is not finite is absent. */
static tp_status set_entry(tp_context *ctx, tp_prior *prior, size_t index, const double numbers[3],
                           unsigned factors) {
    tp_prior_entry *entry = &prior->entries[index];
    tp_prior_sum *sums[] = {&entry->constant, &entry->lower, &entry->upper};
    for (size_t i = 0; i < TP_LENGTH(sums); i++) {
        if (!isfinite(numbers[i]))
            continue;
        char buffer[TP_DOUBLE_TEXT_SIZE];
        const char *text = tp_decimal_format(numbers[i], buffer);
        *sums[i] = (tp_prior_sum){1, {{.factors = factors}}};
        TP_TRY(tp_prior_keep(ctx, prior, text, strlen(text), &sums[i]->terms[0].multiplier));
    }
    return TP_OK;
}

static tp_status read_common(tp_context *ctx, const char *text, bool *common) {
    tp_list words;
    TP_TRY(tp_list_split(ctx, text, ";,", &words));
    for (size_t i = 0; i < words.count; i++) {
        const size_t p = tp_tied_parameter_named(words.items[i]);
        if (p != TP_PRIOR_PARAMETERS && p != TP_AMPLITUDE)
            common[p] = true;
        else if (strcmp(words.items[i], "none") != 0)
            return TP_FAIL(ctx, TP_INVALID,
                           "--common takes frequency, linewidth, phase, g or none, not '%.40s'",
                           words.items[i]);
    }
    return TP_OK;
}

static tp_status fill_table(tp_context *ctx, const tp_basis_options *options, tp_prior *prior) {
    bool common[TP_PRIOR_PARAMETERS] = {false};
    tp_bands range;
    TP_TRY(set_names(ctx, options->names, prior));
    TP_TRY(read_common(ctx, options->common, common));
    TP_TRY(tp_bands_parse(ctx, "--broadening-hz", options->broadening_hz, &range));
    if (range.count != 1)
        return TP_FAIL(ctx, TP_INVALID, "--broadening-hz takes one range LO:HI");
    const double rows[TP_PRIOR_PARAMETERS][3] = {
        [TP_FREQUENCY] = {0, -options->correction_hz, options->correction_hz},
        [TP_DAMPING] = {FIRST_BROADENING_HZ, range.bands->low, range.bands->high},
        [TP_AMPLITUDE] = {NAN, 0, NAN},
        [TP_PHASE] = {0, NAN, NAN},
        [TP_PRIOR_G] = {0, 0, 1}};
    for (size_t i = 0; i < TP_PRIOR_PARAMETERS * prior->count; i++) {
        const size_t p = i % TP_PRIOR_PARAMETERS;
        if (common[p] && i != p)
            prior->entries[i].parent = p;
        else
            TP_TRY(set_entry(ctx, prior, i, rows[p], p == TP_DAMPING ? TP_TIMES_PI : 0));
    }
    return tp_prior_sort(ctx, prior);
}

static tp_status fit(tp_context *ctx, const tp_input *input, const void *options,
                     tp_result *result) {
    const tp_amares_options tied = tied_options(options);
    if (input->prior)
        return tp_tied_fit(ctx, input, &tied, false, result);
    tp_prior *prior;
    TP_TRY(tp_prior_new(ctx, input->basis_count, &prior));
    tp_input with_table = *input;
    with_table.prior = prior;
    tp_status status = fill_table(ctx, options, prior);
    if (status == TP_OK)
        status = tp_tied_fit(ctx, &with_table, &tied, false, result);
    tp_prior_free(prior);
    return status;
}

const tp_method_entry tp_family_basis[] = {
    {.about = {"basis", "fit", "amounts of basis signals over a spline baseline, as in AQSES",
               TP_TAKES_SIGNAL, OPTIONS, TP_USES_PRIOR | TP_USES_SIGNALS | TP_USES_BASIS},
     .options_size = sizeof(tp_basis_options),
     .prepare = prepare,
     .compose = fit},
    {.about = {0}},
};

tp_status tp_basis(tp_context *ctx, const tp_signal *signal, const tp_signal *const *basis,
                   size_t basis_count, const tp_prior *prior, const tp_basis_options *options,
                   tp_fit **result) {
    return tp_method_run(
        ctx, tp_family_basis,
        TP_INPUT(.signal = signal, .prior = prior, .basis = basis, .basis_count = basis_count),
        options, result);
}
