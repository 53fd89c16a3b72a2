#include "io/text_columns.h"

#include "io/time_column.h"
#include "io/words.h"

#include <stdlib.h>
#include <string.h>

/* A shorter even ramp in the first of two unnamed columns is taken for a real part. */
enum { SHORTEST_TIME_COLUMN = 8, MOST_UNNAMED_COLUMNS = 4 };

typedef enum { REAL, IMAGINARY, VALUE, INDEX, SECONDS, MILLISECONDS, MICROSECONDS, OTHER } role;

static role role_of(const char *name) {
    static const char *const NAMES[OTHER] = {
        [REAL] = "re real realpart sigreal fidreal fidre realfid refid signalreal realsignal",
        [IMAGINARY] = ("im imag imaginary imagpart imaginarypart sigimag fidimag fidim imagfid "
                       "imfid signalimag imagsignal"),
        [VALUE] = "fid signal value values data complex amplitude intensity",
        [INDEX] = "index idx n no nr point sample samplenumber row unnamed0",
        [SECONDS] = "t ts tsec time times timesec timeseconds seconds",
        [MILLISECONDS] = "tms timems timemsec timemilliseconds ms",
        [MICROSECONDS] = "tus timeus timeusec timemicroseconds us",
    };
    /* "Real (a.u.)" and "re_2" are real parts too, but "time (min)" is not in seconds. */
    char stem[32];
    snprintf(stem, sizeof stem, "%.*s", (int)strcspn(name, "([0123456789"), name);
    role found = REAL;
    while (found < OTHER && !tp_name_in(name, NAMES[found]) &&
           !(found <= VALUE && tp_name_in(stem, NAMES[found])))
        found++;
    return found;
}

static size_t count_role(const tp_row *names, role wanted) {
    size_t count = 0;
    for (size_t k = 0; k < names->count; k++)
        count += role_of(names->cells[k]) == wanted;
    return count;
}

static bool names_both_parts(const tp_row *row) {
    return !tp_resembles_number(row->cells[row->count - 1]) && count_role(row, REAL) > 0 &&
           count_role(row, IMAGINARY) > 0;
}

/* Under a header that names "re" and "im", everything is data, whatever it looks like. */
static tp_status find_rows(tp_context *ctx, const tp_table *table, tp_body *body) {
    enum { MOST_TITLES = 200 };
    for (size_t i = 0; i < TP_MIN(table->count, MOST_TITLES); i++) {
        const tp_row *row = &table->rows[i];
        if (i + 1 < table->count && names_both_parts(row) && !names_both_parts(row + 1) &&
            (count_role(row, OTHER) == 0 ||
             (row->count == row[1].count && table->separator != ' ')))
            return tp_body_from(ctx, table, i + 1, row, body);
    }
    return tp_find_body(ctx, table, body);
}

/* The header row if it has a known name; else the last comment above the numbers that has only
 * such names. */
static tp_status find_names(tp_context *ctx, const tp_table *table, const tp_body *body,
                            tp_row *names) {
    if (body->header && count_role(body->header, OTHER) < body->header->count) {
        *names = *body->header;
        return TP_OK;
    }
    for (size_t i = table->comment_count; i-- > 0;) {
        if (table->comments[i].line > body->rows[0].line)
            continue;
        TP_TRY(tp_comment_names(ctx, &table->comments[i], names));
        if (names->count == body->width && count_role(names, OTHER) == 0)
            return TP_OK;
    }
    *names = (tp_row){0};
    return TP_OK;
}

static void add_signal(tp_columns *columns, size_t re, size_t im) {
    columns->re[columns->signals] = re;
    columns->im[columns->signals++] = im;
}

static tp_status assign_clock(tp_context *ctx, const tp_row *names, tp_columns *columns) {
    for (size_t k = 0; k < names->count; k++) {
        const char *name = names->cells[k];
        const role found = role_of(name);
        if (found == INDEX)
            columns->index = k;
        if (found >= SECONDS && found <= MICROSECONDS && columns->time == TP_NO_COLUMN) {
            columns->time = k;
            columns->time_power = -3 * (int)(found - SECONDS);
        }
        if (found == OTHER && tp_starts_with(name, "time") && !tp_name_in(name, "timestamp"))
            return TP_FAIL(ctx, TP_INVALID, "the unit of '%.40s' is not s, ms or us", name);
        if (tp_name_in(name, "ppm hz frequency frequencyhz freq freqhz chemicalshift"))
            return TP_FAIL(ctx, TP_INVALID,
                           "the column '%.40s' belongs to a spectrum or a table of lines, but a "
                           "signal in time is needed",
                           name);
    }
    return TP_OK;
}

