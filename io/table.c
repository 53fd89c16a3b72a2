#include "io/table.h"

#include "io/input.h"
#include "io/number.h"
#include "io/words.h"

#include <string.h>

static const char SEPARATORS[] = ";\t|, ";
enum { NUMERIC_WEIGHT = 16, VOTING_ROWS = 1000 };

/* Word processors and web pages leave these in pasted numbers. */
static void replace_typography(char *text) {
    static const struct {
        const char *from;
        char to;
    } PLAIN[] = {{"\u2212", '-'},  {"\u2013", '-'}, {"\u00a0", ' '},
                 {"\u202f", ' '},  {"\u2009", ' '}, {"\xc2\x85", '\n'},
                 {"\u2028", '\n'}, {"\u200b", 0},   {"\ufeff", 0}};
    char *out = text;
    while (*text) {
        size_t i = (unsigned char)*text < 0x80 ? TP_LENGTH(PLAIN) : 0;
        while (i < TP_LENGTH(PLAIN) && !tp_starts_with(text, PLAIN[i].from))
            i++;
        if (i == TP_LENGTH(PLAIN)) {
            *out++ = *text++;
            continue;
        }
        text += strlen(PLAIN[i].from);
        if (PLAIN[i].to)
            *out++ = PLAIN[i].to;
    }
    *out = '\0';
}

/* The text of a comment line, or NULL. A spreadsheet's #N/A is a broken cell, not a comment. */
static char *comment_text(char *line) {
    line += strspn(line, " \t\"");
    if (tp_starts_with(line, "//"))
        return tp_trim(line + 2);
    if (!*line || !strchr("#%!", *line) || tp_is_spreadsheet_error(line))
        return NULL;
    return tp_trim(line + strspn(line, "#%!"));
}

/* Past the quotes or parentheses that open at `at`; `at` itself if none do or none close. */
static char *skip_group(char *at) {
    if (*at == '(') {
        char *end = at + 1 + strcspn(at + 1, "()\"");
        return *end == ')' ? end + 1 : at;
    }
    if (*at != '"')
        return at;
    for (char *end = strchr(at + 1, '"'); end; end = strchr(end + 2, '"'))
        if (end[1] != '"')
            return end + 1;
    return at;
}

static void cut_trailing_comment(char *line) {
    for (char *at = strpbrk(line, "#%") ? line : ""; *at; at = TP_MAX(skip_group(at), at + 1))
        if (at > line && tp_is_blank(at[-1]) && (*at == '#' || (*at == '%' && at[1] == ' ')) &&
            !tp_is_spreadsheet_error(at)) {
            *at = '\0';
            return;
        }
}

/* The separator that one line suggests, or 0. A comma may be a decimal comma if it stands between
 * digits, alone in its word. */
static char suggested_separator(char *line) {
    bool tab = false, bar = false, blank = false, comma = false, separating = false;
    size_t marks = 0;
    line += strspn(line, " \t");
    const char *end = line + strlen(line);
    while (end > line && (tp_is_blank(end[-1]) || end[-1] == ';'))
        end--;
    for (char *at = line; at < end; at = TP_MAX(skip_group(at), at + 1)) {
        if (*at == ';')
            return ';';
        tab |= *at == '\t' && at[-1] != ',';
        bar |= *at == '|';
        blank |= tp_is_blank(*at);
        comma |= *at == ',';
        const bool new_number = tp_is_blank(*at) || *at == '+' || *at == '-';
        marks = new_number ? 0 : marks + (*at == ',' || *at == '.');
        separating |= *at == ',' && (at == line || !tp_is_digit(at[-1]) || !tp_is_digit(at[1]));
        separating |= comma && marks > 1;
    }
    if (tab || (bar && !comma))
        return tab ? '\t' : '|';
    if (comma && (separating || !blank))
        return ',';
    return blank ? ' ' : 0;
}

/* Rows of numbers outvote titles. */
static char elect_separator(char *const *lines, size_t count) {
    size_t votes[sizeof SEPARATORS] = {0}, best = 0, single = 0;
    for (size_t i = 0; i < TP_MIN(count, VOTING_ROWS); i++) {
        const char separator = suggested_separator(lines[i]);
        const bool numeric = tp_is_digit(lines[i][strspn(lines[i], " \t\"(+-.")]);
        const size_t weight = numeric ? NUMERIC_WEIGHT : 1;
        if (separator)
            votes[strchr(SEPARATORS, separator) - SEPARATORS] += weight;
        else
            single += weight;
    }
    for (size_t i = 1; SEPARATORS[i]; i++)
        best = votes[i] > votes[best] ? i : best;
    return votes[best] == 0 || votes[best] * NUMERIC_WEIGHT <= single ? ' ' : SEPARATORS[best];
}

