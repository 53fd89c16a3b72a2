#include "cli/print_sums.h"

#include <math.h>

static void print_table(FILE *stream, const tp_result *result) {
    const bool series = tp_result_field(result, "sums.signal");
    const char *divisor = tp_result_text(result, "options.ratio_to", 0);
    CLI_TABLE(table);
    cli_table_header(&table, series ? "signal,sum,amplitude,sd,sd_%" : "sum,amplitude,sd,sd_%");
    if (divisor) {
        cli_table_cell(&table, "over %s", divisor);
        cli_table_cell(&table, "sd");
    }
    for (size_t row = 0; tp_result_text(result, "sums.name", row); row++) {
        const double amplitude = tp_result_value(result, "sums.amplitude", row);
        const double sd = tp_result_value(result, "sums.sd.amplitude", row);
        cli_table_row(&table);
        if (series)
            cli_table_number(&table, tp_result_value(result, "sums.signal", row), 9);
        cli_table_cell(&table, "%s", tp_result_text(result, "sums.name", row));
        cli_table_entry(&table, result, "sums.amplitude", row, 5);
        cli_table_number(&table, sd, 2);
        cli_table_number(&table, amplitude != 0 ? 100 * sd / fabs(amplitude) : NAN, 3);
        if (!divisor)
            continue;
        cli_table_entry(&table, result, "sums.ratio", row, 4);
        cli_table_number(&table, tp_result_value(result, "sums.sd.ratio", row), 2);
    }
    fputc('\n', stream);
    cli_table_print(stream, &table);
}

static void print_shapes(FILE *stream, const tp_result *result) {
    static const char *const keys[] = {"lines.g", "lines.sd.g", "lines.lorentz_hz",
                                       "lines.gauss_hz"};
    CLI_TABLE(table);
    cli_table_header(&table, "line,name,g,sd,lorentz_hz,gauss_hz");
    for (size_t row = 0; row < tp_fit_count(result); row++) {
        cli_table_row(&table);
        cli_table_cell(&table, "%zu", row + 1);
        cli_table_cell(&table, "%s", tp_result_text(result, "lines.name", row));
        for (size_t i = 0; i < TP_LENGTH(keys); i++)
            cli_table_number(&table, tp_result_value(result, keys[i], row), i == 1 ? 2 : 5);
    }
    fputc('\n', stream);
    cli_table_print(stream, &table);
}

void cli_print_sums(FILE *stream, const tp_result *result) {
    if (tp_result_field(result, "lines.g"))
        print_shapes(stream, result);
    print_table(stream, result);
    fputc('\n', stream);
    const tp_field *shifts = tp_result_field(result, "common.shift_hz");
    for (size_t s = 0; shifts && s < shifts->count; s++)
        fprintf(stream, "Common shift %.6g Hz (sd %.2g) and phase %.4g rad (sd %.2g).\n",
                shifts->values[s], tp_result_value(result, "common.sd.shift_hz", s),
                tp_result_value(result, "common.phase_rad", s),
                tp_result_value(result, "common.sd.phase_rad", s));
    if (tp_result_field(result, "baseline_hz"))
        fprintf(stream, "Baseline stiffness %g Hz.\n", tp_result_value(result, "baseline_hz", 0));
    const char *source = tp_result_text(result, "noise_source", 0);
    fprintf(stream,
            "%.0f free parameters, residual norm %.6g. Noise sigma %.3g, %s%s. sd is the "
            "Cramer-Rao bound.\n",
            tp_result_value(result, "free_parameters", 0),
            tp_result_value(result, "residual_norm", 0), tp_result_value(result, "sigma", 0),
            strcmp(source, "given") == 0 ? "as " : "from the ", source);
}
