/* Poles and zeros in the plane of z. */
#include "cli/report/fit.h"

#include <complex.h>
#include <math.h>

enum { CROWD = 150, CIRCLE_POINTS = 180 };
static const double FARTHEST = 2; /* from 0, of the roots that are drawn */

typedef struct {
    const tp_fit *fit;
    double dwell_s;
    const double complex *zeros;
    size_t zero_count;
    const report_view *along; /* the circle is unrolled onto this axis; or NULL */
} roots;

static double complex pole_of(const roots *r, size_t k) {
    const tp_line line = tp_fit_line(r->fit, k);
    return cexp((-line.damping_per_s + 2 * M_PI * I * line.frequency_hz) * r->dwell_s);
}

static plot_point place_of(const roots *r, double complex z) {
    if (!(cabs(z) <= FARTHEST))
        return (plot_point){NAN, NAN};
    if (!r->along)
        return (plot_point){creal(z), cimag(z)};
    return (plot_point){report_place(r->along, carg(z) / (2 * M_PI * r->dwell_s)), cabs(z)};
}

/* The zero that forms a doublet with pole k: the pole is spurious, and each is the other's nearest.
 * NaN if there is none. */
static double complex partner_of(const roots *r, size_t k) {
    if (tp_fit_genuine(r->fit, k) || r->zero_count == 0)
        return NAN;
    const double complex pole = pole_of(r, k);
    double complex zero = r->zeros[0];
    for (size_t i = 1; i < r->zero_count; i++)
        zero = cabs(r->zeros[i] - pole) < cabs(zero - pole) ? r->zeros[i] : zero;
    for (size_t j = 0; j < tp_fit_count(r->fit); j++)
        if (cabs(pole_of(r, j) - zero) < cabs(pole - zero))
            return NAN;
    return zero;
}

/* Returns the number of doublets. */
static size_t draw_roots(plot_panel *panel, const roots *r) {
    const bool small = tp_fit_count(r->fit) > CROWD;
    plot_series *links = plot_add_series(panel, (plot_style){NULL, PLOT_VERMILION, PLOT_THIN});
    plot_series *zeros =
        plot_add_series(panel, (plot_style){"zero", PLOT_GREY, PLOT_NO_LINE, PLOT_RING, small});
    plot_series *paired = plot_add_series(
        panel, (plot_style){"pole of a doublet", PLOT_VERMILION, PLOT_NO_LINE, PLOT_CROSS, small});
    plot_series *spurious =
        plot_add_series(panel, (plot_style){r->zero_count ? "other spurious pole" : "spurious pole",
                                            PLOT_ORANGE, PLOT_NO_LINE, PLOT_TRIANGLE, small});
    plot_series *genuine = plot_add_series(
        panel, (plot_style){"genuine pole", PLOT_BLUE, PLOT_NO_LINE, PLOT_DOT, small});
    for (size_t i = 0; i < r->zero_count; i++)
        plot_put_noted(zeros, place_of(r, r->zeros[i]), "zero %.6f %+.6fi\n|z| %.6f",
                       creal(r->zeros[i]), cimag(r->zeros[i]), cabs(r->zeros[i]));
    size_t doublets = 0;
    for (size_t k = 0; k < tp_fit_count(r->fit); k++) {
        char note[REPORT_LINE_NOTE_SIZE];
        const double complex pole = pole_of(r, k), zero = partner_of(r, k);
        const bool doublet = !isnan(creal(zero));
        plot_series *kind = tp_fit_genuine(r->fit, k) ? genuine : doublet ? paired : spurious;
        plot_put_noted(kind, place_of(r, pole), "%s\n|z| %.6f", report_line_note(r->fit, k, note),
                       cabs(pole));
        doublets += doublet;
        if (!doublet || (r->along && fabs(carg(pole) - carg(zero)) > M_PI))
            continue;
        plot_put(links, place_of(r, pole));
        plot_put(links, place_of(r, zero));
        plot_put(links, (plot_point){NAN, NAN});
    }
    return doublets;
}

