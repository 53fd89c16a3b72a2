#include "fast/surface.h"

#include "core/checks.h"
#include "fast/accuracy.h"
#include "fast/coils.h"
#include "fast/covariance.h"
#include "fast/lines.h"
#include "fast/samples.h"

#include <math.h>

/* The polynomial route is taken while its error stays below this. Up to so many taps the QR route
 * is quick too, and is taken for its accuracy. */
static const double POLYNOMIAL_TOLERANCE = 1e-7;
enum { FEW_TAPS = 32 };

/* The surface of one signal, which is added to S with a weight. */
typedef struct {
    const tp_surface_options *options;
    const tp_fast_plane *plane;
    double dt;
    tp_fast_snapshots snapshots;
    tp_fast_row row;
    double complex weight, *S;
    double *error;                  /* by row, absolute */
    size_t routes[TP_ROUTE_QR + 1]; /* the rows that took each */
    bool again;                     /* the polynomial route has left too few digits */
} pass;

static double alpha_at(const pass *p, size_t i) {
    return (p->options->alpha + p->options->alpha_slope * p->plane->damping[i]) * p->dt;
}

static double beta_at(const pass *p, size_t i) {
    const double d = p->plane->damping[i];
    if (p->options->frequency_domain)
        return d * p->dt + 2 * alpha_at(p, i);
    return (p->options->beta + p->options->beta_slope * d) * p->dt;
}

static void add_row(pass *p, size_t i, double error) {
    const tp_fast_row *row = &p->row;
    const double rate = 2 * (row->sigma + row->alpha), K = (double)p->snapshots.K;
    const double L = rate == 0 ? K : expm1(-rate * K) / expm1(-rate);
    double worst = 0, here;
    for (size_t k = 0; k < row->count; k++) {
        p->S[i * row->count + k] +=
            p->weight * tp_fast_filter_amplitude(row->a[k], row->b[k], row->c[k], L,
                                                 p->options->gamma, error, &here);
        worst = here <= worst ? worst : tp_fast_worse(worst, here);
    }
    p->error[i] += cabs(p->weight) * worst;
}

/* What the running sums of b can magnify their rounding by, within rows first .. end - 1. */
static double magnification(const pass *p, size_t first, size_t end) {
    double exponent = 0;
    for (size_t i = first; i < end; i++) {
        const double alpha = alpha_at(p, i), M = (double)p->snapshots.M;
        if (2 * fabs(alpha) * M > 300)
            return INFINITY;
        exponent = fmax(exponent, -(p->plane->damping[i] * p->dt + 2 * alpha) * M);
    }
    return exp(exponent);
}

static tp_status choose_route(tp_context *ctx, const pass *p, size_t first, size_t end,
                              tp_fast_inverse *inverse, double *error, tp_surface_route *route) {
    const tp_fast_snapshots *s = &p->snapshots;
    const bool forced = p->options->route == TP_ROUTE_POLYNOMIAL;
    *route = TP_ROUTE_QR;
    if (!forced && (p->again || p->options->route == TP_ROUTE_QR || s->M <= FEW_TAPS ||
                    s->coils > 1 || s->N < s->M))
        return TP_OK;
    TP_SCRATCH(ctx, inverse->P, s->M * s->M);
    TP_SCRATCH(ctx, inverse->cross, s->K + s->M);
    TP_TRY(tp_fast_invert_covariance(ctx, s, beta_at(p, first), inverse->P, error));
    *error *= magnification(p, first, end);
    if (forced && !isfinite(*error))
        return TP_FAIL(ctx, TP_SINGULAR,
                       "the covariance is singular to the polynomial route: use --route qr");
    if (!forced && !(*error <= POLYNOMIAL_TOLERANCE))
        return TP_OK;
    *route = TP_ROUTE_POLYNOMIAL;
    return p->options->gamma > 0 ? tp_fast_prepare_forms(ctx, s, inverse) : TP_OK;
}

/* Rows that share a covariance. */
static tp_status add_rows(tp_context *ctx, pass *p, size_t first, size_t end) {
    TP_SCOPE(ctx);
    tp_fast_inverse inverse = {.alpha = NAN};
    tp_fast_whitening whitening = {0};
    tp_surface_route route;
    double error = 0;
    TP_TRY(choose_route(ctx, p, first, end, &inverse, &error, &route));
    if (route == TP_ROUTE_QR) {
        TP_TRY(tp_fast_whiten(ctx, &p->snapshots, beta_at(p, first), &whitening));
        error = whitening.error;
    }
    /* A rounded frequency turns the last snapshot by this much. */
    const long double last = p->row.first + p->row.step * (long double)(p->row.count - 1);
    const double turns = (double)fmaxl(fabsl(p->row.first), fabsl(last));
    error *= 1 + turns;
    error += TP_FAST_ROUNDING * (1 + turns * (double)p->snapshots.K);
    for (size_t i = first; i < end; i++) {
        TP_TRY(tp_progress(ctx, "surface", (double)i / (double)p->plane->grid.rows));
        tp_fast_row_start(&p->snapshots, p->plane->damping[i] * p->dt, alpha_at(p, i), &p->row);
        TP_TRY(route == TP_ROUTE_QR
                   ? tp_fast_row_by_qr(ctx, &p->snapshots, &whitening, &p->row)
                   : tp_fast_row_by_polynomials(ctx, &p->snapshots, &inverse, &p->row));
        add_row(p, i, error);
        p->routes[route]++;
    }
    return TP_OK;
}

