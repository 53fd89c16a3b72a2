/* Draws lines, marks and error bars. */
#include "cli/plot/draw.h"

#include <math.h>
#include <stdlib.h>

static void open_line(FILE *stream, plot_style style) {
    fprintf(stream,
            "<path fill=\"none\" stroke=\"%s\" stroke-width=\"%s\" stroke-linejoin=\"round\"%s",
            plot_colour_ink(style.colour).hex, style.line == PLOT_SOLID ? "1.4" : "0.8",
            style.line == PLOT_DASHED ? " stroke-dasharray=\"5 3\"" : "");
}

static void open_marks(FILE *stream, plot_style style) {
    const plot_ink ink = plot_colour_ink(style.colour);
    const bool hollow = style.mark == PLOT_CROSS || style.mark == PLOT_RING;
    fprintf(stream, "<g fill=\"%s\" stroke=\"%s\" stroke-width=\"%s\" pointer-events=\"all\">\n",
            hollow ? "none" : ink.hex, ink.hex, style.small ? "0.8" : "1.2");
}

/* Leaves the path's data open, for an error bar. */
static void open_mark(FILE *stream, plot_style style, double x, double y) {
    static const char *const outlines[][2] = {
        [PLOT_NO_MARK] = {"", ""},
        [PLOT_DOT] = {"m-3 0a3 3 0 106 0a3 3 0 10-6 0", "m-2 0a2 2 0 104 0a2 2 0 10-4 0"},
        [PLOT_SQUARE] = {"m-3-3h6v6h-6z", "m-2-2h4v4h-4z"},
        [PLOT_TRIANGLE] = {"m0-4l4 7h-8z", "m0-2.5l2.5 4h-5z"},
        [PLOT_DIAMOND] = {"m0-4l4 4-4 4-4-4z", "m0-2.5l2.5 2.5-2.5 2.5-2.5-2.5z"},
        [PLOT_CROSS] = {"m-3-3l6 6m0-6l-6 6", "m-2-2l4 4m0-4l-4 4"},
        [PLOT_RING] = {"m-5 0a5 5 0 1010 0a5 5 0 10-10 0", "m-3 0a3 3 0 106 0a3 3 0 10-6 0"},
    };
    fprintf(stream, "<path d=\"M%.1f %.1f%s", x, y, outlines[style.mark][style.small]);
}

void plot_draw_sample(FILE *stream, plot_style style, double x, double y) {
    if (style.line) {
        open_line(stream, style);
        fprintf(stream, " d=\"M%.1f %.1fh22\"/>", x - 11, y);
    }
    if (style.mark) {
        open_marks(stream, style);
        open_mark(stream, style, x, y);
        fputs("\"/></g>", stream);
    }
}

static bool can_show(const plot_panel *panel, plot_point point) {
    return plot_can_show(&panel->x.axis, point.x) && plot_can_show(&panel->y.axis, point.y);
}

/* An end that the axis has no place for runs out of the panel. */
static double bar_end(const plot_scale *y, double value) {
    return plot_pixel(y, y->axis.log ? fmax(value, 0) : value);
}

static void write_note(FILE *stream, const plot_series *series, const plot_entry *entry) {
    const plot_point p = entry->point;
    const char *name = series->style.name ? series->style.name : "";
    if (entry->note)
        markup_element(stream, "title", "%s", entry->note);
    else
        markup_element(stream, "title", "%s%s%.7g, %.6g", name, *name ? ": " : "", p.x, p.y);
}

static void draw_marks(FILE *stream, const plot_panel *panel, const plot_series *series) {
    open_marks(stream, series->style);
    for (const plot_entry *e = series->entries; e < series->entries + series->count; e++) {
        const plot_point p = e->point;
        const double x = plot_pixel(&panel->x, p.x), y = plot_pixel(&panel->y, p.y);
        if (!can_show(panel, p) || x < panel->x.from - 1 || x > panel->x.to + 1 ||
            y < panel->y.to - 1 || y > panel->y.from + 1)
            continue;
        open_mark(stream, series->style, x, y);
        if (p.low < p.high)
            fprintf(stream, "M%.1f %.1fh6m-3 0V%.1fm-3 0h6", x - 3, bar_end(&panel->y, p.low),
                    bar_end(&panel->y, p.high));
        fputs("\">", stream);
        write_note(stream, series, e);
        fputs("</path>", stream);
    }
    fputs("</g>\n", stream);
}

