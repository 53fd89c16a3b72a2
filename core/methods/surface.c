#include "core/methods/surface.h"

#include "core/bands.h"
#include "core/checks.h"
#include "core/decimal.h"
#include "core/method.h"

#include <math.h>
#include <stdio.h>

enum { SPAN_TEXT_SIZE = 256, USUAL_ROWS = 40, MOST_USUAL_COLUMNS = 4096, MOST_USUAL_LENGTH = 512 };

/* Weights are squared and multiplied, so their exponents keep well within the 709 of double. */
static const double MOST_GROWTH = 100;

static const char *const COIL_MODES[] = {"signal", "spectrum", "stacked", NULL};
static const char *const ROUTES[] = {"auto", "polynomial", "qr", NULL};

#define T tp_surface_options
static const tp_option OPTIONS[] = {
    TP_COUNT_OPTION(T, filter_length, "M", 1, TP_MAX_ORDER,
                    "taps of the filter (default: an eighth of the points, at most 512)"),
    TP_TEXT_OPTION(T, damping, "FROM:TO:COUNT", "in 1/s (default: 40 from 0 to 5/(M dwell))"),
    TP_TEXT_OPTION(T, frequency, "FROM:TO:COUNT", "in Hz (default: the whole band)"),
    TP_TEXT_OPTION(T, ppm, "FROM:TO:COUNT", "chemical shifts, in place of --frequency"),
    TP_COUNT_OPTION(T, snapshots, "N", 1, TP_MAX_POINTS,
                    "use N + M - 1 samples (default: all of them)"),
    TP_COUNT_OPTION(T, fit_length, "K", 1, TP_MAX_POINTS,
                    "fit the amplitude to K snapshots (default N; Capon only)"),
    TP_REAL_OPTION(T, alpha, "RATE", -1e15, 1e15, "weight the fit by exp(-2 RATE t)"),
    TP_REAL_OPTION(T, alpha_slope, "R", -1e6, 1e6, "add R times the damping to that rate"),
    TP_REAL_OPTION(T, beta, "RATE", -1e15, 1e15,
                   "weight the covariance by exp(-2 RATE t); for APES, the fit too"),
    TP_REAL_OPTION(T, beta_slope, "R", -1e6, 1e6, "add R times the damping to that rate"),
    TP_FLAG_OPTION(T, frequency_domain, "Capon with beta = damping + 2 alpha"),
    TP_REAL_OPTION(T, gamma, "G", 1e-300, 1, "combine Capon (towards 0) and APES (1)"),
    TP_LOADING_OPTION(T),
    TP_REAL_OPTION(T, threshold, "A", 0, 1e300, "peaks lie above this amplitude (default 0)"),
    TP_FLAG_OPTION(T, enhance, "also give the surface with zeros away from its peaks"),
    TP_CHOICE_OPTION(T, coil_mode, COIL_MODES,
                     "average the coils' signals (default) or their surfaces, or stack them"),
    TP_COIL_OPTIONS(T),
    TP_CHOICE_OPTION(T, route, ROUTES, "of the fast branch (default: chosen by conditioning)"),
    {0},
};
#undef T

static tp_status parse_span(tp_context *ctx, const char *flag, const char *text, tp_span *span) {
    char copy[SPAN_TEXT_SIZE];
    const bool fits = snprintf(copy, sizeof copy, "%s", text) < SPAN_TEXT_SIZE;
    char *to = strchr(copy, ':'), *last = to ? strchr(to + 1, ':') : NULL;
    double count = 0;
    if (last)
        *to = *last = '\0';
    if (!fits || !last || !tp_decimal_parse(copy, &span->from) ||
        !tp_decimal_parse(to + 1, &span->to) || !tp_decimal_parse(last + 1, &count) || count < 1 ||
        count != floor(count))
        return TP_FAIL(ctx, TP_INVALID,
                       "%s takes one grid as FROM:TO:COUNT, such as 0:4:100, not '%.60s'", flag,
                       text);
    if (count > TP_MAX_POINTS || fmax(fabs(span->from), fabs(span->to)) > 1e15)
        return TP_FAIL(ctx, TP_LIMIT, "%s may have %d values, of at most 1e15", flag,
                       TP_MAX_POINTS);
    span->count = (size_t)count;
    if ((span->count == 1) != (span->from == span->to))
        return TP_FAIL(ctx, TP_INVALID,
                       "%s includes both ends, so its COUNT is 1 just if FROM equals TO", flag);
    return TP_OK;
}

