/* Lays a figure out, and draws its legend and axes. */
#include "cli/plot/draw.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

enum { WIDTH = 760, RIGHT = 32, TICK = 4, LINE = 18, MOST_IN_LEGEND = 40, LONGEST_IN_LEGEND = 80 };
enum { X_SPACING = 60, Y_SPACING = 30, LONGEST_CAPTION = 4096 };
static const double LETTER = 7.4; /* the mean width of a character */

typedef struct {
    plot_style styles[MOST_IN_LEGEND];
    size_t count;
} legend;

static void add_to_legend(legend *l, plot_style style) {
    for (size_t i = 0; style.name && i < l->count; i++)
        if (strcmp(l->styles[i].name, style.name) == 0)
            return;
    if (style.name && l->count < MOST_IN_LEGEND)
        l->styles[l->count++] = style;
}

static legend legend_of(const plot_figure *figure) {
    legend l = {0};
    for (const plot_panel *p = figure->panels; p; p = p->next) {
        const plot_axis *labels = &p->map.value;
        for (size_t i = 0; labels->names && i < labels->name_count; i++)
            add_to_legend(&l, (plot_style){labels->names[i], i, PLOT_NO_LINE, PLOT_SQUARE});
        for (const plot_series *s = p->series; s; s = s->next)
            if (s->count > 0)
                add_to_legend(&l, s->style);
    }
    return l;
}

/* Returns its height. With NULL for the stream it only measures. */
static double draw_legend(FILE *stream, const legend *l, double left, double right) {
    double x = left, y = LINE / 2.0 + 2;
    for (size_t i = 0; i < l->count; i++) {
        char name[4 * LONGEST_IN_LEGEND];
        const double width =
            28 + LETTER * plot_shorten(l->styles[i].name, LONGEST_IN_LEGEND, name, sizeof name);
        if (x > left && x + width > right) {
            x = left;
            y += LINE;
        }
        if (stream) {
            plot_draw_sample(stream, l->styles[i], x + 11, y);
            plot_draw_label(stream, x + 27, y + 4, "start", true, name);
        }
        x += width + 14;
    }
    return l->count ? y + LINE / 2.0 + 6 : 12;
}

static double widest(const plot_tick *ticks, size_t count) {
    char text[PLOT_TICK_SIZE + 8];
    size_t most = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t length = plot_shorten(ticks[i].text, PLOT_TICK_SIZE, text, sizeof text);
        most = TP_MAX(most, length);
    }
    return LETTER * most;
}

static void draw_rule(FILE *stream, const char *colour, double x, double y, char along,
                      double length) {
    fprintf(stream, "<path d=\"M%.1f %.1f%c%.1f\" stroke=\"%s\"/>", x, y, along, length, colour);
}

static double y_spacing(const plot_panel *p) { return p->figure->square ? X_SPACING : Y_SPACING; }

static void draw_axes(FILE *stream, const plot_panel *p, double label_x) {
    static const char grid[] = "#ebebeb";
    const double left = p->x.from, width = p->x.to - left, bottom = p->y.from;
    plot_tick ticks[PLOT_MOST_TICKS];
    size_t count = plot_ticks(&p->x, X_SPACING, ticks);
    count = plot_ticks(&p->x, fmax(X_SPACING, widest(ticks, count) + 16), ticks);
    for (size_t i = 0; i < count; i++) {
        const double x = plot_pixel(&p->x, ticks[i].value);
        draw_rule(stream, grid, x, bottom, 'v', -p->height);
        draw_rule(stream, "#000", x, bottom, 'v', TICK);
        if (p->x.axis.label)
            plot_draw_label(stream, x, bottom + LINE + 1, "middle", true, ticks[i].text);
    }
    count = plot_ticks(&p->y, y_spacing(p), ticks);
    for (size_t i = 0; i < count; i++) {
        const double y = plot_pixel(&p->y, ticks[i].value);
        draw_rule(stream, grid, left, y, 'h', width);
        draw_rule(stream, "#000", left, y, 'h', -TICK);
        plot_draw_label(stream, left - TICK - 3, y + 4, "end", true, ticks[i].text);
    }
    if (p->x.axis.label)
        plot_draw_label(stream, left + width / 2, bottom + 2 * LINE + 3, "middle", true,
                        p->x.axis.label);
    if (p->y.axis.label)
        plot_draw_label(stream, label_x, bottom - p->height / 2, "middle", false, p->y.axis.label);
}