static char *unquote(char *cell) {
    const size_t length = strlen(cell);
    if (*cell != '"' || skip_group(cell) != cell + length)
        return cell;
    char *out = cell;
    for (size_t i = 1; i + 1 < length; i += 1 + (cell[i] == '"'))
        *out++ = cell[i];
    *out = '\0';
    return tp_trim(cell);
}

/* MATLAB displays a complex number as "1.5 - 2.5i". */
static char *skip_imaginary_part(char *at) {
    char *sign = at + strspn(at, " ");
    if ((*sign != '+' && *sign != '-') || sign[1] != ' ')
        return at;
    char *end = sign + 1 + strspn(sign + 1, " ");
    end += strcspn(end, " \t");
    return end[-1] == 'i' || end[-1] == 'j' ? end : at;
}

static char *end_of_cell(char *at, char separator) {
    at = skip_group(at + strspn(at, separator == '\t' ? " " : " \t"));
    if (separator != ' ')
        return at + strcspn(at, (const char[]){separator, '\0'});
    return skip_imaginary_part(at + strcspn(at, " \t"));
}

static void split_row(char *line, char separator, tp_row *row) {
    if (separator == '\t' && !strchr(line, '\t') && tp_is_digit(line[strspn(line, " +-.")]))
        separator = ' ';
    size_t length = strlen(line);
    while (separator != ';' && length > 0 && strchr("; \t", line[length - 1]))
        line[--length] = '\0';
    for (size_t column = 0; *line; column++) {
        char *end = end_of_cell(line, separator), *next = end + (*end != '\0');
        *end = '\0';
        row->cells[column] = unquote(tp_trim(line));
        if (*row->cells[column])
            row->count = column + 1;
        line = next;
    }
}

static size_t count_of(const char *text, const char *characters) {
    size_t count = 0;
    for (text = strpbrk(text, characters); text; text = strpbrk(text + 1, characters))
        count++;
    return count;
}

/* Sorts the lines into comments and rows, and obeys Excel's first line "sep=;". */
static void gather_lines(char *text, char **lines, tp_table *table) {
    char *line;
    for (size_t number = 1; (line = tp_next_line(&text)); number++) {
        char *comment = comment_text(line);
        if (comment) {
            table->comments[table->comment_count++] = (tp_comment){number, comment};
        } else if (number == 1 && tp_starts_with(line, "sep=") && strlen(line) == 5) {
            table->separator = line[4];
        } else if (line[strspn(line, " \t,;")] && !tp_starts_with(line, "```")) {
            cut_trailing_comment(line);
            lines[table->count] = line;
            table->rows[table->count++].line = number;
        }
    }
}

static size_t count_filled_lines(const char *text) {
    size_t count = 0;
    for (text += strspn(text, "\r\n \t"); *text; text += strspn(text, "\r\n \t"), count++)
        text += strcspn(text, "\r\n");
    return count;
}

tp_status tp_table_split(tp_context *ctx, char *text, char separator, tp_table *table) {
    *table = (tp_table){.separator = separator};
    replace_typography(text);
    const size_t most = count_filled_lines(text);
    if (most > 2 * (size_t)TP_MAX_POINTS)
        return TP_FAIL(ctx, TP_LIMIT, "%zu lines are over the limit of %d", most,
                       2 * TP_MAX_POINTS);
    TP_SCRATCH(ctx, table->rows, most);
    TP_SCRATCH(ctx, table->comments, most);
    TP_NEW(ctx, char *, lines, most);
    gather_lines(text, lines, table);
    if (!table->separator)
        table->separator = elect_separator(lines, table->count);
    const char breaks[] = {table->separator, ' ', '\t', '\0'};
    size_t room = table->count, kept = 0;
    for (size_t i = 0; i < table->count; i++)
        room += count_of(lines[i], breaks);
    TP_NEW(ctx, char *, cells, room);
    for (size_t i = 0; i < table->count; i++) {
        tp_row row = {.line = table->rows[i].line, .cells = cells};
        split_row(lines[i], table->separator, &row);
        cells += row.count;
        if (row.count > 0)
            table->rows[kept++] = row;
    }
    table->count = kept;
    return TP_OK;
}

tp_status tp_table_read(tp_context *ctx, const char *path, tp_table *table) {
    char *text;
    TP_TRY(tp_read_text(ctx, path, &text, NULL));
    return tp_in_file(ctx, path, tp_table_split(ctx, text, 0, table));
}
