/* Gathers what a figure shows. */
#include "cli/plot/draw.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NOTE = 1024 };

plot_style plot_nth_style(const char *name, size_t index, plot_line line) {
    return (plot_style){name, index % PLOT_GREY, line, PLOT_DOT + index % (PLOT_RING - PLOT_DOT)};
}

static void *checked(plot_figure *figure, void *memory) {
    figure->failed |= !memory;
    return memory;
}

plot_panel *plot_add_panel(plot_figure *figure, double height, plot_axis x, plot_axis y) {
    plot_panel **last = &figure->panels;
    while (*last)
        last = &(*last)->next;
    if ((*last = checked(figure, malloc(sizeof **last))))
        **last = (plot_panel){figure, height, {x}, {y}};
    return *last;
}

plot_series *plot_add_series(plot_panel *panel, plot_style style) {
    if (!panel)
        return NULL;
    plot_series **last = &panel->series;
    while (*last)
        last = &(*last)->next;
    if ((*last = checked(panel->figure, malloc(sizeof **last))))
        **last = (plot_series){panel->figure, style};
    return *last;
}

static plot_entry *append(plot_series *series, plot_point point) {
    if (series && series->count == series->room) {
        const size_t room = 2 * series->room + 16;
        plot_entry *entries = realloc(series->entries, room * sizeof *entries);
        if (!checked(series->figure, entries))
            return NULL;
        series->entries = entries;
        series->room = room;
    }
    if (!series)
        return NULL;
    series->entries[series->count] = (plot_entry){point};
    return &series->entries[series->count++];
}

static char *new_note(plot_figure *figure, const char *format, va_list arguments) {
    char note[LONGEST_NOTE];
    vsnprintf(note, sizeof note, format, arguments);
    return checked(figure, strdup(note));
}

void plot_put(plot_series *series, plot_point point) { append(series, point); }

void plot_put_noted(plot_series *series, plot_point point, const char *format, ...) {
    plot_entry *entry = append(series, point);
    va_list arguments;
    va_start(arguments, format);
    if (entry)
        entry->note = new_note(series->figure, format, arguments);
    va_end(arguments);
}

void plot_describe(plot_series *series, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (series) {
        free(series->note);
        series->note = new_note(series->figure, format, arguments);
    }
    va_end(arguments);
}

static int by_x(const void *left, const void *right) {
    const double a = ((const plot_entry *)left)->point.x, b = ((const plot_entry *)right)->point.x;
    return (a > b) - (a < b);
}

void plot_sort(plot_series *series) {
    if (series && series->count > 1)
        qsort(series->entries, series->count, sizeof *series->entries, by_x);
}

static bool is_within(const plot_axis *axis, double value) {
    return axis->low == axis->high || (axis->low <= value && value <= axis->high);
}

/* Points out of range are dropped at once, but for those that lead the line out of the panel. */
plot_series *plot_curve(plot_panel *panel, plot_style style, size_t count, const double *x,
                        const double *y) {
    plot_series *series = plot_add_series(panel, style);
    if (!series)
        return NULL;
    series->kind = PLOT_CURVE;
    const plot_axis *axis = &panel->x.axis;
    for (size_t i = 0; i < count; i++) {
        const double before = x[i ? i - 1 : 0], after = x[TP_MIN(i + 1, count - 1)];
        if (axis->low == axis->high ||
            (fmin(before, after) <= axis->high && fmax(before, after) >= axis->low))
            append(series, (plot_point){x[i], y[i]});
    }
    return series;
}

static void add_rule(plot_panel *panel, const char *name, plot_point point, bool at_x) {
    plot_series *series = plot_add_series(panel, (plot_style){name, PLOT_BLACK, PLOT_DASHED});
    if (append(series, point))
        series->kind = at_x ? PLOT_AT_X : PLOT_AT_Y;
}

void plot_mark_x(plot_panel *panel, const char *name, double x) {
    add_rule(panel, name, (plot_point){x, NAN}, true);
}

void plot_mark_y(plot_panel *panel, const char *name, double y) {
    add_rule(panel, name, (plot_point){NAN, y}, false);
}

void plot_set_map(plot_panel *panel, plot_map map) {
    if (panel && map.rows > 0 && map.columns > 0)
        panel->map = map;
}

typedef struct {
    double least, most;
} extent;

static void extend(extent *e, const plot_axis *axis, double value) {
    if (plot_can_show(axis, value))
        *e = (extent){fmin(e->least, value), fmax(e->most, value)};
}

static void settle_to_cells(plot_axis *axis, double first, double last, size_t count) {
    const double half = count > 1 && first != last ? fabs(last - first) / (count - 1.0) / 2 : 0.5;
    plot_settle(axis, fmin(first, last) - half, fmax(first, last) + half, 0);
}

static void settle_map(plot_panel *panel) {
    plot_map *map = &panel->map;
    extent values = {INFINITY, -INFINITY};
    for (size_t i = 0; i < map->rows * map->columns; i++)
        extend(&values, &map->value, map->values[i]);
    plot_settle(&map->value, values.least, values.most, 0);
    settle_to_cells(&panel->x.axis, map->x_first, map->x_last, map->columns);
    settle_to_cells(&panel->y.axis, map->y_first, map->y_last, map->rows);
}

static extent extent_across(const plot_panel *panel) {
    extent across = {INFINITY, -INFINITY};
    for (const plot_panel *p = panel->figure->panels; p; p = p->next)
        for (const plot_series *s = p->series; s; s = s->next)
            for (size_t i = 0; (p == panel || p->figure->shared_x) && i < s->count; i++)
                extend(&across, &panel->x.axis, s->entries[i].point.x);
    return across;
}

void plot_settle_panel(plot_panel *panel) {
    plot_axis *x = &panel->x.axis, *y = &panel->y.axis;
    const extent across = extent_across(panel);
    extent up = {INFINITY, -INFINITY};
    if (panel->map.values)
        settle_map(panel);
    for (const plot_series *s = panel->series; s; s = s->next)
        for (size_t i = 0; i < s->count; i++) {
            const plot_point p = s->entries[i].point;
            if (s->kind != PLOT_AT_Y && !is_within(x, p.x))
                continue;
            extend(&up, y, p.y);
            extend(&up, y, p.low != p.high ? p.low : NAN);
            extend(&up, y, p.low != p.high ? p.high : NAN);
        }
    plot_settle(x, across.least, across.most, 0.04);
    plot_settle(y, up.least, up.most, 0.06);
}

static void free_series(plot_series *series) {
    for (size_t i = 0; i < series->count; i++)
        free(series->entries[i].note);
    free(series->entries);
    free(series->note);
    free(series);
}

void plot_free(plot_figure *figure) {
    for (plot_panel *panel; (panel = figure->panels);) {
        for (plot_series *series; (series = panel->series);) {
            panel->series = series->next;
            free_series(series);
        }
        figure->panels = panel->next;
        free(panel);
    }
}
