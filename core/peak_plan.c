#include "core/peak_plan.h"

#include "core/bands.h"
#include "core/checks.h"
#include "core/list.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

enum { MOST_ITEMS = 256 };

/* The pieces of a copy of `text` between any of `marks`, trimmed. Empty ones stay, to be
 * refused. */
static tp_status split(tp_context *ctx, const char *text, const char *marks, char ***items,
                       size_t *count) {
    const size_t size = strlen(text) + 1;
    TP_NEW(ctx, char, rest, size);
    TP_SCRATCH(ctx, *items, MOST_ITEMS);
    memcpy(rest, text, size);
    for (*count = 0; rest; ++*count) {
        if (*count == MOST_ITEMS)
            return TP_FAIL(ctx, TP_LIMIT, "a list of peaks or ratios is over the limit of %d",
                           MOST_ITEMS);
        (*items)[*count] = tp_list_trim(strsep(&rest, marks));
    }
    return TP_OK;
}

/* The windows of Loethgren (2012), in ppm. */
static const char *usual_range(const char *name) {
    static const char *const known[][2] = {
        {"NAA", "1.935:2.085"}, {"Cr", "2.955:3.105"}, {"Cho", "3.115:3.265"}};
    for (size_t i = 0; i < TP_LENGTH(known); i++)
        if (strcasecmp(name, known[i][0]) == 0)
            return known[i][1];
    return NULL;
}

static double bin_at(const tp_signal *scan, tp_window_unit unit, double place) {
    const tp_acquisition *a = scan->acquisition;
    if (unit == TP_WINDOW_PPM)
        place = (tp_acquisition_get(a, TP_CENTRE_PPM) - place) *
                tp_acquisition_get(a, TP_FREQUENCY_MHZ);
    return unit == TP_WINDOW_BIN ? place
                                 : place * tp_acquisition_get(a, TP_DWELL_S) * (double)scan->points;
}

/* A bin on an end of the range is inside it, whichever way the conversion rounds. */
static tp_status find_window(tp_context *ctx, const tp_signal *scan, tp_window_unit unit,
                             const char *range, tp_window *window) {
    const double slack = 1e-7, n = (double)scan->points;
    tp_bands bands;
    TP_TRY(tp_bands_parse(ctx, "--peak", range, &bands));
    const double a = bin_at(scan, unit, bands.bands->low),
                 b = bin_at(scan, unit, bands.bands->high);
    const double first = fmax(ceil(fmin(a, b) - slack), -floor(n / 2));
    const double last =
        fmin(floor(fmax(a, b) + slack), unit == TP_WINDOW_BIN ? n - 1 : ceil(n / 2) - 1);
    if (!(first <= last))
        return TP_FAIL(ctx, TP_INVALID, "the window %.60s holds no bin of the spectrum", range);
    *window =
        (tp_window){(size_t)(first < 0 ? first + n : first), (size_t)fmin(last - first + 1, n)};
    return TP_OK;
}

static size_t peak_named(const tp_peak_plan *plan, const char *name) {
    size_t k = 0;
    while (k < plan->peaks && strcmp(plan->peak_names[k], name) != 0)
        k++;
    return k;
}

/* NAME=LO:HI, a known NAME, or LO:HI, which is then its own name. */
static tp_status add_peak(tp_context *ctx, const tp_signal *scan, tp_window_unit unit, char *item,
                          tp_peak_plan *plan) {
    const char *name = tp_list_trim(strsep(&item, "="));
    const char *range = item ? item : strchr(name, ':') ? name : NULL;
    const char *nucleus = tp_acquisition_nucleus(scan->acquisition);
    if (!range && unit == TP_WINDOW_PPM && (!nucleus || strcmp(nucleus, "1H") == 0))
        range = usual_range(name);
    if (!range || !*name || strpbrk(name, "+/"))
        return TP_FAIL(
            ctx, TP_INVALID,
            "--peak takes NAME=LO:HI with no + or / in the name, or for 1H in ppm one of "
            "NAA, Cr and Cho, not '%.40s'",
            name);
    if (peak_named(plan, name) < plan->peaks)
        return TP_FAIL(ctx, TP_INVALID, "two peaks are named '%.40s'", name);
    plan->peak_names[plan->peaks] = name;
    return find_window(ctx, scan, unit, range, &plan->windows[plan->peaks++]);
}

static tp_status count_terms(tp_context *ctx, const tp_peak_plan *plan, const char *sum,
                             unsigned *times) {
    TP_SCOPE(ctx);
    char **names;
    size_t count;
    TP_TRY(split(ctx, sum, "+", &names, &count));
    for (size_t i = 0; i < count; i++) {
        const size_t k = peak_named(plan, names[i]);
        if (k == plan->peaks)
            return TP_FAIL(ctx, TP_INVALID, "--ratio names '%.40s', but no --peak has that name",
                           names[i]);
        times[k]++;
    }
    return TP_OK;
}

static tp_status read_ratio(tp_context *ctx, size_t i, tp_peak_plan *plan) {
    TP_SCOPE(ctx);
    char **sides;
    size_t count;
    TP_TRY(split(ctx, plan->ratio_names[i], "/", &sides, &count));
    if (count > 2)
        return TP_FAIL(ctx, TP_INVALID, "--ratio takes A/B, A+B/C or A+B, not '%.60s'",
                       plan->ratio_names[i]);
    plan->divides[i] = count == 2;
    TP_TRY(count_terms(ctx, plan, sides[0], plan->above + i * plan->peaks));
    return count == 2 ? count_terms(ctx, plan, sides[1], plan->below + i * plan->peaks) : TP_OK;
}