/* The points of the line that are drawn: of a curve, the lowest and highest in each pixel. */
static size_t choose(const plot_panel *panel, const plot_series *series, plot_point *kept) {
    const plot_entry *e = series->entries;
    size_t count = 0;
    for (size_t first = 0, end; first < series->count; first = end) {
        const double column = floor(plot_pixel(&panel->x, e[first].point.x));
        size_t lowest = first, highest = first;
        for (end = first + 1; end < series->count && series->kind == PLOT_CURVE; end++) {
            if (!can_show(panel, e[first].point) || !can_show(panel, e[end].point) ||
                floor(plot_pixel(&panel->x, e[end].point.x)) != column)
                break;
            lowest = e[end].point.y < e[lowest].point.y ? end : lowest;
            highest = e[end].point.y > e[highest].point.y ? end : highest;
        }
        kept[count++] = e[TP_MIN(lowest, highest)].point;
        if (lowest != highest)
            kept[count++] = e[TP_MAX(lowest, highest)].point;
    }
    return count;
}

/* In step with the vertices of the path, for the page's script. */
static void write_values(FILE *stream, const plot_panel *panel, const char *name,
                         const plot_point *points, size_t count) {
    fputs(" data-name=\"", stream);
    markup_text(stream, name ? name : panel->y.axis.label);
    fputs("\" data-values=\"", stream);
    for (size_t i = 0; i < count; i++)
        if (can_show(panel, points[i]))
            fprintf(stream, "%.7g,%.5g ", points[i].x, points[i].y);
    fputc('"', stream);
}

/* A vertex is left out if the line is level through it, which most of a component is. */
static void write_vertices(FILE *stream, const plot_panel *panel, const plot_point *points,
                           size_t count, bool every) {
    double last = NAN;
    for (size_t i = 0; i < count; i++) {
        if (!can_show(panel, points[i])) {
            last = NAN;
            continue;
        }
        const double y = round(10 * plot_pixel(&panel->y, points[i].y));
        if (!every && y == last && i + 1 < count && can_show(panel, points[i + 1]) &&
            y == round(10 * plot_pixel(&panel->y, points[i + 1].y)))
            continue;
        fprintf(stream, "%c%.1f %.1f", isnan(last) ? 'M' : 'L', plot_pixel(&panel->x, points[i].x),
                y / 10);
        last = y;
    }
}

static void draw_line(FILE *stream, const plot_panel *panel, const plot_series *series) {
    plot_point *points = malloc(series->count * sizeof *points);
    series->figure->failed |= !points;
    if (!points)
        return;
    const size_t count = choose(panel, series, points);
    const bool readable = series->kind == PLOT_CURVE && !series->note;
    open_line(stream, series->style);
    if (readable)
        write_values(stream, panel, series->style.name, points, count);
    fputs(" d=\"", stream);
    write_vertices(stream, panel, points, count, readable || series->kind != PLOT_CURVE);
    fputs("\">", stream);
    if (series->note)
        markup_element(stream, "title", "%s", series->note);
    fputs("</path>\n", stream);
    free(points);
}

static void draw_rule(FILE *stream, const plot_panel *panel, const plot_series *series) {
    const plot_point p = series->entries->point;
    open_line(stream, series->style);
    if (series->kind == PLOT_AT_X)
        fprintf(stream, " d=\"M%.1f %.0fV%.0f\"/>\n", plot_pixel(&panel->x, p.x), panel->y.from,
                panel->y.to);
    else
        fprintf(stream, " d=\"M%.0f %.1fH%.0f\"/>\n", panel->x.from, plot_pixel(&panel->y, p.y),
                panel->x.to);
}

void plot_draw_series(FILE *stream, const plot_panel *panel, const plot_series *series) {
    if (series->count == 0)
        return;
    if (series->kind == PLOT_AT_X || series->kind == PLOT_AT_Y)
        draw_rule(stream, panel, series);
    else if (series->style.line)
        draw_line(stream, panel, series);
    if (series->style.mark)
        draw_marks(stream, panel, series);
}