static void reach(double complex z, double *edge, size_t *beyond) {
    if (cabs(z) <= FARTHEST)
        *edge = fmax(*edge, fmax(fabs(creal(z)), fabs(cimag(z))));
    else
        ++*beyond;
}

static void draw_plane(FILE *page, const roots *r) {
    double edge = 1;
    size_t beyond = 0;
    for (size_t k = 0; k < tp_fit_count(r->fit); k++)
        reach(pole_of(r, k), &edge, &beyond);
    for (size_t i = 0; i < r->zero_count; i++)
        reach(r->zeros[i], &edge, &beyond);
    edge *= 1.08;
    PLOT_FIGURE(figure, r->zero_count ? "Poles and zeros" : "Poles");
    figure.square = true;
    plot_panel *panel = plot_add_panel(&figure, 520, (plot_axis){"Re z", -edge, edge},
                                       (plot_axis){"Im z", -edge, edge});
    plot_series *circle =
        plot_add_series(panel, (plot_style){"unit circle", PLOT_BLACK, PLOT_DASHED});
    for (size_t i = 0; i <= CIRCLE_POINTS; i++)
        plot_put(circle, place_of(r, cexp(2 * M_PI * I * i / CIRCLE_POINTS)));
    const size_t doublets = draw_roots(panel, r);
    char paired[160] = "", left_out[96] = "";
    if (r->zero_count > 0)
        snprintf(paired, sizeof paired,
                 " A doublet is a spurious pole and a zero that are each other's nearest, and a "
                 "stroke joins them. Doublets: %zu.",
                 doublets);
    if (beyond > 0)
        snprintf(left_out, sizeof left_out, " Not drawn, beyond |z| = %g: %zu.", FARTHEST, beyond);
    plot_write(page, &figure,
               "z = exp((\u2212d + 2\u03c0if) dt). A line that decays lies inside "
               "the circle.%s%s",
               paired, left_out);
}

/* A distance from the circle that holds nine in ten of the genuine poles, or of the others. */
static double usual_depth(const roots *r, bool genuine) {
    double depth = 1e-4;
    for (size_t near = 0, count = 1; 10 * near < 9 * count && depth < 1; depth *= 1.5) {
        near = count = 0;
        for (size_t k = 0; k < tp_fit_count(r->fit); k++) {
            const bool counts = tp_fit_genuine(r->fit, k) == genuine;
            count += counts;
            near += counts && fabs(cabs(pole_of(r, k)) - 1) <= depth;
        }
    }
    return depth;
}

static plot_axis radial_axis(const roots *r) {
    const double depth = fmax(2 * usual_depth(r, true), usual_depth(r, false));
    double low = 1, high = 1;
    for (size_t k = 0; k < tp_fit_count(r->fit); k++) {
        const double radius = cabs(pole_of(r, k));
        if (fabs(radius - 1) <= fmin(depth, FARTHEST - 1)) {
            low = fmin(low, radius);
            high = fmax(high, radius);
        }
    }
    const double margin = fmax(0.08 * (high - low), 1e-5);
    return (plot_axis){"|z|", low - margin, high + margin};
}

void report_poles(FILE *page, const tp_acquisition *acquisition, const tp_fit *fit) {
    const tp_field *zeros = tp_result_field(fit, "zeros");
    const report_view whole = report_whole_view(acquisition);
    roots r = {fit, tp_acquisition_get(acquisition, TP_DWELL_S),
               zeros ? (const double complex *)zeros->values : NULL, zeros ? zeros->count : 0};
    if (tp_fit_count(fit) == 0)
        return;
    draw_plane(page, &r);
    r.along = &whole;
    PLOT_FIGURE(figure, "Along the unit circle");
    plot_panel *panel = plot_add_panel(&figure, 300, whole.axis, radial_axis(&r));
    plot_mark_y(panel, "unit circle", 1);
    draw_roots(panel, &r);
    plot_write(page, &figure,
               "The same roots by frequency and distance from 0, without the few far ones.");
}