static tp_status read_ratios(tp_context *ctx, const char *text, tp_peak_plan *plan) {
    char **names;
    if (text) {
        TP_TRY(split(ctx, text, ";,", &names, &plan->ratios));
    } else {
        plan->ratios = plan->peaks - 1;
        TP_SCRATCH(ctx, names, plan->peaks);
        for (size_t k = 1; k < plan->peaks; k++) {
            const size_t size = strlen(plan->peak_names[0]) + strlen(plan->peak_names[k]) + 2;
            TP_SCRATCH(ctx, names[k - 1], size);
            snprintf(names[k - 1], size, "%s/%s", plan->peak_names[0], plan->peak_names[k]);
        }
    }
    plan->ratio_names = (const char **)names;
    TP_SCRATCH(ctx, plan->above, plan->ratios * plan->peaks);
    TP_SCRATCH(ctx, plan->below, plan->ratios * plan->peaks);
    TP_SCRATCH(ctx, plan->divides, plan->ratios);
    for (size_t i = 0; i < plan->ratios; i++)
        TP_TRY(read_ratio(ctx, i, plan));
    return TP_OK;
}

tp_status tp_peak_plan_make(tp_context *ctx, const tp_input *input, const tp_scans_options *options,
                            tp_peak_plan *plan) {
    *plan = (tp_peak_plan){.scans = (input->signal_count + 1) / (options->paired ? 2 : 1)};
    if (options->unit != TP_WINDOW_BIN)
        TP_TRY(tp_check_dwell(ctx, input->signal->acquisition));
    if (options->unit == TP_WINDOW_PPM)
        TP_TRY(tp_check_ppm_axis(ctx, input->signal->acquisition, "--peak, without --unit hz,"));
    char **items;
    size_t count;
    TP_TRY(split(ctx, options->peak, ";,", &items, &count));
    TP_SCRATCH(ctx, plan->peak_names, count);
    TP_SCRATCH(ctx, plan->windows, count);
    for (size_t k = 0; k < count; k++)
        TP_TRY(add_peak(ctx, input->signal, options->unit, items[k], plan));
    return read_ratios(ctx, options->ratio, plan);
}

static tp_status put_places(tp_context *ctx, const tp_input *input, const tp_peak_plan *plan,
                            const size_t *bins, tp_result *result) {
    const tp_acquisition *a = input->signal->acquisition;
    const size_t N = input->signal->points;
    tp_field *bin, *hz, *ppm;
    TP_TRY(tp_result_add(ctx, result, "peaks.bin", TP_INTEGER, TP_VECTOR(plan->peaks), &bin));
    TP_TRY(tp_result_add(ctx, result, "peaks.frequency_hz", TP_REAL, TP_VECTOR(plan->peaks), &hz));
    TP_TRY(tp_result_add(ctx, result, "peaks.ppm", TP_REAL, TP_VECTOR(plan->peaks), &ppm));
    for (size_t k = 0; k < plan->peaks; k++) {
        const size_t l = bins[k * (input->signal_count + 1)];
        bin->values[k] = (double)l;
        hz->values[k] = ((double)l - (2 * l >= N ? (double)N : 0)) /
                        ((double)N * tp_acquisition_get(a, TP_DWELL_S));
        ppm->values[k] = tp_acquisition_get(a, TP_CENTRE_PPM) -
                         hz->values[k] / tp_acquisition_get(a, TP_FREQUENCY_MHZ);
        const tp_window w = plan->windows[k];
        if (w.width > 2 && (l == w.first || l == (w.first + w.width - 1) % N))
            TP_TRY(tp_result_warn(ctx, result,
                                  "%.40s: the tallest bin is at an end of the window, so the peak "
                                  "may lie outside it",
                                  plan->peak_names[k]));
    }
    return TP_OK;
}

tp_status tp_put_peak_labels(tp_context *ctx, const tp_input *input,
                             const tp_scans_options *options, const tp_peak_plan *plan,
                             const size_t *bins, tp_result *result) {
    static const char *const tables[] = {"peaks.name", "later.name", "differences.name"};
    TP_TRY(tp_result_put_number(ctx, result, "count", TP_INTEGER, (double)plan->scans));
    for (size_t i = 0; i < (options->paired ? TP_LENGTH(tables) : 1); i++)
        TP_TRY(
            tp_result_put_texts(ctx, result, tables[i], TP_VECTOR(plan->peaks), plan->peak_names));
    TP_TRY(tp_result_put_texts(ctx, result, "ratios.name", TP_VECTOR(plan->ratios),
                               plan->ratio_names));
    if (options->sampling == TP_SAMPLE_AVERAGE)
        return put_places(ctx, input, plan, bins, result);
    tp_field *field;
    TP_TRY(tp_result_add(ctx, result, "bins", TP_INTEGER,
                         TP_MATRIX(plan->peaks, input->signal_count + 1), &field));
    for (size_t i = 0; i < field->count; i++)
        field->values[i] = (double)bins[i];
    return TP_OK;
}
