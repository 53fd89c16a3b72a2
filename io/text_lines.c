/* A table of lines in text. */
#include "io/input.h"
#include "io/numeric_table.h"
#include "io/words.h"

#include <stdint.h>
#include <truepole/io.h>

enum { GENUINE = TP_PARAMETERS, ROLES };
#define ABSENT SIZE_MAX

static const char *const NAMES[ROLES] = {"frequencyhz", "dampingpers damping1s", "amplitude",
                                         "phaserad", "genuine"};

/* Columns that say the same in other terms. Converting them would round the decimals. */
static const struct {
    const char *names, *advice;
} SUBSTITUTES[TP_PARAMETERS] = {
    {"ppm", " (it is (centre - ppm) times the frequency in MHz)"},
    {"linewidthhz linewidth", " (it is pi times linewidth_hz)"},
    {"", ""},
    {"phasedeg phasedegrees", " (it is in radians)"},
};

static size_t find_column(const tp_row *header, size_t from, const char *names) {
    for (size_t k = from; k < header->count; k++)
        if (tp_name_in(header->cells[k], names))
            return k;
    return ABSENT;
}

static size_t count_parameters(const tp_row *row) {
    size_t count = 0;
    for (size_t role = 0; role < TP_PARAMETERS; role++)
        count += find_column(row, 0, NAMES[role]) != ABSENT;
    return count;
}

/* The first row that names the most parameters; or a comment, as numpy.savetxt writes it. */
static tp_status find_header(tp_context *ctx, const tp_table *table, tp_row *header) {
    size_t best = 0;
    for (size_t i = 0; i < table->count + table->comment_count && best < TP_PARAMETERS; i++) {
        tp_row row;
        if (i < table->count)
            row = table->rows[i];
        else
            TP_TRY(tp_comment_names(ctx, &table->comments[i - table->count], &row));
        const size_t count = count_parameters(&row);
        if (count > best)
            best = count, *header = row;
    }
    if (best == 0)
        return TP_FAIL(ctx, TP_INVALID,
                       "a table of lines needs a header that names the columns frequency_hz, "
                       "damping_per_s, amplitude and phase_rad");
    return TP_OK;
}

static tp_status find_columns(tp_context *ctx, const tp_row *header, size_t columns[ROLES]) {
    for (size_t role = 0; role < ROLES; role++) {
        const char *key = role == GENUINE ? "genuine" : tp_parameter_key(role);
        columns[role] = find_column(header, 0, NAMES[role]);
        if (columns[role] == ABSENT && role != GENUINE) {
            const bool other = find_column(header, 0, SUBSTITUTES[role].names) != ABSENT;
            return TP_FAIL(ctx, TP_INVALID, "the header has no column %s%s", key,
                           other ? SUBSTITUTES[role].advice : "");
        }
        if (columns[role] != ABSENT &&
            find_column(header, columns[role] + 1, NAMES[role]) != ABSENT)
            return TP_FAIL(ctx, TP_INVALID, "the header has the column %s twice", key);
    }
    return TP_OK;
}

static tp_status is_genuine(tp_context *ctx, const char *cell, bool *genuine) {
    *genuine = !*cell || tp_name_in(cell, "true yes y t 1 wahr vrai verdadero");
    if (*genuine || tp_name_in(cell, "false no n f 0 falsch faux falso"))
        return TP_OK;
    return TP_FAIL(ctx, TP_INVALID, "genuine must be true or false, not '%.40s'", cell);
}

typedef struct {
    size_t columns[ROLES];
    size_t *rows; /* those to take, by their place in the table */
    size_t count, skipped;
} selection;

static tp_status select_rows(tp_context *ctx, const tp_table *table, selection *chosen) {
    tp_row header = {0};
    TP_TRY(find_header(ctx, table, &header));
    TP_TRY(tp_in_line(ctx, header.line, find_columns(ctx, &header, chosen->columns)));
    TP_SCRATCH(ctx, chosen->rows, table->count);
    for (size_t i = 0; i < table->count; i++) {
        const tp_row *row = &table->rows[i];
        if (row->line <= header.line)
            continue;
        if (row->count > header.count)
            return TP_FAIL(ctx, TP_INVALID, "line %zu: it has %zu cells, but the header has %zu",
                           row->line, row->count, header.count);
        bool genuine;
        TP_TRY(tp_in_line(ctx, row->line,
                          is_genuine(ctx, tp_cell(row, chosen->columns[GENUINE]), &genuine)));
        if (genuine)
            chosen->rows[chosen->count++] = i;
        else
            chosen->skipped++;
    }
    if (chosen->count + chosen->skipped == 0)
        return TP_FAIL(ctx, TP_INVALID, "line %zu: no rows follow the header", header.line);
    return TP_OK;
}

static tp_status parse(tp_context *ctx, const tp_table *table, tp_lines **lines, size_t *skipped) {
    selection chosen = {0};
    TP_TRY(select_rows(ctx, table, &chosen));
    TP_TRY(tp_lines_new(ctx, chosen.count, NULL, 0, lines));
    TP_TRY(tp_read_settings(ctx, table, tp_lines_acquisition(*lines)));
    tp_number_reader reader = {0};
    for (size_t i = 0; i < chosen.count; i++)
        for (tp_parameter parameter = 0; parameter < TP_PARAMETERS; parameter++) {
            const tp_row *row = &table->rows[chosen.rows[i]];
            TP_TRY(tp_read_cell(ctx, &reader, row, chosen.columns[parameter], true));
            TP_TRY(tp_lines_set_decimal(ctx, *lines, i, parameter, reader.re));
        }
    if (skipped)
        *skipped = chosen.skipped;
    return tp_check_commas(ctx, table, &reader);
}

tp_status tp_lines_read(tp_context *ctx, const char *path, tp_lines **lines, size_t *skipped) {
    TP_SCOPE(ctx);
    *lines = NULL;
    tp_table table;
    TP_TRY(tp_table_read(ctx, path, &table));
    const tp_status status = parse(ctx, &table, lines, skipped);
    if (status != TP_OK) {
        tp_lines_free(*lines);
        *lines = NULL;
    }
    return tp_in_file(ctx, path, status);
}
