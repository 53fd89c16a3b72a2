#include "cli/study.h"

#include "cli/report/reports.h"
#include "cli/table.h"
#include "io/input.h"
#include "io/words.h"
#include "verify/study/examples.h"
#include "verify/study/plan_read.h"

#include <sys/stat.h>
#include <unistd.h>

static const cli_flag FLAGS[] = {
    {"output", "DIR", "the folder of summary.csv (default: the plan's name with -results)"},
    {"example", "NAME", "print a built-in plan; with -o, run it"},
    {"examples", NULL, "list the built-in plans"},
    {"trials", "N", "trials of each cell, in place of the plan's"},
    {"seed", "SEED", "seed of the noise, in place of the plan's"},
    {"keep-trials", NULL, "also write every trial's rows, to trials.csv"},
    {"restart", NULL, "discard the study that the folder holds"},
    {"no-mpi", NULL, "work alone, even under mpirun or srun"},
    {"check", NULL, "check the plan and count its trials, and run nothing"},
    {"branch", "fast|ref", "double precision, or the reference; in place of the plan's digits"},
    {"digits", "D", "digits of the reference (default 40); implies --branch ref"},
    {"json", NULL, "print the summary as JSON, one object a row"},
    {"csv", NULL, "print the summary as it is in summary.csv"},
    {0},
};

static tp_status find_example(tp_context *ctx, const char *name, const tp_example **example) {
    *example = tp_example_find(name);
    return *example
               ? TP_OK
               : TP_FAIL(ctx, TP_INVALID,
                         "there is no built-in plan '%.40s'; see truepole study --examples", name);
}

static void list_examples(void) {
    CLI_TABLE(table);
    cli_table_header(&table, "plan,title");
    for (size_t i = 0; tp_example_at(i); i++) {
        json_auto_t *plan = json_loads(tp_example_at(i)->text, 0, NULL);
        cli_table_row(&table);
        cli_table_cell(&table, "%s", tp_example_at(i)->name);
        cli_table_cell(&table, "%s", tp_json_string(plan, "title"));
    }
    cli_table_print(stdout, &table);
}

static void override(json_t *plan, const char *key, size_t value) {
    const json_t *experiments = json_object_get(plan, "experiments");
    json_object_set_new(plan, key, json_integer((json_int_t)value));
    json_object_del((json_t *)experiments, key); /* a list of one needs no brackets */
    for (size_t e = 0; e < json_array_size(experiments); e++)
        json_object_del(json_array_get(experiments, e), key);
}

/* Flags that change the results become part of the plan, so that a checkpoint knows of them. */
static tp_status apply_flags(const cli_call *call, json_t *plan) {
    size_t trials = 0, seed = 0;
    TP_TRY(cli_count(call, "trials", 1, TP_PLAN_MOST_COUNT, &trials));
    TP_TRY(cli_count(call, "seed", 0, TP_PLAN_MOST_COUNT, &seed));
    if (trials > 0)
        override(plan, "trials", trials);
    if (cli_value(call, "seed"))
        override(plan, "seed", seed);
    if (cli_value(call, "branch") || cli_value(call, "digits"))
        override(plan, "digits", tp_context_digits(call->ctx));
    if (cli_value(call, "keep-trials"))
        json_object_set_new(plan, "keep_trials", json_true());
    return TP_OK;
}

static const char *source_of(const cli_call *call) {
    return cli_value(call, "example") ? cli_value(call, "example") : call->operands[0];
}

/* A file comes before a built-in plan of the same name. */
static tp_status load(const cli_call *call, json_t **json) {
    const char *source = source_of(call);
    const tp_example *example = NULL;
    struct stat file;
    if (cli_value(call, "example"))
        TP_TRY(find_example(call->ctx, source, &example));
    else if (stat(source, &file) != 0 || S_ISDIR(file.st_mode))
        example = tp_example_find(source);
    if (!example && !strpbrk(source, "./") && strcmp(source, "-") != 0 && stat(source, &file) != 0)
        return TP_FAIL(call->ctx, TP_IO,
                       "there is no file or built-in plan '%.40s'; see truepole study --examples",
                       source);
    if (example)
        *json = json_loads(example->text, JSON_REJECT_DUPLICATES, NULL);
    else
        TP_TRY(tp_json_read(call->ctx, source, json));
    if (!json_is_object(*json))
        return TP_FAIL(call->ctx, TP_INVALID,
                       "%s: a plan is a JSON object; see truepole study --example doublets",
                       source);
    return apply_flags(call, *json);
}

static tp_status choose_folder(const cli_call *call, const char **folder) {
    if ((*folder = cli_value(call, "output")))
        return strcmp(*folder, "-") != 0
                   ? TP_OK
                   : TP_FAIL(call->ctx, TP_INVALID, "-o takes a folder; --csv prints the summary");
    const char *name = strcmp(source_of(call), "-") == 0 ? "study" : tp_base_name(source_of(call));
    const char *dot = strrchr(name, '.');
    TP_NEW(call->ctx, char, made, PATH_MAX);
    snprintf(made, PATH_MAX, "%.*s-results", (int)(dot ? (size_t)(dot - name) : strlen(name)),
             name);
    *folder = made;
    return TP_OK;
}