/* The inner svg clips what it holds, and needs no id, which would have to be unique in a page. */
static void draw_panel(FILE *stream, const plot_panel *p) {
    char box[128];
    const double left = p->x.from, top = p->y.to, width = p->x.to - left;
    snprintf(box, sizeof box, "x=\"%.0f\" y=\"%.0f\" width=\"%.0f\" height=\"%.0f\"", left, top,
             width, p->height);
    const plot_panel *labelled = p;
    while (!labelled->x.axis.label && labelled->next)
        labelled = labelled->next;
    draw_axes(stream, p, LINE - 2);
    fprintf(stream, "<svg %s viewBox=\"%.0f %.0f %.0f %.0f\" class=\"panel\" data-across=\"", box,
            left, top, width, p->height);
    markup_text(stream, labelled->x.axis.label);
    fputs("\" data-up=\"", stream);
    markup_text(stream, p->y.axis.label);
    fprintf(stream, "\">\n<rect %s fill=\"none\" pointer-events=\"all\"/>\n", box);
    if (p->map.values)
        plot_draw_map(stream, p);
    for (const plot_series *s = p->series; s; s = s->next)
        plot_draw_series(stream, p, s);
    fprintf(stream, "</svg>\n<rect %s fill=\"none\" stroke=\"#000\"/>\n", box);
    if (p->map.values && !p->map.value.names)
        plot_draw_colour_bar(stream, p);
}

/* Gives every panel the same edges, and returns the figure's width. */
static double place_across(plot_figure *figure) {
    double left = 0, room = RIGHT;
    for (plot_panel *p = figure->panels; p; p = p->next) {
        plot_tick ticks[PLOT_MOST_TICKS];
        plot_settle_panel(p);
        p->y.from = p->height;
        p->y.to = 0;
        left = fmax(left, ceil(widest(ticks, plot_ticks(&p->y, y_spacing(p), ticks))) + 2 * LINE);
        room = p->map.values && !p->map.value.names ? RIGHT + PLOT_BAR_ROOM : room;
    }
    const double right = figure->square ? left + round(figure->panels->height) : WIDTH - room;
    for (plot_panel *p = figure->panels; p; p = p->next) {
        p->x.from = left;
        p->x.to = right;
    }
    return right + room;
}

/* Returns the figure's height. */
static double place_down(plot_figure *figure, double top) {
    for (plot_panel *p = figure->panels; p; p = p->next) {
        p->height = round(p->height);
        p->y.to = round(top);
        p->y.from = p->y.to + p->height;
        top = p->y.from + (p->x.axis.label ? 2 * LINE + 14 : 14);
    }
    return top;
}

static void draw_figure(FILE *stream, plot_figure *figure) {
    const legend l = legend_of(figure);
    const double width = place_across(figure), left = figure->panels->x.from;
    const double height = place_down(figure, draw_legend(NULL, &l, left, width));
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "viewBox=\"0 0 %.0f %.0f\" font-family=\"Helvetica, Arial, sans-serif\" "
            "font-size=\"13\" role=\"img\" aria-label=\"",
            width, height, width, height);
    markup_text(stream, figure->title);
    fprintf(stream, "\">\n<rect width=\"%.0f\" height=\"%.0f\" fill=\"#fff\"/>\n", width, height);
    draw_legend(stream, &l, left, width);
    for (const plot_panel *p = figure->panels; p; p = p->next)
        draw_panel(stream, p);
    fputs("</svg>\n", stream);
}

void plot_write(FILE *stream, plot_figure *figure, const char *caption, ...) {
    char text[LONGEST_CAPTION];
    va_list arguments;
    va_start(arguments, caption);
    vsnprintf(text, sizeof text, caption, arguments);
    va_end(arguments);
    fputs("<figure>\n", stream);
    markup_element(stream, "h3", "%s", figure->title);
    if (figure->panels && !figure->failed)
        draw_figure(stream, figure);
    markup_element(stream, "figcaption", "%s", figure->failed ? "Not drawn: out of memory." : text);
    fputs("</figure>\n", stream);
}
