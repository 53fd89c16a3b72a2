#include "cli/study.h"

#include "cli/table.h"
#include "io/words.h"

/* Rows of a summary that are shown, where it has them. */
typedef struct {
    const char *heading, *line, *subject, *statistic;
} column;

static const column SHOWN[] = {
    {"success", "", "", "success"},
    {"lines", "", "", "lines"},
    {"precision", "", "verdict", "precision"},
    {"recall", "", "verdict", "recall"},
    {"spurious", "", "spurious_poles", "count"},
    {"inside", "", "spurious_poles", "inside_circle"},
    {"mse/bound f", "mean", "frequency_hz", "mse_over_bound"},
    {"mse/bound a", "mean", "amplitude", "mse_over_bound"},
    {"true digits", "", "complex_amplitude", "true_digits"},
    {"digits lost", "", "", "digits_lost"},
    {"least height", "", "surface", "relative_height"},
    {"worst error", "", "surface", "relative_error"},
    {"most rows", "", "surface", "half_height_rows"},
    {"CPU seconds", "", "", "cpu_seconds"},
};

/* The first two of those count lines, of which a surface has none. */
enum { LINE_COUNTS = 2, MOST_WATCHES = 5 };

static bool is_shown(const json_t *row, const column *c) {
    return !json_is_number(json_object_get(row, "line")) &&
           strcmp(tp_json_string(row, "line"), c->line) == 0 &&
           strcmp(tp_json_string(row, "subject"), c->subject) == 0 &&
           strcmp(tp_json_string(row, "statistic"), c->statistic) == 0;
}

/* The rows of each group start with "answered". */
static size_t end_of_group(const json_t *rows, size_t first) {
    size_t end = first + 1;
    while (end < json_array_size(rows) &&
           strcmp(tp_json_string(json_array_get(rows, end), "statistic"), "answered") != 0)
        end++;
    return end;
}

static const json_t *find_row(const json_t *rows, size_t first, size_t end, const column *c) {
    for (size_t i = first; i < end; i++)
        if (is_shown(json_array_get(rows, i), c))
            return json_array_get(rows, i);
    return NULL;
}

static void start_row(cli_table *table, const tp_group *group, bool header) {
    const tp_experiment *experiment = group->experiment;
    cli_table_row(table);
    cli_table_cell(table, "%s", header ? "method" : group->contender->label);
    for (const tp_axis *axis = experiment->axes; axis < experiment->axes + experiment->axis_count;
         axis++)
        if (axis->count > 1 || axis->kind == TP_AXIS_SIGMA)
            cli_table_cell(table, "%s", header ? axis->name : tp_axis_value(axis, group->cell));
}

static size_t list_columns(const tp_experiment *experiment, column *columns) {
    bool finds_lines = false;
    for (size_t m = 0; m < experiment->contender_count; m++)
        finds_lines |= !tp_makes_surface(&experiment->contenders[m]);
    size_t count = 0;
    for (size_t s = finds_lines ? 0 : LINE_COUNTS; s < TP_LENGTH(SHOWN); s++)
        columns[count++] = SHOWN[s];
    for (size_t i = 0; i < TP_MIN(experiment->watch_count, MOST_WATCHES); i++) {
        const char *name = experiment->watches[i].name;
        columns[count++] = (column){name + (tp_starts_with(name, "merit.") ? strlen("merit.") : 0),
                                    "", name, "mean"};
    }
    return count;
}

/* Returns the row after the last of these groups'. */
static size_t print_experiment(const tp_group *groups, size_t count, const json_t *rows,
                               size_t first) {
    size_t end = first;
    for (size_t g = 0; g < count; g++)
        end = end_of_group(rows, end);
    CLI_TABLE(table);
    column columns[TP_LENGTH(SHOWN) + MOST_WATCHES];
    const size_t wanted = list_columns(groups->experiment, columns);
    size_t present = 0;
    for (size_t c = 0; c < wanted; c++)
        if (find_row(rows, first, end, &columns[c]))
            columns[present++] = columns[c];
    start_row(&table, groups, true);
    for (size_t c = 0; c < present; c++)
        cli_table_cell(&table, "%s", columns[c].heading);
    for (size_t g = 0; g < count; g++, first = end) {
        end = end_of_group(rows, first);
        start_row(&table, &groups[g], false);
        for (size_t c = 0; c < present; c++) {
            const json_t *row = find_row(rows, first, end, &columns[c]);
            cli_table_number(&table, tp_json_value(json_object_get(row, "value")), 3);
        }
    }
    cli_table_print(stdout, &table);
    return end;
}

static bool has_mean(const json_t *rows, const char *experiment, const char *subject) {
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        if (strcmp(tp_json_string(row, "subject"), subject) == 0 &&
            strcmp(tp_json_string(row, "statistic"), "mean") == 0 &&
            strcmp(tp_json_string(row, "experiment"), experiment) == 0)
            return true;
    }
    return false;
}

void cli_warn_of_study(const tp_plan *plan, const json_t *rows) {
    size_t short_of_answers = 0;
    for (size_t g = 0, row = 0; g < plan->group_count; g++, row = end_of_group(rows, row)) {
        const tp_experiment *experiment = plan->groups[g].experiment;
        short_of_answers += tp_json_value(json_object_get(json_array_get(rows, row), "value")) < 1;
        const bool first = g == 0 || experiment != plan->groups[g - 1].experiment;
        for (size_t i = 0; first && i < experiment->watch_count; i++)
            if (!has_mean(rows, experiment->name, experiment->watches[i].name))
                cli_message("warning: no result of experiment %s had the watched number %s",
                            experiment->name, experiment->watches[i].name);
    }
    if (short_of_answers > 0)
        cli_message("warning: in %zu of %zu cells and methods some trials had no answer, which "
                    "counts as no success: see the rows 'answered'",
                    short_of_answers, plan->group_count);
}

void cli_print_study(const tp_plan *plan, const json_t *rows) {
    if (*plan->title)
        printf("%s\n\n", plan->title);
    for (size_t g = 0, row = 0; g < plan->group_count;) {
        const tp_experiment *experiment = plan->groups[g].experiment;
        const size_t count = experiment->cell_count * experiment->contender_count;
        if (count < plan->group_count)
            printf("Experiment %s\n", experiment->name);
        row = print_experiment(plan->groups + g, count, rows, row);
        putchar('\n');
        g += count;
    }
}