/* Methods are checked, and a recording's lines found, in the fast branch. */
static tp_status prepare(const cli_call *call, tp_context *fast, json_t **json, tp_plan *plan,
                         tp_ledger *ledger) {
    tp_ledger_options options = {NULL, cli_value(call, "restart") != NULL, cli_print_csv_cell};
    TP_TRY(load(call, json));
    TP_TRY(choose_folder(call, &options.folder));
    const tp_status status = tp_plan_read(fast, *json, source_of(call), plan);
    if (status != TP_OK)
        return TP_FAIL(call->ctx, status, "%s", tp_context_error(fast));
    if (!ledger)
        return TP_OK;
    /* The report may go into the folder, which the ledger makes. */
    if (access(options.folder, F_OK) == 0)
        TP_TRY(report_check(call));
    TP_TRY(tp_ledger_open(call->ctx, plan, &options, ledger));
    return report_check(call);
}

static tp_status print_results(const cli_call *call, const tp_study *study) {
    const char *folder = study->ledger->folder;
    json_auto_t *rows = NULL;
    cli_clear_progress();
    TP_TRY(tp_summary_read(call->ctx, folder, &rows));
    cli_warn_of_study(study->plan, rows);
    if (cli_value(call, "csv")) {
        char path[PATH_MAX], *text;
        size_t length;
        snprintf(path, sizeof path, "%s/summary.csv", folder);
        TP_TRY(tp_read_text(call->ctx, path, &text, &length));
        fputs(text, stdout);
        return TP_OK;
    }
    for (size_t i = 0; cli_value(call, "json") && i < json_array_size(rows); i++)
        tp_json_write(stdout, json_array_get(rows, i), 0);
    if (cli_value(call, "json"))
        return TP_OK;
    cli_print_study(study->plan, rows);
    printf("%zu trials. All %zu statistics, with their 95%% intervals, are in ", study->plan->total,
           json_array_size(rows));
    cli_print_text(stdout, folder);
    puts("/summary.csv.");
    return TP_OK;
}

static tp_status lead(const cli_call *call, tp_study *study) {
    const size_t before = study->ledger->finished, total = study->plan->total;
    if (before == total)
        cli_message("%s holds this study, finished", study->ledger->folder);
    else if (before > 0)
        cli_message("resuming after %zu of %zu trials", before, total);
    TP_TRY(tp_study_run(call->ctx, study));
    if (study->ranks)
        cli_message("%d ranks; the first ran %zu trials and the rest %zu", study->ranks->size,
                    total - before - study->elsewhere, study->elsewhere);
    TP_TRY(print_results(call, study));
    return report_study(call, study->plan, study->ledger->folder);
}

static tp_status conduct(const cli_call *call, const tp_ranks *ranks) {
    json_auto_t *json = NULL;
    TP_OWN_CONTEXT(fast, tp_context_fast());
    __attribute__((cleanup(tp_ledger_free))) tp_ledger ledger = {0};
    const bool checking = cli_value(call, "check") != NULL, leading = ranks->rank == 0;
    tp_plan plan = {0};
    tp_study study = {&plan, leading && !checking ? &ledger : NULL, ranks->size > 1 ? ranks : NULL};
    const tp_status status =
        fast ? prepare(call, fast, &json, &plan, study.ledger) : TP_OUT_OF_MEMORY(call->ctx);
    const bool agreed = !study.ranks || ranks->agree(status == TP_OK ? plan.fingerprint : 0);
    /* A mistake that all ranks found is told once. */
    if (status != TP_OK)
        return leading || !agreed ? status : TP_OK;
    if (!agreed)
        return leading ? TP_FAIL(call->ctx, TP_INVALID,
                                 "the ranks did not all read the same plan "
                                 "and files, which each must be able to open")
                       : TP_OK;
    if (checking && leading)
        printf("The plan is sound: %zu trials.\n", plan.total);
    if (checking)
        return TP_OK;
    return leading ? lead(call, &study) : tp_study_run(call->ctx, &study);
}

static tp_status run(cli_call *call) {
    const char *name = cli_value(call, "example");
    const bool needs_plan = !name && !cli_value(call, "examples");
    TP_TRY(cli_expect_operands(call, needs_plan, needs_plan));
    if (cli_value(call, "examples")) {
        list_examples();
        return TP_OK;
    }
    if (name && !cli_value(call, "output") && !cli_value(call, "check") &&
        !cli_value(call, "report")) {
        const tp_example *example;
        TP_TRY(find_example(call->ctx, name, &example));
        fputs(example->text, stdout);
        return TP_OK;
    }
    tp_ranks ranks = {.size = 1};
    if (!cli_value(call, "no-mpi"))
        cli_join_ranks(&ranks);
    const tp_status status = ranks.rank < ranks.size ? conduct(call, &ranks) : TP_OK;
    if (ranks.leave)
        ranks.leave();
    return status;
}

const cli_command cli_command_study = {
    .name = "study",
    .place = 110,
    .operands = "PLAN",
    .summary = "Monte Carlo and stability studies: spurious roots, errors, digits",
    .details =
        "A plan is a JSON file, or the name of a built-in one. It names a signal, methods, and "
        "axes to\n"
        "sweep: noise, order, points, line separation, bits. summary.csv gets each statistic with "
        "its 95%\n"
        "interval, the same on any number of threads. Run the same command again to resume after "
        "an\n"
        "interruption, and put mpirun or srun before it to use a cluster. See docs/study.md.\n\n"
        "  truepole study doublets\n"
        "  truepole study --example doublets > plan.json\n"
        "  truepole study plan.json -o results --trials 1000 --keep-trials\n",
    .flags = {FLAGS, cli_report_flag, cli_thread_flags},
    .run = run,
};