static tp_status assign_parts(tp_context *ctx, const tp_row *names, tp_columns *columns) {
    const size_t reals = count_role(names, REAL), imaginaries = count_role(names, IMAGINARY);
    if (imaginaries > 0 && imaginaries != reals)
        return TP_FAIL(ctx, TP_INVALID, "the header names %zu real and %zu imaginary parts", reals,
                       imaginaries);
    for (size_t k = 0; k < names->count; k++)
        if (role_of(names->cells[k]) == REAL)
            add_signal(columns, k, TP_NO_COLUMN);
    for (size_t k = 0, signal = 0; k < names->count; k++)
        if (role_of(names->cells[k]) == IMAGINARY)
            columns->im[signal++] = k;
    return TP_OK;
}

static bool is_complex_column(const tp_body *body, size_t column) {
    for (size_t i = 0; i < body->count; i++) {
        const char *cell = tp_cell(&body->rows[i], column);
        if (tp_is_written_complex(cell) && tp_is_digit(cell[strspn(cell, "(+-., ")]))
            return true;
    }
    return false;
}

static bool is_zero_column(const tp_body *body, size_t column) {
    for (size_t i = 0; i < body->count; i++)
        if (strpbrk(tp_cell(&body->rows[i], column), "123456789"))
            return false;
    return true;
}

/* Takes an unnamed column for sample numbers if it counts, otherwise for seconds. */
static tp_status assign_leading(tp_context *ctx, const tp_body *body, size_t column,
                                tp_dataset *dataset, tp_columns *columns) {
    tp_spacing spacing;
    TP_TRY(tp_measure_spacing(ctx, body, column, &spacing));
    const bool counts = spacing.counts && columns->index == TP_NO_COLUMN;
    if (!counts && columns->time != TP_NO_COLUMN)
        return TP_FAIL(ctx, TP_INVALID,
                       "line %zu: column %zu is neither times nor sample numbers; name the "
                       "columns in a header, such as time,re,im",
                       body->rows[0].line, column + 1);
    *(counts ? &columns->index : &columns->time) = column;
    tp_dataset_add_note(dataset, "column %zu was taken for %s", column + 1,
                        counts ? "sample numbers" : "times in seconds");
    return TP_OK;
}

/* Two unnamed real columns are re and im, unless the first is plainly a clock. */
static tp_status starts_with_clock(tp_context *ctx, const tp_body *body, const size_t *left,
                                   tp_dataset *dataset, bool *clock) {
    *clock = false;
    if (body->count < SHORTEST_TIME_COLUMN || is_zero_column(body, left[1]))
        return TP_OK;
    tp_spacing spacing;
    TP_TRY(tp_measure_spacing(ctx, body, left[0], &spacing));
    *clock = !spacing.uneven || (spacing.rises && spacing.mostly_even);
    if (!*clock && spacing.rises)
        tp_dataset_add_note(dataset, "column %zu rises unevenly, and was taken for the real part",
                            left[0] + 1);
    return TP_OK;
}

static tp_status assign_by_content(tp_context *ctx, const tp_body *body, bool named_value,
                                   tp_dataset *dataset, tp_columns *columns) {
    TP_NEW(ctx, size_t, left, body->column_count);
    size_t count = 0, leading = 0;
    for (size_t k = 0; k < body->column_count; k++) {
        const size_t column = body->columns[k];
        if (is_complex_column(body, column))
            add_signal(columns, column, TP_NO_COLUMN);
        else if (column != columns->time && column != columns->index)
            left[count++] = column;
    }
    if (count > (columns->signals ? 2 : MOST_UNNAMED_COLUMNS) || count + columns->signals == 0)
        return TP_FAIL(ctx, TP_INVALID,
                       "line %zu: it is unclear which of the %zu columns hold the signal; name "
                       "them in a header, such as time,re,im",
                       body->rows[0].line, body->column_count);
    if (columns->signals > 0) {
        leading = count;
    } else {
        bool clock = named_value && count > 1;
        if (count == 2 && !clock && count == body->column_count)
            TP_TRY(starts_with_clock(ctx, body, left, dataset, &clock));
        leading = count - (count == 1 || clock ? 1 : 2);
        add_signal(columns, left[leading], leading + 1 < count ? left[leading + 1] : TP_NO_COLUMN);
    }
    for (size_t k = 0; k < leading; k++)
        TP_TRY(assign_leading(ctx, body, left[k], dataset, columns));
    return TP_OK;
}