tp_status tp_surface_grid_of(tp_context *ctx, const tp_surface_options *options,
                             tp_surface_grid *grid) {
    grid->in_ppm = options->ppm != NULL;
    TP_TRY(parse_span(ctx, "--damping", options->damping, &grid->damping));
    TP_TRY(parse_span(ctx, grid->in_ppm ? "--ppm" : "--frequency",
                      grid->in_ppm ? options->ppm : options->frequency, &grid->frequency));
    if (grid->damping.from > grid->damping.to)
        return TP_FAIL(ctx, TP_INVALID, "--damping must rise from FROM to TO");
    grid->rows = grid->damping.count;
    grid->columns = grid->frequency.count;
    return tp_check_entries(ctx, grid->rows, grid->columns, "ask for a smaller grid");
}

static tp_status write_span(tp_context *ctx, tp_span span, const char **text) {
    char from[TP_DOUBLE_TEXT_SIZE], to[TP_DOUBLE_TEXT_SIZE];
    TP_NEW(ctx, char, written, SPAN_TEXT_SIZE);
    snprintf(written, SPAN_TEXT_SIZE, "%s:%s:%zu", tp_decimal_format(span.from, from),
             tp_decimal_format(span.to, to), span.count);
    *text = written;
    return TP_OK;
}

static tp_status choose_grid(tp_context *ctx, const tp_signal *signal, tp_surface_options *o) {
    const double rate = 1 / tp_acquisition_get(signal->acquisition, TP_DWELL_S);
    const size_t columns = TP_MIN(signal->points + signal->points % 2, MOST_USUAL_COLUMNS);
    if (o->ppm && o->frequency)
        return TP_FAIL(ctx, TP_INVALID, "choose one of --frequency and --ppm");
    if (o->ppm)
        TP_TRY(tp_check_ppm_axis(ctx, signal->acquisition, "--ppm"));
    else if (!o->frequency)
        TP_TRY(write_span(ctx, (tp_span){-rate / 2, rate / 2 - rate / (double)columns, columns},
                          &o->frequency));
    if (o->damping)
        return TP_OK;
    return write_span(ctx, (tp_span){0, 5 * rate / (double)o->filter_length, USUAL_ROWS},
                      &o->damping);
}

tp_status tp_choose_filter(tp_context *ctx, size_t points, size_t stacked, size_t usual,
                           bool loaded, size_t *filter_length, size_t *snapshots) {
    if (*filter_length == 0)
        *filter_length = TP_MIN(TP_MAX(usual, 2), (points + 1) / 2);
    const size_t M = *filter_length, D = stacked * M;
    if (M > points)
        return TP_FAIL(ctx, TP_INVALID, "--filter-length %zu is more than the %zu acquired points",
                       M, points);
    if (*snapshots == 0)
        *snapshots = points - M + 1;
    if (*snapshots + M - 1 > points)
        return TP_FAIL(ctx, TP_INVALID, "%zu snapshots of length %zu need %zu points, not %zu",
                       *snapshots, M, *snapshots + M - 1, points);
    if (*snapshots < D && !loaded)
        return TP_FAIL(ctx, TP_SINGULAR,
                       "the covariance is singular: its order %zu is more than the %zu snapshots; "
                       "lower --filter-length",
                       D, *snapshots);
    return tp_check_entries(ctx, *snapshots + D, D, "lower --filter-length or --points");
}

tp_status tp_singular_covariance(tp_context *ctx) {
    return TP_FAIL(ctx, TP_SINGULAR,
                   "the covariance is singular to the rounding of the samples, as that of "
                   "noise-free data is: use --loading, or a method such as hsvd");
}

bool tp_surface_beta_varies(const tp_surface_options *options) {
    return options->beta_slope != 0 || options->frequency_domain;
}

tp_surface_options tp_surface_as_apes(const tp_surface_options *options) {
    tp_surface_options apes = *options;
    apes.gamma = 1;
    apes.fit_length = apes.snapshots;
    apes.alpha = apes.beta;
    apes.alpha_slope = apes.beta_slope;
    apes.frequency_domain = false;
    return apes;
}

static tp_status choose_form(tp_context *ctx, tp_surface_options *o) {
    if (o->form > TP_SURFACE_CAPES)
        return TP_FAIL(ctx, TP_INVALID, "there is no form %d of a surface", (int)o->form);
    if (o->form == TP_SURFACE_APES && o->gamma == 0)
        o->gamma = 1;
    if (o->fit_length == 0)
        o->fit_length = o->snapshots;
    if (o->fit_length > o->snapshots)
        return TP_FAIL(ctx, TP_INVALID, "--fit-length %zu is more than the %zu snapshots",
                       o->fit_length, o->snapshots);
    if (o->frequency_domain &&
        (o->beta != 0 || o->beta_slope != 0 || o->gamma > 0 || o->fit_length < o->snapshots))
        return TP_FAIL(ctx, TP_INVALID,
                       "--frequency-domain is a form of Capon that sets beta and --fit-length");
    if (o->gamma == 0)
        return TP_OK;
    if (o->alpha == 0 && o->alpha_slope == 0) {
        o->alpha = o->beta;
        o->alpha_slope = o->beta_slope;
    }
    if (o->alpha != o->beta || o->alpha_slope != o->beta_slope || o->fit_length < o->snapshots)
        return TP_FAIL(ctx, TP_INVALID,
                       "APES and --gamma fit all snapshots with the weight of --beta: leave out "
                       "--alpha and --fit-length");
    return TP_OK;
}

