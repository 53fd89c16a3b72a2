/* The inside of a figure. */
#ifndef TP_CLI_PLOT_DRAW_H
#define TP_CLI_PLOT_DRAW_H

#include "cli/plot/plot.h"

enum { PLOT_MOST_TICKS = 64, PLOT_TICK_SIZE = 48, PLOT_LONGEST_NAME = 28, PLOT_BAR_ROOM = 90 };

typedef struct {
    plot_point point;
    char *note;
} plot_entry;

struct plot_series {
    plot_figure *figure;
    plot_style style;
    enum { PLOT_POINTS, PLOT_CURVE, PLOT_AT_X, PLOT_AT_Y } kind;
    char *note;
    plot_entry *entries;
    size_t count, room;
    plot_series *next;
};

/* An axis with its range settled, between two pixels. */
typedef struct {
    plot_axis axis;
    double from, to;
} plot_scale;

struct plot_panel {
    plot_figure *figure;
    double height;
    plot_scale x, y; /* x.from is the left edge, and y.from the bottom */
    plot_series *series;
    plot_map map;
    plot_panel *next;
};

typedef struct {
    double value;
    char text[PLOT_TICK_SIZE];
} plot_tick;

/* Whether the axis has a place for the value, within its range or not. */
bool plot_can_show(const plot_axis *axis, double value);

/* Gives an axis without a range one that holds `least` to `most`, with that margin as a share. */
void plot_settle(plot_axis *axis, double least, double most, double margin);

/* 0 at the low end and 1 at the high one. */
double plot_share(const plot_axis *axis, double value);
double plot_pixel(const plot_scale *scale, double value);

/* Round values at least about `spacing` pixels apart. */
size_t plot_ticks(const plot_scale *scale, double spacing, plot_tick ticks[PLOT_MOST_TICKS]);

/* Copies the name, and cuts it short if it has more than `most` characters. Returns how many. */
size_t plot_shorten(const char *name, size_t most, char *text, size_t size);

void plot_settle_panel(plot_panel *panel);

typedef struct {
    char hex[sizeof "#rrggbb"];
} plot_ink;

/* A plot_colour, or from PLOT_COLOURS on a further one; and that of a scale, for 0 <= share < 1. */
plot_ink plot_colour_ink(size_t colour);
plot_ink plot_scale_ink(double share);

void plot_draw_label(FILE *stream, double x, double y, const char *anchor, bool upright,
                     const char *text);
void plot_draw_series(FILE *stream, const plot_panel *panel, const plot_series *series);

/* The style's line and mark, for the legend. */
void plot_draw_sample(FILE *stream, plot_style style, double x, double y);

void plot_draw_map(FILE *stream, const plot_panel *panel);
void plot_draw_colour_bar(FILE *stream, const plot_panel *panel);

#endif
