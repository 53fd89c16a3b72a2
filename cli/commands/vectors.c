#include "verify/vectors.h"
#include "cli/validate.h"
#include "cli/verify.h"
#include "verify/header.h"
#include "verify/model.h"
#include "verify/standard.h"

#include <errno.h>
#include <limits.h>
#include <sys/stat.h>

static const cli_flag FLAGS[] = {
    {"output", "DIR", "the folder to write to"},
    {"method", "NAME",
     "with FILE, the method (default " CLI_DEFAULT_METHOD "); otherwise, only its cases"},
    {"header", "FILE.h", "write the cases as a self-contained C header"},
    {0},
};

static const cli_flag SUITE_FLAGS[] = {
    {"name", "NAME", "of the cases and their file (default: after FILE)"},
    {"sigma", "S", "with a table: also make cases with this noise in each part"},
    {"trials", "N", "how many of them (default 1)"},
    {"seed", "SEED", "of their noise (default 0)"},
    {"signals", "N", "with a scan: take its first N signals (default 8)"},
    {0},
};

static bool is_among(const cli_setting *setting, const cli_flag *flags) {
    while (flags->name && strcmp(flags->name, setting->name) != 0)
        flags++;
    return flags->name && !setting->for_method;
}

/* A flag that would have no effect is refused. */
static tp_status check_flags(const cli_call *call) {
    for (size_t i = 0; i < call->setting_count; i++) {
        const cli_setting *s = &call->settings[i];
        const bool chooses = is_among(s, cli_case_flags);
        if (chooses && !cli_value(call, "header"))
            return TP_FAIL(call->ctx, TP_INVALID, "--%s applies only with --header", s->name);
        if (!chooses && !is_among(s, FLAGS) && !is_among(s, cli_thread_flags) &&
            call->operand_count == 0)
            return TP_FAIL(call->ctx, TP_INVALID, "--%s applies only to vectors FILE", s->name);
    }
    if (call->operand_count > 0 && cli_value(call, "vectors"))
        return TP_FAIL(call->ctx, TP_INVALID, "vectors takes either FILE or --vectors, not both");
    if (call->operand_count == 0 && cli_value(call, "output") && cli_value(call, "header"))
        return TP_FAIL(call->ctx, TP_INVALID, "without FILE, choose one of -o DIR and --header");
    if (!cli_value(call, "output") && !cli_value(call, "header"))
        return TP_FAIL(call->ctx, TP_INVALID,
                       "vectors needs a folder to write to: give it with -o DIR, or use --header");
    return cli_expect_operands(call, 0, 1);
}

static void say_written(size_t count, const char *path) {
    cli_message("wrote %zu case%s to %s", count, count == 1 ? "" : "s", path);
}

static tp_status write_header(const cli_call *call, const json_t *all) {
    json_auto_t *cases = json_array();
    size_t beyond;
    TP_TRY(cli_choose_cases(call, all, cases, &beyond));
    const size_t chosen = json_array_size(cases);
    for (size_t i = chosen; i-- > 0;)
        if (!tp_case_has_lines(json_array_get(cases, i)))
            json_array_remove(cases, i);
    const size_t count = json_array_size(cases);
    if (count == 0)
        return TP_FAIL(call->ctx, TP_INVALID, "a header holds only cases of line estimators");
    TP_TRY(
        tp_write_header(call->ctx, cli_value(call, "header"), cases, cli_single_precision(call)));
    if (count < chosen)
        cli_message("left out %zu of methods that estimate no lines", chosen - count);
    if (beyond > 0)
        cli_message("left out %zu that single precision cannot decide", beyond);
    say_written(count, cli_value(call, "header"));
    return TP_OK;
}

static tp_status write_suite(const cli_call *call, const char *folder) {
    json_auto_t *cases = json_array();
    char name[CLI_SUITE_NAME_SIZE], path[2 * PATH_MAX];
    TP_TRY(cli_make_suite(call, cases, name));
    if (folder) {
        snprintf(path, sizeof path, "%s/%s.json", folder, name);
        TP_TRY(tp_vectors_write(call->ctx, path, cases));
        say_written(json_array_size(cases), path);
    }
    return cli_value(call, "header") ? write_header(call, cases) : TP_OK;
}

static tp_status run(cli_call *call) {
    const char *folder = cli_value(call, "output");
    TP_TRY(check_flags(call));
    if (folder && mkdir(folder, 0777) != 0 && errno != EEXIST)
        return TP_FAIL(call->ctx, TP_IO, "%s: %s", folder, strerror(errno));
    if (call->operand_count > 0)
        return write_suite(call, folder);
    if (!folder) {
        json_auto_t *cases = NULL;
        TP_TRY(cli_read_vectors(call, &cases));
        return write_header(call, cases);
    }
    size_t count;
    TP_TRY(tp_write_standard_vectors(call->ctx, folder, cli_value(call, "method"), &count));
    say_written(count, folder);
    return TP_OK;
}

const cli_command cli_command_vectors = {
    .name = "vectors",
    .place = 110,
    .operands = "[FILE]",
    .summary = "write golden vectors: the standard set, or your own from lines or a scan",
    .details =
        "Computes cases on the reference branch and measures their tolerances. The bytes are the "
        "same "
        "on\n"
        "every machine. Without FILE, writes the standard set, a JSON file for each family of "
        "methods.\n"
        "FILE is a table of lines, a preset or a scan; validate and verify take the folder as "
        "--vectors.\n"
        "--header writes cases and their judge as C, for tests on an embedded target.\n\n"
        "  truepole vectors -o vectors\n"
        "  truepole vectors lines.csv --dwell 0.001 --points 128 --sigma 0.01 --trials 3 -o suite\n"
        "  truepole vectors scan.nii.gz --points 256 --method hsvd --order 8 -o suite\n"
        "  truepole vectors --method any --precision single --header cases.h\n",
    .flags = {FLAGS, SUITE_FLAGS, cli_case_flags, cli_acquisition_flags, cli_signal_flags,
              cli_thread_flags},
    .methods = "fit",
    .run = run,
};
