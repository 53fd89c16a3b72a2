#include "io/numeric_table.h"

#include "io/input.h"
#include "io/words.h"

#include <stdio.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* pandas names its columns ",0,1" unless told otherwise. */
static bool is_numbered_header(const tp_row *row, const tp_row *next) {
    if (row->count < 2 || *row->cells[0] || !next || strcmp(next->cells[0], "0") != 0)
        return false;
    for (size_t i = 1; i < row->count; i++) {
        char number[24];
        snprintf(number, sizeof number, "%zu", i - 1);
        if (strcmp(row->cells[i], number) != 0)
            return false;
    }
    return true;
}

static bool is_date(const char *cell) {
    size_t marks = 0;
    for (const char *at = cell + 1; *cell && *at; at++)
        marks += (*at == '-' || *at == '.') && *at == cell[strspn(cell, DIGITS)];
    return marks == 2 && !cell[strspn(cell, "0123456789-.")];
}

/* Such as "about 1.25", or a number in full-width digits. */
static bool ends_like_a_value(const tp_row *row) {
    const char *cell = row->cells[row->count - 1], *fraction = strrchr(cell, '.');
    const unsigned char *bytes = (const unsigned char *)cell;
    if (bytes[0] == 0xEF && bytes[1] == 0xBC && bytes[2] >= 0x90 && bytes[2] <= 0x99)
        return true;
    return fraction && fraction > cell && tp_is_digit(fraction[-1]) && tp_is_digit(fraction[1]) &&
           !fraction[1 + strspn(fraction + 1, DIGITS)] && !is_date(cell);
}

/* A broken first row must be refused like any other, not skipped as a title. So a row counts as
 * data if it starts with a number and is half numbers, or is like the next but for one cell. */
static bool is_data(const tp_row *row, const tp_row *next) {
    size_t filled = 0, numbers = 0, fractions = 0;
    bool leads = false;
    for (size_t i = 0; i < row->count; i++) {
        const bool number = tp_resembles_number(row->cells[i]) && !is_date(row->cells[i]);
        leads |= number && filled == 0;
        filled += *row->cells[i] != '\0';
        numbers += number;
        fractions += number && strpbrk(row->cells[i], ".,");
    }
    /* A single column has no other cell to tell by. */
    if (!leads && next && next->count == 1 && tp_resembles_number(next->cells[0]) &&
        row->count > 0 && row->count <= 2)
        return ends_like_a_value(row);
    const bool like_next = !next || next->count == row->count;
    if (leads)
        return !is_numbered_header(row, next) &&
               (numbers == filled || (2 * numbers >= filled && like_next));
    return like_next && fractions > 0 && numbers + 1 == filled;
}

static tp_status find_columns(tp_context *ctx, tp_body *body) {
    for (size_t i = 0; i < body->count; i++)
        body->width = TP_MAX(body->width, body->rows[i].count);
    TP_NEW(ctx, bool, filled, body->width);
    TP_SCRATCH(ctx, body->columns, body->width);
    for (size_t i = 0; i < body->count; i++)
        for (size_t k = 0; k < body->rows[i].count; k++)
            filled[k] |= *body->rows[i].cells[k] != '\0';
    for (size_t k = 0; k < body->width; k++)
        if (filled[k])
            body->columns[body->column_count++] = k;
    return TP_OK;
}

/* A row that is too long would make every other row look short, so blame it. */
static tp_status check_widths(tp_context *ctx, const tp_body *body) {
    const tp_row *first = body->rows, *middle = first + body->count / 2;
    const bool ends_agree = first->count == first[body->count - 1].count;
    const tp_row *model = body->header ? body->header : ends_agree ? first : middle;
    for (size_t i = 0; i < body->count; i++) {
        const tp_row *row = &body->rows[i];
        if (row->count > model->count)
            return TP_FAIL(ctx, TP_INVALID, "line %zu has %zu cells, but line %zu has %zu%s",
                           row->line, row->count, model->line, model->count,
                           body->header ? "" : ": a cell is missing, empty or extra");
    }
    return TP_OK;
}

tp_status tp_body_from(tp_context *ctx, const tp_table *table, size_t first, const tp_row *header,
                       tp_body *body) {
    if (first >= table->count)
        return TP_FAIL(ctx, TP_INVALID, "%s",
                       table->count ? "the text has no rows of numbers"
                                    : "the text is empty: it has no rows of numbers");
    *body = (tp_body){header, table->rows + first, table->count - first};
    TP_TRY(find_columns(ctx, body));
    if (!header && first > 0 && table->rows[first - 1].count == body->width)
        body->header = &table->rows[first - 1];
    return tp_rows_are_decimals(table, body) == TP_PAIRS_YES ? TP_OK : check_widths(ctx, body);
}

/* A header whose first cell is empty stands over rows that start with their names. */
static bool heads_named_rows(const tp_row *row, const tp_row *next) {
    if (*row->cells[0] || !next || next->count != row->count)
        return false;
    for (size_t i = 1; i < next->count; i++)
        if (!tp_resembles_number(next->cells[i]))
            return false;
    return true;
}

tp_status tp_find_body(tp_context *ctx, const tp_table *table, tp_body *body) {
    size_t first = 0;
    for (; first < table->count; first++) {
        const tp_row *row = &table->rows[first], *next = first + 1 < table->count ? row + 1 : NULL;
        if (is_data(row, next) || (first > 0 && heads_named_rows(row - 1, row)))
            break;
    }
    return tp_body_from(ctx, table, first, NULL, body);
}

