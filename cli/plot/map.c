/* Draws heat maps and maps of labels, with a path for each colour. */
#include "cli/plot/draw.h"

#include <math.h>
#include <stdlib.h>

enum { LEVELS = 64, MOST_COLUMNS = 320, MOST_ROWS = 160, BLANK = -1, BAR_WIDTH = 14 };

typedef struct {
    size_t rows, columns;
    size_t down, across; /* cells of the map in one of these */
    double *values;
    int *levels;
} grid;

static plot_ink level_ink(int level) { return plot_scale_ink((level + 0.5) / LEVELS); }

static int level_of(const plot_axis *axis, double value) {
    if (axis->names)
        return value >= 0 && value < axis->name_count ? (int)value : BLANK;
    if (isnan(value))
        return BLANK;
    return (int)fmin(LEVELS - 1, fmax(0, LEVELS * plot_share(axis, value)));
}

static void fill(const plot_map *map, grid *g) {
    for (size_t i = 0; i < g->rows * g->columns; i++)
        g->values[i] = NAN;
    for (size_t row = 0; row < map->rows; row++)
        for (size_t column = 0; column < map->columns; column++) {
            double *cell = &g->values[row / g->down * g->columns + column / g->across];
            *cell = fmax(*cell, map->values[row * map->columns + column]);
        }
    for (size_t i = 0; i < g->rows * g->columns; i++)
        g->levels[i] = level_of(&map->value, g->values[i]);
}

/* In units of the map's own cells, with a rectangle for each run along a row. */
static void draw_level(FILE *stream, const plot_map *map, const grid *g, int level) {
    bool any = false;
    for (size_t row = 0; row < g->rows; row++)
        for (size_t first = 0, end; first < g->columns; first = end + 1) {
            for (end = first; end < g->columns && g->levels[row * g->columns + end] == level;)
                end++;
            if (end == first)
                continue;
            const size_t x = first * g->across, y = row * g->down;
            fprintf(stream, "%sM%zu %zuH%zuV%zuH%zuz", any ? "" : "<path d=\"", x, y,
                    TP_MIN(end * g->across, map->columns), TP_MIN(y + g->down, map->rows), x);
            any = true;
        }
    const plot_ink ink = map->value.names ? plot_colour_ink(level) : level_ink(level);
    if (any)
        fprintf(stream, "\" fill=\"%s\"/>\n", ink.hex);
}

static double cell_size(double first, double last, size_t count) {
    return count > 1 && first != last ? (last - first) / (count - 1.0) : 1;
}

static void open_map(FILE *stream, const plot_panel *panel, const grid *g) {
    const plot_map *map = &panel->map;
    const double dx = cell_size(map->x_first, map->x_last, map->columns);
    const double dy = cell_size(map->y_first, map->y_last, map->rows);
    const double x = plot_pixel(&panel->x, map->x_first - dx / 2);
    const double y = plot_pixel(&panel->y, map->y_first - dy / 2);
    fprintf(stream,
            "<g shape-rendering=\"crispEdges\" transform=\"matrix(%.7g 0 0 %.7g %.2f %.2f)\" "
            "data-grid=\"%zu %zu %zu %.17g %.17g %.17g %.17g\" data-name=\"",
            plot_pixel(&panel->x, map->x_first + dx / 2) - x,
            plot_pixel(&panel->y, map->y_first + dy / 2) - y, x, y, g->columns, g->across, g->down,
            map->x_first, dx, map->y_first, dy);
    markup_text(stream, map->value.label);
    fputs("\" data-labels=\"", stream);
    for (size_t i = 0; map->value.names && i < map->value.name_count; i++) {
        markup_text(stream, map->value.names[i]);
        fputs("&#9;", stream);
    }
    fputs("\" data-cells=\"", stream);
    for (size_t i = 0; i < g->rows * g->columns; i++)
        fprintf(stream, "%.4g ", g->values[i]);
    fputs("\">\n", stream);
}

void plot_draw_map(FILE *stream, const plot_panel *panel) {
    const plot_map *map = &panel->map;
    grid g = {.down = 1 + (map->rows - 1) / MOST_ROWS,
              .across = 1 + (map->columns - 1) / MOST_COLUMNS};
    g.rows = 1 + (map->rows - 1) / g.down;
    g.columns = 1 + (map->columns - 1) / g.across;
    g.values = calloc(g.rows * g.columns, sizeof *g.values);
    g.levels = calloc(g.rows * g.columns, sizeof *g.levels);
    panel->figure->failed |= !g.values || !g.levels;
    if (g.values && g.levels) {
        fill(map, &g);
        open_map(stream, panel, &g);
        for (int level = 0; level < (map->value.names ? (int)map->value.name_count : LEVELS);
             level++)
            draw_level(stream, map, &g, level);
        fputs("</g>\n", stream);
    }
    free(g.values);
    free(g.levels);
}

void plot_draw_colour_bar(FILE *stream, const plot_panel *panel) {
    const plot_scale bar = {panel->map.value, panel->y.from, panel->y.to};
    const double left = panel->x.to + 12, right = left + BAR_WIDTH;
    for (int level = 0; level < LEVELS; level++) { /* each covers the top of the one before */
        fprintf(stream, "<path d=\"M%.0f %.0fH%.0fV%.1fH%.0fz\" fill=\"%s\"/>", left, bar.to, right,
                bar.from - panel->height * level / LEVELS, left, level_ink(level).hex);
    }
    plot_tick ticks[PLOT_MOST_TICKS];
    for (size_t i = 0, count = plot_ticks(&bar, 40, ticks); i < count; i++) {
        const double y = plot_pixel(&bar, ticks[i].value);
        fprintf(stream, "<path d=\"M%.0f %.1fh4\" stroke=\"#000\"/>", right, y);
        plot_draw_label(stream, right + 7, y + 4, "start", true, ticks[i].text);
    }
    if (bar.axis.label)
        plot_draw_label(stream, panel->x.to + PLOT_BAR_ROOM + 14, bar.from - panel->height / 2,
                        "middle", false, bar.axis.label);
}