static long double span_at(tp_span span, size_t i) {
    const long double steps = (long double)TP_MAX(span.count - 1, 1), place = (long double)i;
    return (span.from * (steps - place) + span.to * place) / steps;
}

static long double hz_at(const tp_acquisition *acquisition, const tp_surface_grid *grid, size_t k) {
    const long double x = span_at(grid->frequency, k);
    return !grid->in_ppm ? x
                         : (tp_acquisition_get(acquisition, TP_CENTRE_PPM) - x) *
                               tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ);
}

static tp_status put_axes(tp_context *ctx, const tp_acquisition *acquisition, tp_fast_plane *plane,
                          tp_result *result) {
    const tp_surface_grid *grid = &plane->grid;
    tp_field *damping, *hz, *ppm = NULL;
    TP_TRY(tp_result_add(ctx, result, "damping_per_s", TP_REAL, TP_VECTOR(grid->rows), &damping));
    TP_TRY(tp_result_add(ctx, result, "frequency_hz", TP_REAL, TP_VECTOR(grid->columns), &hz));
    if (tp_acquisition_is_set(acquisition, TP_FREQUENCY_MHZ))
        TP_TRY(tp_result_add(ctx, result, "ppm", TP_REAL, TP_VECTOR(grid->columns), &ppm));
    for (size_t i = 0; i < grid->rows; i++)
        damping->values[i] = (double)span_at(grid->damping, i);
    for (size_t k = 0; k < grid->columns; k++) {
        hz->values[k] = (double)hz_at(acquisition, grid, k);
        if (ppm)
            ppm->values[k] = grid->in_ppm ? (double)span_at(grid->frequency, k)
                                          : tp_fast_ppm(acquisition, hz->values[k]);
    }
    plane->damping = damping->values;
    plane->hz = hz->values;
    plane->ppm = ppm ? ppm->values : NULL;
    return TP_OK;
}

/* Takes the amplitudes from the first sample to the time origin, and into the signal's units. */
static tp_status finish(tp_context *ctx, const pass *p, double t0, double scale, double *height,
                        double *relative_error) {
    const tp_surface_grid *grid = &p->plane->grid;
    double largest = 0, error = 0;
    for (size_t i = 0; i < grid->rows; i++) {
        const double growth = exp(p->plane->damping[i] * t0);
        error = tp_fast_worse(error, p->error[i] * growth);
        for (size_t k = 0, cell = i * grid->columns; k < grid->columns; k++, cell++) {
            if (t0 != 0)
                p->S[cell] *= growth * tp_fast_turn(-(long double)t0 * p->plane->hz[k]);
            const double size = sqrt(tp_fast_abs2(p->S[cell]));
            if (!isfinite(size * scale))
                return TP_FAIL(ctx, TP_SINGULAR,
                               "the amplitude at %g/s and %g Hz is beyond double precision",
                               p->plane->damping[i], p->plane->hz[k]);
            largest = size > largest ? size : largest;
            p->S[cell] *= scale;
            if (height)
                height[cell] = size * scale;
        }
    }
    const double hz = fmax(fabs(p->plane->hz[0]), fabs(p->plane->hz[grid->columns - 1]));
    *relative_error = error / largest + TP_FAST_ROUNDING * M_PI * hz * fabs(t0);
    return TP_OK;
}

static tp_status evaluate(tp_context *ctx, const tp_fast_coil_set *coils,
                          const double complex *mean, pass *p) {
    const tp_coil_mode mode = p->options->coil_mode;
    const size_t rows = p->plane->grid.rows,
                 together = tp_surface_beta_varies(p->options) ? 1 : rows;
    for (size_t i = 0; i < (mode == TP_COILS_SPECTRUM ? coils->count : 1); i++) {
        p->snapshots.x = mode == TP_COILS_SIGNAL ? mean : coils->x + i * coils->points;
        p->weight = mode == TP_COILS_SPECTRUM ? conj(coils->weights[i]) : 1;
        for (size_t first = 0; p->weight != 0 && first < rows; first += together)
            TP_TRY(add_rows(ctx, p, first, first + together));
    }
    return TP_OK;
}