tp_status tp_read_cell(tp_context *ctx, tp_number_reader *reader, const tp_row *row, size_t column,
                       bool real) {
    const char *cell = tp_cell(row, column);
    if (!*cell)
        return TP_FAIL(ctx, TP_INVALID, "line %zu: the cell in column %zu is empty or missing",
                       row->line, column + 1);
    const tp_status status = (real ? tp_read_real : tp_read_number)(ctx, reader, cell);
    if (status != TP_OK)
        tp_set_error(ctx, "line %zu, column %zu: %s", row->line, column + 1, tp_context_error(ctx));
    return status;
}

tp_status tp_check_commas(tp_context *ctx, const tp_table *table, const tp_number_reader *reader) {
    if (!reader->saw_comma || reader->comma_is_certain || table->separator == ';')
        return TP_OK;
    for (size_t i = 0; i < table->count; i++)
        for (size_t k = 0; k < table->rows[i].count; k++) {
            const char *cell = table->rows[i].cells[k];
            if (strchr(cell, ',') && tp_resembles_number(cell))
                return TP_FAIL(ctx, TP_INVALID,
                               "line %zu: '%.40s' is ambiguous, as its comma may mark decimals or "
                               "thousands; use a decimal point",
                               table->rows[i].line, cell);
        }
    return TP_OK;
}

tp_pairs tp_rows_are_decimals(const tp_table *table, const tp_body *body) {
    if (table->separator != ',' || body->width != 2 || body->header)
        return TP_PAIRS_NO;
    bool certain = false, matters = false;
    for (size_t i = 0; i < body->count; i++) {
        const tp_row *row = &body->rows[i];
        const char *whole = row->cells[0] + (*row->cells[0] == '-'), *fraction = tp_cell(row, 1);
        if (row->count == 1 && tp_is_digit(*whole) && !strchr(whole, '.'))
            continue;
        const size_t length = strspn(whole, DIGITS);
        if (length == 0 || whole[length] || fraction != whole + length + 1 ||
            !tp_is_digit(*fraction) || strchr(fraction, '.'))
            return TP_PAIRS_NO;
        /* No program writes a number as 05. */
        certain |= fraction[0] == '0' && tp_is_digit(fraction[1]);
        matters |= strcmp(fraction, "0") != 0;
    }
    return certain ? TP_PAIRS_YES : matters ? TP_PAIRS_MAYBE : TP_PAIRS_NO;
}

void tp_join_decimals(tp_body *body) {
    for (size_t i = 0; i < body->count; i++)
        if (body->rows[i].count == 2)
            body->rows[i].cells[1][-1] = '.';
    body->width = body->column_count = 1;
}

static char *copy_of(tp_context *ctx, const char *text) {
    const size_t size = strlen(text) + 1;
    char *copy = tp_scratch(ctx, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

char *tp_comment_value(tp_context *ctx, const tp_comment *comment, const char *names) {
    char key[40];
    const size_t length = strcspn(comment->text, ":=");
    if (!comment->text[length] || length >= sizeof key)
        return NULL;
    snprintf(key, sizeof key, "%.*s", (int)length, comment->text);
    char *value = tp_name_in(key, names) ? copy_of(ctx, comment->text + length + 1) : NULL;
    if (!value)
        return NULL;
    /* A spreadsheet quotes the line, and pads it with separators. */
    value += strspn(value, " \t,;\"");
    for (size_t end = strlen(value); end > 0 && strchr(" \t,;\"", value[end - 1]); end--)
        value[end - 1] = '\0';
    return value;
}

static void cut_remark(char *value) {
    char *after = value + strcspn(value, " \t");
    if (strchr("(#", after[strspn(after, " \t")]))
        *after = '\0';
}

static tp_status read_setting(tp_context *ctx, const tp_comment *comment,
                              tp_acquisition *acquisition) {
    static const char *const NAMES[TP_SETTING_COUNT] = {
        [TP_DWELL_S] = "dwells dwelltimes",
        [TP_BEGIN_TIME_S] = "begintimes",
        [TP_FREQUENCY_MHZ] = "frequencymhz",
        [TP_CENTRE_PPM] = "centreppm centerppm",
    };
    TP_SCOPE(ctx);
    for (tp_setting setting = 0; (size_t)setting < TP_SETTING_COUNT; setting++) {
        char *value = tp_comment_value(ctx, comment, NAMES[setting]);
        if (!value)
            continue;
        const bool repeated = tp_acquisition_is_set(acquisition, setting);
        const double before = tp_acquisition_get(acquisition, setting);
        cut_remark(value);
        TP_TRY(tp_set_written(ctx, acquisition, setting, value, 0));
        if (repeated && before != tp_acquisition_get(acquisition, setting))
            return TP_FAIL(ctx, TP_INVALID, "%s is given twice, with different values",
                           tp_setting_key(setting));
    }
    char *nucleus = tp_comment_value(ctx, comment, "nucleus");
    if (!nucleus || !*nucleus || tp_name_in(nucleus, "unknown none"))
        return TP_OK;
    cut_remark(nucleus);
    return tp_acquisition_set_nucleus(ctx, acquisition, nucleus);
}

tp_status tp_read_settings(tp_context *ctx, const tp_table *table, tp_acquisition *acquisition) {
    for (size_t i = 0; i < table->comment_count; i++)
        TP_TRY(tp_in_line(ctx, table->comments[i].line,
                          read_setting(ctx, &table->comments[i], acquisition)));
    return TP_OK;
}

tp_status tp_comment_names(tp_context *ctx, const tp_comment *comment, tp_row *names) {
    char *text = tp_comment_value(ctx, comment, "columns");
    if (!text && !(text = copy_of(ctx, comment->text)))
        return TP_NO_MEMORY;
    tp_table table;
    TP_TRY(tp_table_split(ctx, text, 0, &table));
    *names = table.count ? table.rows[0] : (tp_row){0};
    names->line = comment->line;
    return TP_OK;
}
