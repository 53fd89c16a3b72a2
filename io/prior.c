/* The prior-knowledge table of pyAMARES: a column for each line, a row for each parameter. */
#include "io/input.h"
#include "io/prior_cell.h"
#include "io/table.h"
#include "io/words.h"

#include <string.h>

enum { SHIFT_ROW, DEGREES_ROW };

static const tp_prior_row ROWS[] = {
    [SHIFT_ROW] = {"chemicalshift chemicalshiftppm ppm",
                   TP_FREQUENCY,
                   {{"ppm", TP_TIMES_MHZ}, {"Hz", 0}}},
    [DEGREES_ROW] = {"phase phasedeg", TP_PHASE, {{"deg", TP_TIMES_PI | TP_OVER_180}, {"rad", 0}}},
    {"frequency frequencyhz", TP_FREQUENCY, {{"Hz", 0}}},
    {"linewidth linewidthhz",
     TP_DAMPING,
     {{"Hz", TP_TIMES_PI}, {"ppm", TP_TIMES_PI | TP_TIMES_MHZ}}},
    {"damping dampingpers", TP_DAMPING},
    {"amplitude", TP_AMPLITUDE},
    {"phaserad", TP_PHASE, {{"rad", 0}, {"deg", TP_TIMES_PI | TP_OVER_180}}},
    {"g", TP_PRIOR_G},
};

typedef enum { INITIAL, BOUNDS, NO_SECTION } section;

static const tp_prior_row *kind_of(const tp_row *row) {
    for (size_t i = 0; i < TP_LENGTH(ROWS); i++)
        if (tp_name_in(tp_cell(row, 0), ROWS[i].names))
            return &ROWS[i];
    return NULL;
}

static section section_of(const tp_row *row) {
    if (tp_name_in(tp_cell(row, 0), "initialvalues initialvalue"))
        return INITIAL;
    return tp_name_in(tp_cell(row, 0), "bounds") ? BOUNDS : NO_SECTION;
}

typedef struct {
    const tp_row *names, *rows[NO_SECTION][TP_PRIOR_PARAMETERS];
} layout;

static tp_status place_row(tp_context *ctx, const tp_row *row, section *current, layout *found) {
    if (section_of(row) != NO_SECTION) {
        *current = section_of(row);
        return row->count == 1 ? TP_OK
                               : TP_FAIL(ctx, TP_INVALID, "a heading's row must be empty after it");
    }
    const tp_prior_row *kind = kind_of(row);
    if (!kind)
        return TP_FAIL(ctx, TP_INVALID,
                       "'%.40s' is not a row of a prior table: amplitude, chemicalshift or "
                       "frequency_hz, linewidth or damping_per_s, phase or phase_rad, g",
                       tp_cell(row, 0));
    if (found->rows[*current][kind->parameter])
        return TP_FAIL(ctx, TP_INVALID, "a second row for the %s%s", tp_prior_word(kind->parameter),
                       *current == INITIAL ? "; is the row 'Bounds' missing?" : "");
    if (row->count > found->names->count)
        return TP_FAIL(ctx, TP_INVALID,
                       "%zu cells for %zu lines; a cell that holds a comma needs quotes",
                       row->count - 1, found->names->count - 1);
    found->rows[*current][kind->parameter] = row;
    return TP_OK;
}

/* The names are in the row Index, or just above the first heading or parameter. Anything above them
 * is a title. */
static tp_status find_layout(tp_context *ctx, const tp_table *table, layout *found) {
    size_t first = 0;
    while (first < table->count && !kind_of(&table->rows[first]) &&
           section_of(&table->rows[first]) == NO_SECTION)
        if (tp_name_in(tp_cell(&table->rows[first++], 0), "index"))
            break;
    if (first == 0 || first == table->count)
        return TP_FAIL(ctx, TP_INVALID,
                       "this is not a prior table, which has a row 'Index' with the names of the "
                       "lines, then 'Initial Values' and a row for each parameter");
    *found = (layout){.names = &table->rows[first - 1]};
    section current = INITIAL;
    for (const tp_row *row = table->rows + first; row < table->rows + table->count; row++)
        TP_TRY(tp_in_line(ctx, row->line, place_row(ctx, row, &current, found)));
    const tp_row *start = found->rows[INITIAL][TP_FREQUENCY];
    const tp_row *bounds = found->rows[BOUNDS][TP_FREQUENCY];
    if (!start)
        return TP_FAIL(ctx, TP_INVALID, "the table has no initial chemicalshift or frequency_hz");
    if (bounds && kind_of(bounds) != kind_of(start))
        return TP_FAIL(ctx, TP_INVALID, "the table mixes rows chemicalshift and frequency_hz");
    return TP_OK;
}