static tp_status start(tp_context *ctx, const tp_signal *signal, const tp_fast_coil_set *coils,
                       pass *p) {
    static const double complex one = 1;
    const tp_surface_options *o = p->options;
    const tp_surface_grid *grid = &p->plane->grid;
    const bool stacked = o->coil_mode == TP_COILS_STACKED;
    p->dt = tp_acquisition_get(signal->acquisition, TP_DWELL_S);
    p->snapshots = (tp_fast_snapshots){.gains = stacked ? coils->gains : &one,
                                       .coils = stacked ? coils->count : 1,
                                       .stride = coils->points,
                                       .M = o->filter_length,
                                       .N = o->snapshots,
                                       .K = o->fit_length,
                                       .loading = o->loading};
    p->snapshots.rcond = tp_default_rcond(ctx, signal, o->filter_length, o->snapshots);
    TP_SCRATCH(ctx, p->error, grid->rows);
    const long double first = hz_at(signal->acquisition, grid, 0) * p->dt;
    const long double last = hz_at(signal->acquisition, grid, grid->columns - 1) * p->dt;
    return tp_fast_row_plan(ctx, &p->snapshots, first,
                            (last - first) / (long double)TP_MAX(grid->columns - 1, 1),
                            grid->columns, &p->row);
}

static tp_status make_surface(tp_context *ctx, const tp_signal *signal,
                              const tp_fast_coil_set *coils, const double complex *mean, pass *p,
                              double *height, tp_result *result) {
    double error;
    TP_TRY(start(ctx, signal, coils, p));
    TP_TRY(evaluate(ctx, coils, mean, p));
    TP_TRY(finish(ctx, p, tp_acquisition_get(signal->acquisition, TP_BEGIN_TIME_S), coils->scale,
                  height, &error));
    /* The condition of R does not show all that a surface loses, such as to a low maximum. */
    if (p->options->route == TP_ROUTE_AUTO && p->routes[TP_ROUTE_POLYNOMIAL] > 0 &&
        tp_fast_digits(error) < TP_FEW_DIGITS) {
        memset(p->S, 0, p->plane->grid.rows * p->plane->grid.columns * sizeof *p->S);
        *p = (pass){.options = p->options, .plane = p->plane, .S = p->S, .again = true};
        return make_surface(ctx, signal, coils, mean, p, height, result);
    }
    return tp_fast_report_error(ctx, result, "the surface", error + coils->error);
}

/* |DFT| over the number of samples: the amplitude of an undamped line, for comparison. */
static tp_status put_dft(tp_context *ctx, const tp_fast_row *row, const double complex *mean,
                         size_t points, double scale, tp_result *result) {
    tp_field *field;
    tp_fast_zoom zoom;
    TP_TRY(tp_fast_zoom_plan(ctx, row->first, row->step, row->count, points, &zoom));
    TP_TRY(tp_fast_zoom_run(ctx, &zoom, mean, NULL, points, row->left));
    TP_TRY(tp_result_add(ctx, result, "dft_magnitude", TP_REAL, TP_VECTOR(row->count), &field));
    for (size_t k = 0; k < row->count; k++)
        field->values[k] = cabs(row->left[k]) / (double)points * scale;
    return TP_OK;
}

tp_status tp_fast_surface(tp_context *ctx, const tp_input *input, const void *untyped,
                          tp_result *result) {
    const tp_surface_options *options = untyped;
    tp_fast_coil_set coils;
    tp_fast_plane plane;
    tp_field *amplitude;
    TP_TRY(tp_surface_grid_of(ctx, options, &plane.grid));
    TP_TRY(tp_fast_load_coils(ctx, input, &coils));
    if (coils.count > 1)
        TP_TRY(
            tp_fast_weigh_coils(ctx, input, options->gains, options->noise_start, &coils, result));
    TP_NEW(ctx, double complex, mean, coils.points);
    tp_fast_sum_coils(&coils, mean);

    const size_t rows = plane.grid.rows, columns = plane.grid.columns;
    TP_TRY(put_axes(ctx, input->signal->acquisition, &plane, result));
    TP_TRY(
        tp_result_add(ctx, result, "amplitude", TP_COMPLEX, TP_MATRIX(rows, columns), &amplitude));
    TP_SCRATCH(ctx, plane.height, rows * columns);
    plane.at_peaks = plane.S = memset(amplitude->values, 0, rows * columns * sizeof *plane.S);
    pass p = {.options = options, .plane = &plane, .S = plane.S};
    TP_TRY(make_surface(ctx, input->signal, &coils, mean, &p, plane.height, result));
    if (options->form == TP_SURFACE_CAPES) {
        const tp_surface_options apes = tp_surface_as_apes(options);
        TP_SCRATCH(ctx, plane.at_peaks, rows * columns);
        TP_TRY(make_surface(ctx, input->signal, &coils, mean,
                            &(pass){.options = &apes, .plane = &plane, .S = plane.at_peaks}, NULL,
                            result));
    }
    TP_TRY(tp_result_put_text(ctx, result, "route",
                              !p.routes[TP_ROUTE_QR]          ? "polynomial"
                              : p.routes[TP_ROUTE_POLYNOMIAL] ? "both"
                                                              : "qr"));
    TP_TRY(put_dft(ctx, &p.row, mean, options->snapshots + options->filter_length - 1, coils.scale,
                   result));
    return tp_fast_put_peaks(ctx, input, options, &plane, result);
}
