#include "verify/study/summary.h"

#include "core/decimal.h"
#include "io/input.h"

#include <limits.h>

/* Cuts the next cell out of the row, in place. Cells of a summary hold no line breaks. */
static const char *next_cell(char **rest) {
    char *start = *rest, *from = start, *to = start;
    for (bool quoted = false; *from && (quoted || *from != ','); from++) {
        if (*from != '"')
            *to++ = *from;
        else if (quoted && from[1] == '"')
            *to++ = *from++;
        else
            quoted = !quoted;
    }
    *rest = from + (*from == ',');
    *to = '\0';
    /* The apostrophe that keeps a spreadsheet from running a label. */
    return start + (start[0] == '\'' && start[1] && strchr("=+-@", start[1]));
}

static json_t *cell_json(const char *key, const char *text) {
    double number;
    if (!*text)
        return json_null();
    if (tp_word_index("experiment method", key) >= 0 || !tp_decimal_parse(text, &number))
        return tp_json_text(text);
    const bool whole = text[strspn(text, "0123456789")] == '\0' && number < 0x1p53;
    return whole ? json_integer((json_int_t)number) : json_real(number);
}

tp_status tp_summary_read(tp_context *ctx, const char *folder, json_t **rows) {
    TP_SCOPE(ctx);
    char path[PATH_MAX], *text, *lines;
    const char *keys[TP_PLAN_MOST_AXES + 16];
    size_t length, count = 0;
    snprintf(path, sizeof path, "%s/summary.csv", folder);
    TP_TRY(tp_read_text(ctx, path, &text, &length));
    for (char *header = strtok_r(text, "\r\n", &lines);
         header && *header && count < TP_LENGTH(keys);)
        keys[count++] = next_cell(&header);
    *rows = json_array();
    for (char *line; count > 0 && (line = strtok_r(NULL, "\r\n", &lines));) {
        json_t *row = json_object();
        for (size_t c = 0; c < count; c++)
            json_object_set_new(row, keys[c], cell_json(keys[c], next_cell(&line)));
        json_array_append_new(*rows, row);
    }
    return TP_OK;
}