/* The exponents are affine in the damping, so the ends of its range decide. */
static tp_status check_growth(tp_context *ctx, const tp_signal *signal, const tp_surface_options *o,
                              double d) {
    const double dt = tp_acquisition_get(signal->acquisition, TP_DWELL_S);
    const double alpha = o->alpha + o->alpha_slope * d;
    const double beta = o->frequency_domain ? d + 2 * alpha : o->beta + o->beta_slope * d;
    const double span = dt * (double)(o->snapshots + o->filter_length);
    const double rate = fmin(fmin(d, beta), fmin(d + alpha, d + 2 * alpha));
    const double delay = d * tp_acquisition_get(signal->acquisition, TP_BEGIN_TIME_S);
    if (fmax(-rate * span, fabs(delay)) > MOST_GROWTH)
        return TP_FAIL(ctx, TP_LIMIT,
                       "at a damping of %g/s a weight grows by more than exp(%g): narrow "
                       "--damping, or raise alpha or beta",
                       d, MOST_GROWTH);
    return TP_OK;
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_surface_options *o = untyped;
    const bool several = input->signal_count > 0;
    TP_TRY(tp_check_dwell(ctx, input->signal->acquisition));
    TP_TRY(several ? tp_prepare_coils(ctx, input, &o->noise_start)
                   : tp_check_signal(ctx, input->signal));
    /* Zeros at the end are taken for zero filling, unless the snapshots are given. */
    const size_t points = o->snapshots ? input->signal->points : tp_coil_points(input);
    const size_t stacked = o->coil_mode == TP_COILS_STACKED ? tp_coil_count(input) : 1;
    const size_t usual = TP_MIN(points / TP_MAX(8, 4 * stacked), MOST_USUAL_LENGTH);
    TP_TRY(tp_choose_filter(ctx, points, stacked, usual, o->loading > 0, &o->filter_length,
                            &o->snapshots));
    if (o->route == TP_ROUTE_POLYNOMIAL && (stacked > 1 || o->snapshots < o->filter_length))
        return TP_FAIL(ctx, TP_INVALID,
                       "stacked coils, or fewer snapshots than taps, need --route qr");
    TP_TRY(choose_form(ctx, o));
    TP_TRY(choose_grid(ctx, input->signal, o));
    tp_surface_grid grid;
    TP_TRY(tp_surface_grid_of(ctx, o, &grid));
    const tp_surface_options other = o->form == TP_SURFACE_CAPES ? tp_surface_as_apes(o) : *o;
    for (int i = 0; i < 4; i++)
        TP_TRY(check_growth(ctx, input->signal, i < 2 ? o : &other,
                            i % 2 ? grid.damping.to : grid.damping.from));
    return TP_OK;
}

/* `truepole surface --method capon` finds "surface-capon", and leaves "capon" to `fit`. */
#define FORM(name, summary, which)                                                                 \
    {                                                                                              \
        .about = {name, "surface", summary, TP_TAKES_SIGNAL, OPTIONS, TP_USES_SIGNALS},            \
        .options_size = sizeof(tp_surface_options),                                                \
        .defaults = &(const tp_surface_options){.form = (which)}, .prepare = prepare,              \
        .kernel = TP_KERNEL_surface                                                                \
    }

const tp_method_entry tp_family_surface[] = {
    FORM("surface-capon", "the filter of least output power", TP_SURFACE_CAPON),
    FORM("surface-apes", "the filter whose output is most like the line", TP_SURFACE_APES),
    FORM("surface-capes", "Capon's peaks with APES amplitudes", TP_SURFACE_CAPES),
    {.about = {0}},
};

tp_status tp_surface(tp_context *ctx, const tp_signal *const *coils, size_t count,
                     const tp_lines *truth, const tp_surface_options *options, tp_result **result) {
    tp_input input = tp_input_of_signals(coils, count);
    input.lines = truth;
    const bool has_form = options && options->size >= offsetof(tp_surface_options, route);
    const size_t form = has_form && options->form <= TP_SURFACE_CAPES ? options->form : 0;
    return tp_method_run(ctx, &tp_family_surface[form], &input, options, result);
}
