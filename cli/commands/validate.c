#include "cli/validate.h"

#include "cli/report/reports.h"
#include "core/decimal.h"
#include "verify/exchange.h"
#include "verify/junit.h"
#include "verify/protocol.h"
#include "verify/validation.h"

#include <unistd.h>

static const cli_flag METHOD_FLAG[] = {
    {"method", "NAME",
     "only this method's cases; may be repeated. 'any' sends noise-free lines that every algorithm "
     "must find"},
    {0},
};

static const cli_flag FLAGS[] = {
    {"strict", NULL, "count unsupported cases as failed"},
    {"timeout", "SECONDS", "for each case, with the program's start (default 30)"},
    {"export", "FILE", "write the requests, and run nothing"},
    {"answers", "FILE", "judge these answers, in place of a command's"},
    {"junit", "FILE", "also write the report as JUnit XML"},
    {"verbose", NULL, "list every failure, and pass on the program's standard error"},
    {0},
};

static tp_status get_answers(const cli_call *call, const json_t *cases, json_t *answers) {
    if (cli_value(call, "answers"))
        return tp_read_answers(call->ctx, cli_value(call, "answers"), cases, answers);
    const char *timeout = cli_value(call, "timeout");
    tp_program program = {call->operands, 30, cli_value(call, "verbose") ? stderr : NULL};
    if (timeout && (!tp_decimal_parse(timeout, &program.timeout_s) || program.timeout_s <= 0))
        return TP_FAIL(call->ctx, TP_INVALID, "--timeout takes seconds above 0, not '%.40s'",
                       timeout);
    const tp_status status = tp_ask_program(call->ctx, &program, cases, answers);
    const char *first = call->operands[0];
    if (status != TP_IO || (!strchr(first, ' ') && access(first, F_OK) != 0))
        return status;
    return TP_FAIL(call->ctx, status,
                   "%s; there is no shell, so name the program and each argument apart, as in "
                   "-- python3 my_hsvd.py or -- ./adapter",
                   tp_context_error(call->ctx));
}

static bool junit_is_printed(const cli_call *call) {
    return cli_value(call, "junit") && strcmp(cli_value(call, "junit"), "-") == 0;
}

static tp_status judge(cli_call *call, const json_t *cases, size_t beyond) {
    json_auto_t *answers = json_array();
    json_auto_t *report = NULL;
    const tp_profile profile = {cli_single_precision(call), cli_value(call, "strict") != NULL};
    TP_TRY(report_check(call));
    TP_TRY(get_answers(call, cases, answers));
    TP_TRY(tp_validation_report(call->ctx, cases, answers, profile, &report));
    json_t *command = json_array();
    for (size_t i = 0; i < call->operand_count; i++)
        json_array_append_new(command, tp_json_text(call->operands[i]));
    json_object_update_new(report, json_pack("{sI so ss}", "beyond_precision", (json_int_t)beyond,
                                             "command", command, "version", tp_version()));
    call->check_failed = !json_is_true(json_object_get(report, "ok"));
    cli_clear_progress();
    const char *junit = cli_value(call, "junit");
    if (cli_value(call, "json"))
        tp_json_write(stdout, report, 0);
    else if (!junit_is_printed(call))
        cli_print_validation(report, cli_value(call, "verbose") != NULL);
    TP_TRY(report_validation(call, report));
    return junit ? tp_write_junit(call->ctx, junit, report) : TP_OK;
}

static tp_status run(cli_call *call) {
    const char *export = cli_value(call, "export");
    if ((call->operand_count > 0) + !!export + !!cli_value(call, "answers") != 1)
        return TP_FAIL(call->ctx, TP_INVALID,
                       "validate needs one of -- COMMAND, --export FILE and --answers FILE; see "
                       "truepole validate --help");
    if (export && cli_value(call, "report"))
        return TP_FAIL(call->ctx, TP_INVALID, "--export judges nothing, so it has no --report");
    if (cli_value(call, "json") && junit_is_printed(call))
        return TP_FAIL(call->ctx, TP_INVALID,
                       "--json and --junit - both take standard output: give --junit a file");
    json_auto_t *all = NULL;
    json_auto_t *cases = json_array();
    size_t beyond;
    TP_TRY(cli_read_vectors(call, &all));
    TP_TRY(cli_choose_cases(call, all, cases, &beyond));
    if (!export)
        return judge(call, cases, beyond);
    TP_TRY(tp_write_requests(call->ctx, export, cases));
    cli_message("wrote %zu request%s; judge the answers with --answers FILE and the same filters",
                json_array_size(cases), json_array_size(cases) == 1 ? "" : "s");
    return TP_OK;
}

const cli_command cli_command_validate = {
    .name = "validate",
    .place = 105,
    .operands = "-- COMMAND...",
    .summary = "check another program against the vectors, and name the likely cause of a failure",
    .details =
        "Starts the command with no shell, writes one request a line to it, and reads one answer a "
        "line:\n\n"
        "  {\"id\": \"...\", \"method\": \"hsvd\", \"options\": {\"order\": 3, \"rows\": 32}, "
        "\"dwell_s\": 0.001,\n"
        "   \"samples\": [[1.5, -0.25], ...]}\n"
        "  {\"id\": \"...\", \"lines\": [{\"frequency_hz\": 100.0, \"damping_per_s\": 10.0, "
        "\"amplitude\": 1.0,\n"
        "   \"phase_rad\": 0.5}, ...]}\n\n"
        "An answer may instead hold \"unsupported\": true or \"error\": \"why\". Only the "
        "quantities "
        "that it\n"
        "gives are judged. The exit status is 1 if a case fails or none was judged. Templates in "
        "Python,\n"
        "Octave and C are in verify/adapters/, or once installed in share/truepole/adapters/.\n\n"
        "  truepole validate --method hsvd -- python3 my_hsvd.py\n"
        "  truepole validate --method any --precision single --junit report.xml -- ./firmware-sim\n"
        "  truepole validate --method hsvd --export requests.jsonl\n"
        "  truepole validate --method hsvd --answers answers.jsonl\n",
    .flags = {METHOD_FLAG, cli_case_flags, FLAGS, cli_json_flag, cli_report_flag},
    .run = run,
};