static tp_status read_names(tp_context *ctx, const tp_row *row, tp_prior *prior) {
    for (size_t k = 0; k < prior->count; k++) {
        const char *name = tp_cell(row, k + 1);
        size_t stem = strlen(name);
        if (stem == 0)
            return TP_FAIL(ctx, TP_INVALID, "column %zu has no name", k + 2);
        for (size_t j = 0; j < k; j++)
            if (strcmp(name, tp_cell(row, j + 1)) == 0)
                return TP_FAIL(ctx, TP_INVALID, "two lines are named '%.40s'", name);
        TP_TRY(tp_prior_keep(ctx, prior, name, stem, &prior->names[k]));
        while (stem > 0 && tp_is_digit(name[stem - 1]))
            stem--;
        TP_TRY(tp_prior_keep(ctx, prior, name, stem ? stem : strlen(name), &prior->multiplets[k]));
    }
    return TP_OK;
}

static tp_status read_row(tp_prior_reader *reader, const tp_row *row, section part) {
    tp_context *ctx = reader->ctx;
    reader->row = kind_of(row);
    /* pyAMARES has ppm = centre + f/MHz, so it describes the conjugate of our signal. */
    reader->mirrored = reader->prior->in_ppm &&
                       (reader->row == &ROWS[SHIFT_ROW] || reader->row == &ROWS[DEGREES_ROW]);
    for (size_t k = 0; k + 1 < row->count; k++) {
        char *cell = row->cells[k + 1];
        const size_t index = TP_PRIOR_PARAMETERS * k + reader->row->parameter;
        const tp_status status = !*cell            ? TP_OK
                                 : part == INITIAL ? tp_prior_read_initial(reader, cell, index)
                                                   : tp_prior_read_bounds(reader, cell, index);
        if (status != TP_OK)
            return TP_FAIL(ctx, status, "the %s of %.40s: %s", TP_PRIOR_NAMED(reader->prior, index),
                           tp_context_error(ctx));
    }
    return TP_OK;
}

static bool has_value(const tp_prior *prior, size_t index) {
    return prior->entries[index].parent != index || prior->entries[index].constant.count > 0;
}

/* Every line needs a frequency, and is a Lorentzian unless the table says otherwise. */
static tp_status complete_line(tp_context *ctx, tp_prior *prior, size_t line) {
    const size_t first = TP_PRIOR_PARAMETERS * line;
    if (!has_value(prior, first + TP_FREQUENCY))
        return TP_FAIL(ctx, TP_INVALID, "%.40s has no initial %s", prior->names[line],
                       prior->in_ppm ? "chemicalshift" : "frequency_hz");
    tp_prior_entry *g = &prior->entries[first + TP_PRIOR_G];
    if (!has_value(prior, first + TP_PRIOR_G)) {
        g->constant = (tp_prior_sum){1, {{"0"}}};
        g->fixed = !g->lower.count && !g->upper.count;
    }
    return TP_OK;
}

static tp_status fill(tp_context *ctx, const layout *found, char separator, tp_prior *prior) {
    tp_prior_reader reader = {ctx, prior, .decimal_commas = separator != ','};
    prior->needs_mhz = prior->in_ppm =
        kind_of(found->rows[INITIAL][TP_FREQUENCY]) == &ROWS[SHIFT_ROW];
    TP_TRY(tp_in_line(ctx, found->names->line, read_names(ctx, found->names, prior)));
    for (section part = INITIAL; part < NO_SECTION; part++)
        for (size_t p = 0; p < TP_PRIOR_PARAMETERS; p++) {
            const tp_row *row = found->rows[part][p];
            if (row)
                TP_TRY(tp_in_line(ctx, row->line, read_row(&reader, row, part)));
        }
    if (reader.numbers.saw_comma && !reader.numbers.comma_is_certain)
        return TP_FAIL(ctx, TP_INVALID,
                       "the commas in the numbers may be decimal marks or separate thousands: "
                       "write decimal points and no thousands separators");
    for (size_t k = 0; k < prior->count; k++)
        TP_TRY(complete_line(ctx, prior, k));
    return tp_prior_sort(ctx, prior);
}

tp_status tp_prior_parse(tp_context *ctx, const char *text, tp_prior **prior) {
    TP_SCOPE(ctx);
    *prior = NULL;
    const size_t length = strlen(text);
    TP_TRY(tp_check_size(ctx, "the prior table", (double)length, TP_MAX_HEADER_BYTES));
    TP_NEW(ctx, char, copy, length + 1);
    memcpy(copy, text, length + 1);
    tp_table table;
    layout found;
    tp_prior *made;
    TP_TRY(tp_table_split(ctx, copy, 0, &table));
    TP_TRY(find_layout(ctx, &table, &found));
    TP_TRY(tp_prior_new(ctx, found.names->count - 1, &made));
    tp_status status = tp_prior_keep(ctx, made, text, length, &made->text);
    if (status == TP_OK)
        status = fill(ctx, &found, table.separator, made);
    if (status == TP_OK)
        *prior = made;
    else
        tp_prior_free(made);
    return status;
}

tp_status tp_prior_read(tp_context *ctx, const char *path, tp_prior **prior) {
    TP_SCOPE(ctx);
    char *text;
    *prior = NULL;
    TP_TRY(tp_read_header_text(ctx, path, &text));
    return tp_in_file(ctx, path, tp_prior_parse(ctx, text, prior));
}
