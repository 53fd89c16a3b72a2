/* The table of lines, for people. */
#include "cli/print.h"
#include "cli/print_sums.h"

#include <math.h>

typedef struct {
    const char *heading, *key;
    double divisor; /* turns the field into what the heading says */
    int digits;
    bool spurious_only; /* the evidence, shown when spurious poles are */
} column;

static const column COLUMNS[] = {
    {"frequency_hz", "lines.frequency_hz", 1, 7, false},
    {"sd", "lines.sd.frequency_hz", 1, 2, false},
    {"linewidth_hz", "lines.linewidth_hz", 1, 5, false},
    {"sd", "lines.sd.damping_per_s", M_PI, 2, false},
    {"amplitude", "lines.amplitude", 1, 5, false},
    {"sd", "lines.sd.amplitude", 1, 2, false},
    {"phase_rad", "lines.phase_rad", 1, 4, false},
    {"sd", "lines.sd.phase_rad", 1, 2, false},
    {"t2_star_s", "lines.t2_star_s", 1, 4, false},
    {"height", "lines.height_ersatz", 1, 5, false},
    {"energy/noise", "lines.energy_over_noise", 1, 3, true},
    {"zero_distance", "lines.nearest_zero_distance", 1, 2, true},
};

/* Row 0 is the header, and row k + 1 is line k. */
static void add_row(cli_table *table, const tp_result *result, size_t row, bool all) {
    cli_table_row(table);
    row ? cli_table_cell(table, "%zu", row) : cli_table_cell(table, "line");
    if (tp_result_field(result, "lines.signal"))
        row ? cli_table_number(table, tp_result_value(result, "lines.signal", row - 1), 9)
            : cli_table_cell(table, "signal");
    if (tp_result_field(result, "lines.name"))
        cli_table_cell(table, "%s", row ? tp_result_text(result, "lines.name", row - 1) : "name");
    if (tp_result_field(result, "lines.ppm"))
        row ? cli_table_cell(table, "%.4f", tp_result_value(result, "lines.ppm", row - 1))
            : cli_table_cell(table, "ppm");
    for (const column *c = COLUMNS; c < COLUMNS + TP_LENGTH(COLUMNS); c++) {
        if (!tp_result_field(result, c->key) || (c->spurious_only && !all))
            continue;
        if (row == 0)
            cli_table_cell(table, "%s", c->heading);
        else
            cli_table_number(table, tp_result_value(result, c->key, row - 1) / c->divisor,
                             c->digits);
    }
    if (all && tp_result_field(result, "lines.verdict")) {
        cli_table_cell(table, "%s", row ? tp_result_text(result, "lines.side", row - 1) : "side");
        cli_table_cell(table, "%s",
                       row ? tp_result_text(result, "lines.verdict", row - 1) : "verdict");
    }
}

/* The estimates, or the bounds where the lines were given, in full. */
static void print_digits(FILE *stream, const tp_result *result, bool all) {
    const char *prefix = tp_result_field(result, "lines.genuine") ? "" : "sd.";
    CLI_TABLE(table);
    cli_table_header(&table, "line,quantity,value,radius");
    for (size_t k = 0; k < tp_fit_count(result); k++)
        for (tp_parameter p = 0; p < TP_PARAMETERS && (all || tp_fit_genuine(result, k)); p++) {
            char key[64];
            snprintf(key, sizeof key, "lines.%s%s", prefix, tp_parameter_key(p));
            cli_table_row(&table);
            p ? cli_table_cell(&table, "%s", "") : cli_table_cell(&table, "%zu", k + 1);
            cli_table_cell(&table, "%s", strchr(key, '.') + 1);
            cli_table_cell(&table, "%s", tp_result_exact(result, key, k));
            cli_table_cell(&table, "%s", tp_result_radius(result, key, k));
        }
    fputc('\n', stream);
    cli_table_print(stream, &table);
}

static void print_verdict_counts(FILE *stream, const cli_call *call, const tp_result *result,
                                 size_t genuine, bool all) {
    static const char *const verdicts[] = {"growing", "weak", "unstable"};
    const size_t count = tp_fit_count(result);
    fprintf(stream, "\n%zu genuine line%s", genuine, genuine == 1 ? "" : "s");
    for (size_t v = 0; v < TP_LENGTH(verdicts); v++) {
        size_t matching = 0;
        for (size_t k = 0; k < count; k++)
            matching += strcmp(tp_result_text(result, "lines.verdict", k), verdicts[v]) == 0;
        if (matching > 0)
            fprintf(stream, ", %zu %s", matching, verdicts[v]);
    }
    if (cli_value(call, "ppm-range") || cli_value(call, "hz-range"))
        fputs(" in the range", stream);
    fputs(genuine < count && !all ? " (--all shows the spurious poles).\n" : ".\n", stream);
    const char *source = tp_result_text(result, "noise_source", 0);
    const bool given = strcmp(source, "given") == 0;
    fprintf(stream, "Noise sigma %.3g, %s%s.", tp_result_value(result, "sigma", 0),
            given ? "as " : "from the ", source);
    fputs(tp_result_field(result, "lines.sd.amplitude") ? " sd is the Cramer-Rao bound.\n" : "\n",
          stream);
}

void cli_print_lines(FILE *stream, const cli_call *call, const tp_result *result) {
    size_t genuine = 0;
    for (size_t k = 0; k < tp_fit_count(result); k++)
        genuine += tp_fit_genuine(result, k);
    const bool all = cli_value(call, "all") || genuine == 0;
    CLI_TABLE(table);
    for (size_t row = 0; row <= tp_fit_count(result); row++)
        if (row == 0 || all || tp_fit_genuine(result, row - 1))
            add_row(&table, result, row, all);
    fputc('\n', stream);
    cli_table_print(stream, &table);
    if (tp_result_exact(result, "lines.frequency_hz", 0))
        print_digits(stream, result, all);
    if (tp_result_field(result, "sums.name"))
        cli_print_sums(stream, result);
    if (tp_result_field(result, "lines.verdict"))
        print_verdict_counts(stream, call, result, genuine, all);
}
