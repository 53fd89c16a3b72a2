/* Figures as SVG: panels one above another, each with two axes, series and perhaps a map.
 *
 *     PLOT_FIGURE(figure, "Decay");
 *     plot_panel *panel = plot_add_panel(&figure, 300, (plot_axis){"Time (s)"},
 *                                        (plot_axis){"Amplitude", .log = true});
 *     plot_curve(panel, (plot_style){"data", PLOT_BLACK, PLOT_SOLID}, count, t, amplitude);
 *     plot_write(stream, &figure, "A caption.");
 *
 * Names and labels are plain text, and must last until the figure is written. Points are copied.
 * A call that runs out of memory returns NULL, which the others accept, and the page says so.
 * A point that is not finite, or not positive on a logarithmic axis, is left out. */
#ifndef TP_CLI_PLOT_PLOT_H
#define TP_CLI_PLOT_PLOT_H

#include "cli/plot/markup.h"

/* After Okabe and Ito (2008): they stay apart with each common kind of colour blindness. */
typedef enum {
    PLOT_BLUE,
    PLOT_VERMILION,
    PLOT_GREEN,
    PLOT_ORANGE,
    PLOT_PURPLE,
    PLOT_SKY,
    PLOT_BLACK,
    PLOT_GREY,
    PLOT_COLOURS
} plot_colour;

typedef enum { PLOT_NO_LINE, PLOT_SOLID, PLOT_THIN, PLOT_DASHED } plot_line;

typedef enum {
    PLOT_NO_MARK,
    PLOT_DOT,
    PLOT_SQUARE,
    PLOT_TRIANGLE,
    PLOT_DIAMOND,
    PLOT_CROSS,
    PLOT_RING
} plot_mark;

typedef struct {
    const char *name; /* in the legend, once for the figure; or NULL */
    size_t colour;    /* a plot_colour; further numbers give further colours */
    plot_line line;
    plot_mark mark;
    bool small; /* marks for a crowd */
} plot_style;

/* A colour and a mark for series number `index`, such that no two of the first 35 are alike. */
plot_style plot_nth_style(const char *name, size_t index, plot_line line);

typedef struct {
    const char *label;         /* NULL on x: the panel shares the numbers of the one below */
    double low, high;          /* if equal, the range is that of the points */
    bool log, reversed, whole; /* `whole`: ticks only at whole numbers */
    const char *const *names;  /* in place of numbers, at 0, 1, ... */
    size_t name_count;
} plot_axis;

typedef struct {
    double x, y;
    double low, high; /* the ends of an error bar along y; none if they are equal */
} plot_point;

/* Values on an even grid, row by row from the lowest y. NaN is left blank. */
typedef struct {
    size_t rows, columns;
    const double *values;
    double x_first, x_last, y_first, y_last; /* the centres of the outer cells */
    plot_axis value;                         /* the colour bar; with names, a legend of labels */
} plot_map;

typedef struct plot_panel plot_panel;
typedef struct plot_series plot_series;

typedef struct {
    const char *title;
    bool square;   /* panels are as wide as they are high */
    bool shared_x; /* a range of x that is left open holds the points of all panels */
    bool failed;
    plot_panel *panels;
} plot_figure;

void plot_free(plot_figure *figure);
#define PLOT_FIGURE(name, text) __attribute__((cleanup(plot_free))) plot_figure name = {(text)}

/* `height` is in pixels, of a figure that is at most 760 wide. */
plot_panel *plot_add_panel(plot_figure *figure, double height, plot_axis x, plot_axis y);
plot_series *plot_add_series(plot_panel *panel, plot_style style);

/* A point; NaN breaks the line. Pointing at its mark shows the note, or else its values. */
void plot_put(plot_series *series, plot_point point);
void plot_put_noted(plot_series *series, plot_point point, const char *format, ...) TP_PRINTF(3);

/* Puts the points in the order of x. */
void plot_sort(plot_series *series);

/* A line over ascending or descending x, of which pointing at the panel reads the values. Where
 * points crowd, each pixel keeps its lowest and its highest, so that no peak is lost. */
plot_series *plot_curve(plot_panel *panel, plot_style style, size_t count, const double *x,
                        const double *y);

/* Pointing at the line shows this note, in place of its values. */
void plot_describe(plot_series *series, const char *format, ...) TP_PRINTF(2);

/* A dashed line across the panel, at that x or at that y. The range takes it in. */
void plot_mark_x(plot_panel *panel, const char *name, double x);
void plot_mark_y(plot_panel *panel, const char *name, double y);

/* A heat map under the series, or a map of labels 0, 1, ... if `value` has names. Its values must
 * last until the figure is written. Cells too fine to see are merged, and show their largest. */
void plot_set_map(plot_panel *panel, plot_map map);

/* An HTML figure, whose SVG also stands alone. */
void plot_write(FILE *stream, plot_figure *figure, const char *caption, ...) TP_PRINTF(3);

#endif