/* "# axes: x=2 y=2 z=1 DIM_DYN=4", as the writer puts it above several signals. */
static tp_status assign_by_axes(tp_context *ctx, char *axes, const tp_body *body,
                                tp_columns *columns) {
    double count = 1;
    char *rest, *word = strtok_r(axes, " ", &rest);
    for (size_t axis = 0; word && axis < TP_AXES; axis++, word = strtok_r(NULL, " ", &rest)) {
        const size_t length = strcspn(word, "=");
        columns->shape.sizes[axis] = word[length] ? strtoul(word + length + 1, NULL, 10) : 0;
        snprintf(columns->shape.tags[axis], TP_TAG_SIZE, "%.*s", (int)length, word);
        count *= (double)columns->shape.sizes[axis];
    }
    if (2 * count != (double)body->column_count)
        return TP_FAIL(ctx, TP_INVALID, "these axes need %.0f columns, but there are %zu",
                       2 * count, body->column_count);
    for (size_t k = 0; k < body->column_count; k += 2)
        add_signal(columns, body->columns[k], body->columns[k + 1]);
    return TP_OK;
}

static tp_status settle_decimal_commas(tp_context *ctx, const tp_table *table, tp_body *body) {
    const tp_pairs pairs = tp_rows_are_decimals(table, body);
    if (pairs == TP_PAIRS_MAYBE)
        return TP_FAIL(ctx, TP_INVALID,
                       "line %zu: the rows are ambiguous: each may be two whole numbers or one "
                       "with a decimal comma; add the header re,im or use a decimal point",
                       body->rows[0].line);
    if (pairs == TP_PAIRS_YES)
        tp_join_decimals(body);
    return TP_OK;
}

/* One long row is a row vector: makes each of its cells a row. */
static tp_status transpose(tp_context *ctx, tp_body *body) {
    TP_NEW(ctx, tp_row, rows, body->width);
    for (size_t k = 0; k < body->width; k++)
        rows[k] = (tp_row){body->rows[0].line, 1, &body->rows[0].cells[k]};
    body->columns[0] = 0;
    *body = (tp_body){NULL, rows, body->width, 1, body->columns, 1};
    return TP_OK;
}

tp_status tp_find_columns(tp_context *ctx, const tp_table *table, tp_dataset *dataset,
                          tp_body *body, tp_columns *columns) {
    *columns = (tp_columns){.index = TP_NO_COLUMN, .time = TP_NO_COLUMN};
    tp_row names;
    TP_TRY(find_rows(ctx, table, body));
    TP_TRY(find_names(ctx, table, body, &names));
    TP_SCRATCH(ctx, columns->re, TP_MAX(body->width, names.count));
    TP_SCRATCH(ctx, columns->im, TP_MAX(body->width, names.count));
    for (size_t i = 0; i < table->comment_count; i++) {
        char *axes = tp_comment_value(ctx, &table->comments[i], "axes");
        if (axes && tp_starts_with(axes, "x="))
            return tp_in_line(ctx, table->comments[i].line,
                              assign_by_axes(ctx, axes, body, columns));
    }
    const tp_row *header = names.count || !body->header ? &names : body->header;
    TP_TRY(tp_in_line(ctx, header->line, assign_clock(ctx, header, columns)));
    TP_TRY(tp_in_line(ctx, names.line, assign_parts(ctx, &names, columns)));
    if (columns->signals == 0) {
        if (names.count == 0)
            TP_TRY(settle_decimal_commas(ctx, table, body));
        if (names.count == 0 && body->count == 1 && (body->width > 2 || is_complex_column(body, 0)))
            TP_TRY(transpose(ctx, body));
        const bool named_value = count_role(&names, VALUE) == 1 && count_role(&names, OTHER) == 0;
        TP_TRY(assign_by_content(ctx, body, named_value, dataset, columns));
    } else if (count_role(&names, OTHER) > 0) {
        tp_dataset_add_note(dataset, "columns with unknown names were left out");
    }
    if (columns->im[0] == TP_NO_COLUMN && !is_complex_column(body, columns->re[0]))
        tp_dataset_add_note(dataset, "the signal is real: no column holds an imaginary part");
    columns->shape = tp_shape_of_series(columns->signals);
    return TP_OK;
}
