#include "cli/report/surface.h"
#include "cli/batch.h"
#include "cli/estimate.h"
#include "cli/print.h"
#include "cli/steps.h"

static const cli_flag FLAGS[] = {
    {"method", "capon|apes|capes",
     "capes is Capon with APES amplitudes at its peaks (default capon)"},
    {"true-lines", "LINES", "score the peaks against this table of lines"},
    {"table", "peaks|surface|projection", "what --csv prints (default peaks)"},
    {0},
};

typedef enum { PEAKS, SURFACE, PROJECTION } table_kind;

typedef struct {
    cli_estimator estimator;
    table_kind table;
} plan;

static void print_peaks(FILE *stream, const cli_call *call, const tp_result *result) {
    CLI_TABLE(table);
    (void)call;
    fprintf(stream, "Filter length %.0f, %zu dampings by %zu frequencies.\n\n",
            tp_result_value(result, "options.filter_length", 0),
            tp_result_field(result, "damping_per_s")->count,
            tp_result_field(result, "frequency_hz")->count);
    const size_t shown = cli_surface_peaks(result, &table);
    cli_table_print(stream, &table);
    fprintf(stream, "\nThe %zu largest of %zu peaks; --csv lists all, and --json the surface.\n",
            shown, tp_result_field(result, "peaks.amplitude")->count);
    const tp_field *field;
    for (size_t i = 0; (field = tp_result_field_at(result, i)); i++)
        if (strncmp(field->key, "merit.", 6) == 0)
            fprintf(stream, "%-28s%.4g\n", field->key + 6, field->values[0]);
}

/* Row 0 is the header. A key that the result lacks has no column. */
static void add_cell(cli_table *table, const tp_result *result, const char *key, const char *suffix,
                     size_t row, size_t index) {
    char number[TP_DOUBLE_TEXT_SIZE];
    if (!tp_result_field(result, key))
        return;
    if (row == 0)
        cli_table_cell(table, "%s%s", key, suffix);
    else if (tp_result_exact(result, key, index))
        cli_table_cell(table, "%s", tp_result_exact(result, key, index));
    else
        cli_table_cell(table, "%s", tp_decimal_format(tp_result_value(result, key, index), number));
}

static void fill_table(cli_table *table, const tp_result *result, table_kind kind) {
    static const char *const curves[] = {"projection", "peak_projection", "dft_magnitude"};
    static const char *const surfaces[] = {"amplitude", "enhanced"};
    const tp_field *amplitude = tp_result_field(result, "amplitude");
    const size_t columns = amplitude->columns, rows = kind == SURFACE ? amplitude->count : columns;
    for (size_t row = 0; row <= rows; row++) {
        const size_t cell = row - (row > 0);
        cli_table_row(table);
        if (kind == SURFACE)
            add_cell(table, result, "damping_per_s", "", row, cell / columns);
        add_cell(table, result, "frequency_hz", "", row, cell % columns);
        add_cell(table, result, "ppm", "", row, cell % columns);
        for (size_t i = 0; kind == SURFACE && i < 2 * TP_LENGTH(surfaces); i++)
            add_cell(table, result, surfaces[i / 2], i % 2 ? "_im" : "_re", row, 2 * cell + i % 2);
        for (size_t i = 0; kind == PROJECTION && i < TP_LENGTH(curves); i++)
            add_cell(table, result, curves[i], "", row, cell);
    }
}

static tp_status work(cli_task *task, const tp_signal *signal, const void *user) {
    const plan *p = user;
    cli_estimator estimator = p->estimator;
    estimator.input.signals = task->further;
    estimator.input.signal_count = task->further_count;
    tp_result *result;
    TP_TRY(cli_estimate(task->call->ctx, &estimator, signal, &result));
    report_surface(task, signal, result);
    if (p->table == PEAKS) {
        cli_report_result(task, result, &(cli_layout){"peaks", print_peaks});
    } else {
        fill_table(&task->table, result, p->table);
        cli_task_take_warnings(task, result);
    }
    tp_result_free(result);
    return TP_OK;
}

static tp_status choose_table(const cli_call *call, table_kind *kind) {
    static const char *const names[] = {"peaks", "surface", "projection"};
    const char *name = cli_value(call, "table");
    if (name && !cli_value(call, "csv"))
        return TP_FAIL(call->ctx, TP_INVALID, "--table needs --csv");
    for (*kind = PEAKS; *kind <= PROJECTION; ++*kind)
        if (!name || strcmp(name, names[*kind]) == 0)
            return TP_OK;
    return TP_FAIL(call->ctx, TP_INVALID, "--table takes peaks, surface or projection, not '%.40s'",
                   name);
}

static tp_status run(cli_call *call) {
    static cli_step *const steps[] = {cli_step_choose, cli_step_gather_coils, NULL};
    CLI_ESTIMATOR(estimator);
    table_kind table;
    tp_lines *truth = NULL;
    TP_TRY(choose_table(call, &table));
    TP_TRY(cli_estimator_load(call, "capon", &estimator));
    if (cli_value(call, "true-lines"))
        TP_TRY(tp_lines_read(call->ctx, cli_value(call, "true-lines"), &truth, NULL));
    estimator.input.lines = truth;
    const tp_status status = cli_run_job(
        call, &(cli_job){.work = work, .user = &(plan){estimator, table}, .steps = steps});
    tp_lines_free(truth);
    return status;
}

const cli_command cli_command_surface = {
    .name = "surface",
    .place = 55,
    .operands = "FILE...",
    .summary = "Capon and APES over damping and frequency",
    .details =
        "Gives the complex amplitude of a line at each point of a grid, with no model order, and "
        "the peaks\n"
        "of that surface. All coils of a file go into one surface. A line between two "
        "frequencies of the\n"
        "grid shows too small; fit --method capon finds it.\n\n"
        "  truepole surface scan.nii.gz --ppm 0.5:4.2:600 --report surface.html\n"
        "  truepole surface fid.txt --method apes --filter-length 128 --damping 0:20:41 --json\n",
    .flags = {FLAGS, cli_branch_flags, cli_format_flags, cli_report_flag, cli_acquisition_flags,
              cli_signal_flags, cli_choice_flags, cli_thread_flags},
    .methods = "surface",
    .run = run,
};
