#include "cli/report/sweep.h"

#include "io/json.h"

#include <math.h>

enum { MOST_SERIES = 21, NAME_SIZE = 200, DOUBLE_BITS = 53, WHOLE_FIT = 0 };
#define MEAN_OF_LINES SIZE_MAX

/* Groups that differ only along the axis. */
typedef struct {
    const tp_group *group; /* the first */
    char name[NAME_SIZE];
} family;

typedef struct {
    const report_experiment *e;
    const report_chart *chart;
    const tp_axis *over; /* NULL if nothing is swept: x is then the line, or else the method */
    plot_axis x;
    family families[MOST_SERIES];
    size_t family_count, left_out;
} layout;

static const tp_experiment *plan_of(const layout *l) { return l->e->groups->experiment; }

static size_t step_of(const tp_axis *axis, size_t cell) {
    return cell / axis->stride % axis->count;
}

static bool is_double(const tp_axis *axis, size_t step) {
    return axis->kind == TP_AXIS_BITS && strcmp(axis->values[step], "double") == 0;
}

static double number_of(const tp_axis *axis, size_t step) {
    double value;
    if (is_double(axis, step))
        return DOUBLE_BITS;
    return tp_decimal_parse(axis->values[step], &value) ? value : NAN;
}

static const tp_axis *choose_axis(const tp_experiment *plan, const char *preferred) {
    const tp_axis *chosen = NULL;
    for (const tp_axis *axis = plan->axes; axis < plan->axes + plan->axis_count; axis++) {
        if (axis->count > 1 && preferred && strcmp(axis->name, preferred) == 0)
            return axis;
        if (axis->count > (chosen ? chosen->count : 1))
            chosen = axis;
    }
    return chosen;
}

/* Words, and numbers that need a logarithmic axis but include 0, get a place each. */
static plot_axis axis_over(const tp_axis *axis) {
    static const char *const labels[TP_AXIS_OPTION + 1] = {
        [TP_AXIS_SIGMA] = "Noise \u03c3",
        [TP_AXIS_POINTS] = "Points",
        [TP_AXIS_BITS] = "Working precision (bits)",
        [TP_AXIS_SEPARATION_HZ] = "Separation (Hz)",
        [TP_AXIS_SEPARATION_PPM] = "Separation (ppm)"};
    plot_axis x = {labels[axis->kind] ? labels[axis->kind] : axis->name, .whole = true};
    double least = INFINITY, most = 0;
    bool positive = true, words = false;
    for (size_t step = 0; step < axis->count; step++) {
        const double value = number_of(axis, step);
        words |= isnan(value);
        positive &= value > 0;
        x.whole &= value == floor(value);
        least = value > 0 ? fmin(least, value) : least;
        most = fmax(most, value);
    }
    x.log = most >= (axis->kind == TP_AXIS_SIGMA ? 3 : 30) * least && axis->kind != TP_AXIS_BITS;
    if (words || (x.log && !positive))
        return (plot_axis){x.label, .names = axis->values, .name_count = axis->count};
    return x;
}

static tp_status choose_x(tp_context *ctx, layout *l) {
    const tp_experiment *plan = plan_of(l);
    if ((l->over = choose_axis(plan, l->chart->over))) {
        l->x = axis_over(l->over);
    } else if (l->chart->of_lines) {
        l->x = (plot_axis){"Line", .whole = true};
    } else {
        TP_NEW(ctx, const char *, names, plan->contender_count);
        for (size_t c = 0; c < plan->contender_count; c++)
            names[c] = plan->contenders[c].label;
        l->x = (plot_axis){"Method", .names = names, .name_count = plan->contender_count};
    }
    return TP_OK;
}

static size_t first_cell(const layout *l, size_t cell) {
    return l->over ? cell - step_of(l->over, cell) * l->over->stride : cell;
}

/* The method is left out of a name that does not need it. */
static void name_family(const layout *l, family *f) {
    const tp_experiment *plan = plan_of(l);
    const bool others = l->over && plan->cell_count > l->over->count;
    if (!others || plan->contender_count > 1)
        snprintf(f->name, NAME_SIZE, "%s", f->group->contender->label);
    for (const tp_axis *axis = plan->axes; axis < plan->axes + plan->axis_count; axis++) {
        const size_t used = strlen(f->name);
        if (axis != l->over && axis->count > 1)
            snprintf(f->name + used, NAME_SIZE - used, "%s%s %s", used ? ", " : "", axis->name,
                     tp_axis_value(axis, f->group->cell));
    }
}

static void find_families(layout *l) {
    for (const tp_group *group = l->e->groups; group < l->e->groups + l->e->count; group++) {
        if (first_cell(l, group->cell) != group->cell)
            continue;
        if (l->family_count == MOST_SERIES) {
            l->left_out++;
            continue;
        }
        l->families[l->family_count].group = group;
        name_family(l, &l->families[l->family_count++]);
    }
}

static size_t line_of(const json_t *row) {
    const json_t *line = json_object_get(row, "line");
    return json_is_string(line) ? MEAN_OF_LINES : (size_t)json_integer_value(line);
}

static double x_of(const layout *l, const tp_group *group, size_t line) {
    if (!l->over)
        return l->chart->of_lines ? line : (size_t)(group->contender - plan_of(l)->contenders);
    const size_t step = step_of(l->over, group->cell);
    return l->x.names ? step : number_of(l->over, step);
}

