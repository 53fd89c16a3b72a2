#include "cli/report/page.h"

#include "io/input.h"
#include "io/output.h"
#include "io/words.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static const char STYLE[] =
#include "report/page.css.h"
    ;
static const char SCRIPT[] =
#include "report/page.js.h"
    ;

const cli_flag cli_report_flag[] = {
    {"report", "OUT.html", "also write a page with plots, which needs no other file"},
    {0},
};

/* `--report *.nii` makes the first scan the report's name. */
static tp_status check_content(const cli_call *call, const char *path, const struct stat *about) {
    const char *dot = strrchr(path, '.');
    if (about->st_size == 0 || (dot && (!strcasecmp(dot, ".html") || !strcasecmp(dot, ".htm"))))
        return TP_OK;
    FILE *stream = fopen(path, "rb");
    const bool is_page = stream && fgetc(stream) == '<' && fgetc(stream) == '!';
    if (stream)
        fclose(stream);
    return is_page ? TP_OK
                   : TP_FAIL(call->ctx, TP_INVALID,
                             "--report would overwrite %s, which is not an HTML page", path);
}

tp_status report_check(const cli_call *call) {
    const char *path = cli_value(call, "report");
    if (!path)
        return TP_OK;
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        return TP_FAIL(call->ctx, TP_INVALID,
                       "standard output gets the results, so --report needs a file's name");
    struct stat about;
    const bool exists = stat(path, &about) == 0;
    if (exists && S_ISFIFO(about.st_mode)) /* opening and closing it would end its reader */
        return access(path, W_OK) == 0 ? TP_OK : tp_system_error(call->ctx, "write", path);
    if (exists && S_ISREG(about.st_mode))
        TP_TRY(check_content(call, path, &about));
    tp_output trial;
    TP_TRY(tp_output_open(call->ctx, path, &trial));
    const tp_status discarded = tp_output_close(call->ctx, &trial, TP_CANCELLED);
    return discarded == TP_CANCELLED ? TP_OK : discarded;
}

static void write_command(FILE *page, const cli_call *call) {
    enum { MOST_OPERANDS = 8 };
    fprintf(page, "<p><code>truepole %s", call->command->name);
    for (const cli_setting *s = call->settings; s < call->settings + call->setting_count; s++) {
        if (strcmp(s->name, "report") == 0 || strcmp(s->name, "threads") == 0)
            continue;
        char flag[CLI_NAME_SIZE];
        fprintf(page, " --%s", cli_flag_name(s->name, flag));
        if (strcmp(s->value, "true") != 0) {
            fputc(' ', page);
            markup_text(page, s->value);
        }
    }
    fputs(call->operand_count ? " --" : "", page);
    for (size_t i = 0; i < TP_MIN(call->operand_count, MOST_OPERANDS); i++) {
        fputc(' ', page);
        markup_text(page, call->operands[i]);
    }
    fprintf(page, "%s</code></p>\n", call->operand_count > MOST_OPERANDS ? " \u2026" : "");
}

static void write_head(FILE *page, const cli_call *call) {
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
          "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n",
          page);
    markup_element(page, "title", "truepole %s%s%s", call->command->name,
                   call->operand_count ? ": " : "",
                   call->operand_count ? tp_base_name(call->operands[0]) : "");
    fprintf(page, "<style>\n%s</style>\n</head>\n<body>\n<h1>truepole %s</h1>\n", STYLE,
            call->command->name);
    write_command(page, call);
}

tp_status report_write(const cli_call *call, report_body *write, const void *subject) {
    if (!cli_value(call, "report"))
        return TP_OK;
    TP_SCOPE(call->ctx);
    TP_TRY(report_check(call)); /* the work may have written a file of that name */
    tp_output output;
    TP_TRY(tp_output_open(call->ctx, cli_value(call, "report"), &output));
    write_head(output.stream, call);
    const tp_status status = write(output.stream, call, subject);
    fprintf(output.stream,
            "<footer>truepole %s</footer>\n<script>\n%s</script>\n</body>\n</html>\n", tp_version(),
            SCRIPT);
    return tp_output_close(call->ctx, &output, status);
}

static bool holds_numbers(const cli_table *table, size_t column) {
    for (size_t row = 1; row < json_array_size(table->rows); row++) {
        const char *cell = cli_table_at(table, row, column);
        char *end = NULL;
        if (cell && strcmp(cell, "-") != 0)
            (void)strtod(cell, &end);
        if (end && *end)
            return false;
    }
    return true;
}

void report_table(FILE *page, const cli_table *table, const char *summary) {
    enum { MOST_COLUMNS = 64 };
    if (json_array_size(table->rows) < 2)
        return;
    bool numbers[MOST_COLUMNS];
    for (size_t j = 0; j < MOST_COLUMNS; j++)
        numbers[j] = cli_table_at(table, 0, j) && holds_numbers(table, j);
    if (summary) {
        fputs("<details>", page);
        markup_element(page, "summary", "%s", summary);
    }
    fputs("<div class=\"table\"><table>\n", page);
    for (size_t row = 0; row < json_array_size(table->rows); row++) {
        const char *tag = row ? "td" : "th";
        fputs("<tr>", page);
        for (size_t j = 0; j < MOST_COLUMNS && cli_table_at(table, row, j); j++) {
            fprintf(page, "<%s%s>", tag, numbers[j] ? " class=\"n\"" : "");
            markup_text(page, cli_table_at(table, row, j));
            fprintf(page, "</%s>", tag);
        }
        fputs("</tr>\n", page);
    }
    fprintf(page, "</table></div>%s\n", summary ? "</details>" : "");
}

const char *report_verdict(bool good) { return good ? "p class=\"good\"" : "p class=\"bad\""; }

const char *report_plural(size_t count) { return count == 1 ? "" : "s"; }
