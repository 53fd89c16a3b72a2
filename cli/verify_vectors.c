/* One of our own branches against the golden vectors. */
#include "cli/report/reports.h"
#include "cli/table.h"
#include "cli/validate.h"
#include "cli/verify.h"
#include "verify/case.h"
#include "verify/judge.h"

#include <math.h>

/* Returns a row for each case. */
static tp_status judge_all(const cli_call *call, const json_t *cases, json_t *rows) {
    const size_t count = json_array_size(cases);
    const int digits = tp_context_digits(call->ctx) ? TP_VECTOR_DIGITS : 0;
    tp_status outcome = TP_OK;
#pragma omp parallel for schedule(dynamic) ordered
    for (size_t i = 0; i < count; i++) {
        const json_t *test_case = json_array_get(cases, i);
        tp_context *ctx;
        tp_judgement judgement = {0};
        tp_status status = cli_context(call, digits, &ctx);
        if (status == TP_OK)
            status = tp_judge_branch(ctx, test_case, &judgement);
#pragma omp ordered
        {
            if (status != TP_OK && outcome == TP_OK && ctx)
                tp_set_error(call->ctx, "%s: %s", tp_json_string(test_case, "id"),
                             tp_context_error(ctx));
            outcome = outcome == TP_OK ? status : outcome;
            outcome = outcome == TP_OK ? tp_progress(call->ctx, "verify", (double)i / (double)count)
                                       : outcome;
            json_array_append_new(
                rows, json_pack("{ss ss ss sb so so}", "id", tp_json_string(test_case, "id"),
                                "method", tp_json_string(test_case, "method"), "kind",
                                tp_json_string(test_case, "kind"), "passed", judgement.passed,
                                "error_over_tolerance", tp_json_number(judgement.worst), "reason",
                                tp_json_text(judgement.reason)));
        }
        tp_context_free(ctx);
    }
    return outcome;
}

static double ratio_of(const json_t *row) {
    const double ratio = tp_json_value(json_object_get(row, "error_over_tolerance"));
    return isnan(ratio) ? INFINITY : ratio;
}

static bool has_passed(const json_t *row) { return json_is_true(json_object_get(row, "passed")); }

static void add_method(cli_table *table, const json_t *rows, const char *method) {
    size_t count = 0, passed = 0;
    const json_t *worst = NULL;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        if (strcmp(tp_json_string(row, "method"), method) != 0)
            continue;
        count++;
        passed += has_passed(row);
        worst = !worst || ratio_of(row) > ratio_of(worst) ? row : worst;
    }
    cli_table_row(table);
    cli_table_cell(table, "%s", method);
    cli_table_cell(table, "%zu", count);
    cli_table_cell(table, "%zu", passed);
    cli_table_cell(table, "%.2g", ratio_of(worst));
    cli_table_cell(table, "%s", ratio_of(worst) > 0 ? tp_json_string(worst, "id") : "");
}

static void print_for_people(const json_t *rows, size_t failed) {
    CLI_TABLE(table);
    json_auto_t *seen = json_object();
    cli_table_header(&table, "method,cases,passed,error/tolerance,worst case");
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        const char *method = tp_json_string(row, "method");
        if (!json_object_get(seen, method))
            add_method(&table, rows, method);
        json_object_set_new(seen, method, json_true());
        if (!has_passed(row))
            cli_print_remark("FAILED ", tp_json_string(row, "id"), tp_json_string(row, "reason"));
    }
    fputs(failed ? "\n" : "", stdout);
    cli_table_print(stdout, &table);
    printf("\n%zu passed, %zu failed\n", json_array_size(rows) - failed, failed);
}

tp_status cli_verify_vectors(cli_call *call) {
    for (size_t i = 0; i < call->setting_count; i++)
        if (call->settings[i].for_method)
            return TP_FAIL(call->ctx, TP_INVALID,
                           "the options of a method apply only to verify FILE");
    json_auto_t *cases = NULL;
    json_auto_t *rows = json_array();
    TP_TRY(cli_read_vectors(call, &cases));
    const char *method = cli_value(call, "method");
    for (size_t i = json_array_size(cases); method && i-- > 0;)
        if (strcmp(tp_json_string(json_array_get(cases, i), "method"), method) != 0)
            json_array_remove(cases, i);
    if (json_array_size(cases) == 0)
        return TP_FAIL(call->ctx, TP_INVALID, "there are no vectors for a method '%.40s'", method);
    TP_TRY(report_check(call));
    TP_TRY(judge_all(call, cases, rows));

    size_t failed = 0;
    for (size_t i = 0; i < json_array_size(rows); i++)
        failed += !has_passed(json_array_get(rows, i));
    call->check_failed = failed > 0;
    cli_clear_progress();
    if (cli_value(call, "json")) {
        json_auto_t *report = json_pack("{sb sI sI sO}", "ok", failed == 0, "passed",
                                        (json_int_t)(json_array_size(rows) - failed), "failed",
                                        (json_int_t)failed, "cases", rows);
        tp_json_write(stdout, report, 0);
    } else if (cli_value(call, "csv")) {
        cli_print_json_csv(stdout, rows, true);
    } else {
        print_for_people(rows, failed);
    }
    return report_vectors(call, rows);
}