/* Series that share places, such as lines, stand a little apart. */
static double offset_of(const layout *l, const family *f) {
    const bool places = l->over ? l->x.names != NULL : l->chart->of_lines;
    return places ? 0.5 * ((f - l->families + 0.5) / l->family_count - 0.5) : 0;
}

static bool is_wanted(const layout *l, const json_t *row, const char *subject, const char *name) {
    if (strcmp(tp_json_string(row, "statistic"), name) != 0 ||
        strcmp(tp_json_string(row, "subject"), subject) != 0)
        return false;
    if (!l->chart->of_lines)
        return line_of(row) == WHOLE_FIT;
    return (line_of(row) == MEAN_OF_LINES) == (l->over != NULL);
}

static void put_row(const layout *l, plot_series *series, const family *f, const tp_group *group,
                    const json_t *row) {
    const plot_point point = {x_of(l, group, line_of(row)) + offset_of(l, f),
                              tp_json_value(json_object_get(row, "value")),
                              tp_json_value(json_object_get(row, "low")),
                              tp_json_value(json_object_get(row, "high"))};
    char place[NAME_SIZE] = "";
    if (l->over)
        snprintf(place, sizeof place, ", %s %s", l->over->name,
                 tp_axis_value(l->over, group->cell));
    else if (l->chart->of_lines)
        snprintf(place, sizeof place, ", line %zu", line_of(row));
    plot_put_noted(series, point, "%s%s\n%s %.6g\n95%% interval %.4g to %.4g, n = %.0f", f->name,
                   place, tp_json_string(row, "statistic"), point.y, point.low, point.high,
                   tp_json_value(json_object_get(row, "n")));
}

/* Double precision is no point of the line over bits, since it is another program. */
static void draw_family(const layout *l, plot_panel *panel, const family *f, plot_style style,
                        const char *subject, const char *name) {
    plot_series *series = plot_add_series(panel, style), *fast = NULL;
    for (size_t g = 0; g < l->e->count; g++) {
        const tp_group *group = &l->e->groups[g];
        if (group->contender != f->group->contender || first_cell(l, group->cell) != f->group->cell)
            continue;
        const bool apart = l->over && is_double(l->over, step_of(l->over, group->cell));
        if (apart && style.mark)
            fast = plot_add_series(panel, (plot_style){NULL, style.colour, .mark = PLOT_RING});
        bool found = false;
        for (size_t i = l->e->first[g]; i < l->e->first[g + 1]; i++)
            if (is_wanted(l, json_array_get(l->e->rows, i), subject, name)) {
                put_row(l, apart ? fast : series, f, group, json_array_get(l->e->rows, i));
                found = true;
            }
        if (!found && !apart)
            plot_put(series, (plot_point){x_of(l, group, 0), NAN});
    }
    if (l->over)
        plot_sort(series);
}

static bool has(const layout *l, const report_statistic *s) {
    for (size_t i = l->e->first[0]; s->statistic && i < l->e->first[l->e->count]; i++) {
        const json_t *row = json_array_get(l->e->rows, i);
        if (is_wanted(l, row, s->subject, s->statistic) &&
            (!s->axis.log || tp_json_value(json_object_get(row, "value")) > 0))
            return true;
    }
    return false;
}

static bool has_double(const layout *l) {
    for (size_t step = 0; l->over && step < l->over->count; step++)
        if (is_double(l->over, step))
            return true;
    return false;
}

static void draw_panel(const layout *l, plot_panel *panel, const report_statistic *s) {
    const bool joined = l->over && !l->x.names;
    if (l->chart->level_name)
        plot_mark_y(panel, l->chart->level_name, l->chart->level);
    for (size_t i = 0; s->beside && i < l->family_count; i++)
        draw_family(l, panel, &l->families[i],
                    (plot_style){s->beside_name, PLOT_BLACK, joined ? PLOT_DASHED : PLOT_NO_LINE,
                                 PLOT_CROSS, joined},
                    s->subject, s->beside);
    for (size_t i = 0; i < l->family_count; i++)
        draw_family(l, panel, &l->families[i],
                    plot_nth_style(l->families[i].name, i, joined ? PLOT_SOLID : PLOT_NO_LINE),
                    s->subject, s->statistic);
}

tp_status report_sweep(FILE *page, tp_context *ctx, const report_experiment *experiment,
                       const report_chart *chart) {
    TP_SCOPE(ctx);
    layout l = {experiment, chart};
    TP_TRY(choose_x(ctx, &l));
    find_families(&l);
    const report_statistic *present[TP_PARAMETERS];
    size_t count = 0;
    for (size_t p = 0; p < TP_PARAMETERS; p++)
        if (has(&l, &chart->panels[p]))
            present[count++] = &chart->panels[p];
    PLOT_FIGURE(figure, chart->title);
    figure.shared_x = true;
    for (size_t p = 0; p < count; p++) {
        plot_axis x = l.x;
        x.label = p + 1 < count ? NULL : x.label;
        draw_panel(&l, plot_add_panel(&figure, count > 2 ? 150 : 200, x, present[p]->axis),
                   present[p]);
    }
    char left_out[96] = "";
    if (l.left_out > 0)
        snprintf(left_out, sizeof left_out, " %zu more series are in summary.csv.", l.left_out);
    if (count > 0)
        plot_write(page, &figure, "%s%s%s%s", chart->caption,
                   has_double(&l) ? " Rings at 53 bits are the fast branch." : "",
                   chart->of_lines && l.over ? " Means over the lines." : "", left_out);
    return TP_OK;
}
