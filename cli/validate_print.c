/* The report of `truepole validate`, for people. */
#include "cli/table.h"
#include "cli/validate.h"
#include "io/json.h"

#include <math.h>

enum { FEW_FAILURES = 10, WIDTH = 100 };

static long long count_of(const json_t *totals, const char *key) {
    return json_integer_value(json_object_get(totals, key));
}

void cli_print_remark(const char *label, const char *subject, const char *text) {
    fputs(label, stdout);
    cli_print_text(stdout, subject);
    fputs(": ", stdout);
    cli_print_text(stdout, text);
    putchar('\n');
}

/* Failures without a likely cause come first, since nothing else tells of them. */
static void print_failures(const json_t *rows, bool all) {
    const size_t count = json_array_size(rows);
    size_t failed = 0;
    for (size_t i = 0; i < 2 * count; i++) {
        const json_t *row = json_array_get(rows, i < count ? i : i - count);
        const bool explained = json_array_size(json_object_get(row, "causes")) > 0;
        if (explained == (i >= count) && strcmp(tp_json_string(row, "outcome"), "failed") == 0 &&
            (failed++ < FEW_FAILURES || all))
            cli_print_remark("FAILED ", tp_json_string(row, "id"), tp_json_string(row, "reason"));
    }
    if (failed > FEW_FAILURES && !all)
        printf("... and %zu more, which --verbose lists\n", failed - FEW_FAILURES);
    fputs(failed ? "\n" : "", stdout);
}

static void add_quantities(cli_table *table, const json_t *method) {
    const json_t *list = json_object_get(method, "quantities");
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *q = json_array_get(list, i),
                     *ratio = json_object_get(q, "error_over_tolerance");
        cli_table_row(table);
        cli_table_cell(table, "%s", i ? "" : tp_json_string(method, "name"));
        cli_table_cell(table, "%s", tp_json_string(q, "name"));
        cli_table_number(table, tp_json_value(json_object_get(q, "digits")), 3);
        cli_table_number(table, json_is_null(ratio) ? INFINITY : json_number_value(ratio), 2);
        cli_table_cell(table, "%s",
                       json_is_null(ratio) || json_number_value(ratio) > 0
                           ? tp_json_string(q, "worst_case")
                           : "");
    }
}

static void print_quantities(const json_t *methods) {
    CLI_TABLE(table);
    cli_table_header(&table, "method,quantity,correct digits,error/tolerance,worst case");
    for (size_t m = 0; m < json_array_size(methods); m++)
        add_quantities(&table, json_array_get(methods, m));
    if (json_array_size(table.rows) > 1) {
        cli_table_print(stdout, &table);
        putchar('\n');
    }
}

static void print_diagnoses(const json_t *diagnoses) {
    for (size_t i = 0; i < json_array_size(diagnoses); i++) {
        const json_t *diagnosis = json_array_get(diagnoses, i);
        const size_t cases = json_array_size(json_object_get(diagnosis, "cases"));
        char label[WIDTH];
        snprintf(label, sizeof label, "Likely cause of %zu failure%s of ", cases,
                 cases == 1 ? "" : "s");
        cli_print_remark(label, tp_json_string(diagnosis, "method"),
                         tp_json_string(diagnosis, "text"));
    }
    fputs(json_array_size(diagnoses) ? "\n" : "", stdout);
}

/* A case that we, and not the program, called unsupported. */
static void print_excuses(const json_t *rows) {
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        if (strcmp(tp_json_string(row, "outcome"), "unsupported") == 0 &&
            strstr(tp_json_string(row, "reason"), "begin_time_s"))
            cli_print_remark("UNSUPPORTED ", tp_json_string(row, "id"),
                             tp_json_string(row, "reason"));
    }
}

void cli_print_validation(const json_t *report, bool every_failure) {
    print_excuses(json_object_get(report, "cases"));
    print_failures(json_object_get(report, "cases"), every_failure);
    print_quantities(json_object_get(report, "methods"));
    print_diagnoses(json_object_get(report, "diagnoses"));
    printf("%lld passed, %lld failed, %lld unsupported", count_of(report, "passed"),
           count_of(report, "failed"), count_of(report, "unsupported"));
    if (count_of(report, "beyond_precision") > 0)
        printf("; %lld beyond single precision were not sent",
               count_of(report, "beyond_precision"));
    if (count_of(report, "passed") + count_of(report, "failed") == 0)
        fputs(": nothing was judged, so the run does not pass", stdout);
    putchar('\n');
}
