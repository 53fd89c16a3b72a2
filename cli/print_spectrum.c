#include "cli/print_spectrum.h"

static bool is_column(const tp_field *field, const char *table) {
    const size_t length = strlen(table);
    return field->dimensions == 1 && strncmp(field->key, table, length) == 0 &&
           (field->key[length] == '.' || field->key[length] == '\0');
}

static const tp_field *first_column(const tp_result *result, const char *table) {
    const tp_field *field;
    for (size_t i = 0; (field = tp_result_field_at(result, i)) && !is_column(field, table);)
        i++;
    return field;
}

bool cli_has_table(const tp_result *result, const char *name) { return first_column(result, name); }

/* Row 0 is the header. */
static void add_cells(cli_table *table, const tp_field *field, size_t row) {
    const char *dot = strchr(field->key, '.'), *name = dot ? dot + 1 : field->key;
    const size_t parts = field->type == TP_COMPLEX ? 2 : 1;
    for (size_t part = 0; part < parts; part++)
        if (row == 0)
            cli_table_cell(table, "%s%s", name, parts == 1 ? "" : part ? "_im" : "_re");
        else if (field->type == TP_TEXT)
            cli_table_cell(table, "%s", field->texts[row - 1]);
        else if (field->type == TP_BOOLEAN)
            cli_table_cell(table, "%s", field->values[row - 1] != 0 ? "yes" : "no");
        else
            cli_table_number(table, field->values[parts * (row - 1) + part],
                             strstr(name, "spread") ? 2 : 6);
}

/* The columns that `keys` names, up to NULL, or all. With `only`, the rows that pass it. */
static void print_table(FILE *stream, const tp_result *result, const char *name,
                        const char *const *keys, bool (*only)(const tp_result *, size_t)) {
    CLI_TABLE(table);
    const tp_field *field;
    for (size_t row = 0; row <= first_column(result, name)->count; row++) {
        if (row > 0 && only && !only(result, row - 1))
            continue;
        cli_table_row(&table);
        for (size_t i = 0; keys && keys[i]; i++)
            if ((field = tp_result_field(result, keys[i])))
                add_cells(&table, field, row);
        for (size_t i = 0; !keys && (field = tp_result_field_at(result, i)); i++)
            if (is_column(field, name))
                add_cells(&table, field, row);
    }
    fputc('\n', stream);
    cli_table_print(stream, &table);
}

static bool is_peak(const tp_result *result, size_t k) {
    return tp_fit_genuine(result, k) && tp_result_value(result, "lines.kept", k) != 0;
}

static void print_peaks(FILE *stream, const tp_result *result) {
    static const char *const keys[] = {"lines.ppm",
                                       "lines.frequency_hz",
                                       "lines.t2_star_s",
                                       "lines.amplitude",
                                       "lines.phase_rad",
                                       "lines.height_ersatz",
                                       "lines.height_ersatz_finite",
                                       NULL};
    size_t kept = 0, peaks = 0;
    for (size_t k = 0; k < tp_fit_count(result); k++) {
        kept += tp_result_value(result, "lines.kept", k) != 0;
        peaks += is_peak(result, k);
    }
    print_table(stream, result, "lines", keys, is_peak);
    fprintf(
        stream,
        "\nThe parametric envelopes hold %zu of the %zu poles; the %zu genuine ones are listed.\n",
        kept, tp_fit_count(result), peaks);
}

static void print_stable_lines(FILE *stream, const tp_result *result) {
    static const char *const keys[] = {"lines.ppm",
                                       "lines.frequency_hz",
                                       "lines.spread.frequency_hz",
                                       "lines.damping_per_s",
                                       "lines.spread.damping_per_s",
                                       "lines.amplitude",
                                       "lines.spread.amplitude",
                                       "lines.phase_rad",
                                       "lines.spread.phase_rad",
                                       NULL};
    print_table(stream, result, "lines", keys, NULL);
    fprintf(stream,
            "\nLines stable over the orders %s: %zu. Their spread is no error bar: all orders see "
            "the same noise.\n"
            "--table poles lists the poles of each order.\n",
            tp_result_text(result, "options.orders", 0), tp_fit_count(result));
}

void cli_print_spectrum(FILE *stream, const cli_call *call, const tp_result *result) {
    if (cli_value(call, "table")) {
        print_table(stream, result, cli_value(call, "table"), NULL, NULL);
        return;
    }
    if (cli_has_table(result, "poles")) {
        print_stable_lines(stream, result);
    } else if (cli_has_table(result, "lines")) {
        print_peaks(stream, result);
    } else if (cli_has_table(result, "passes")) {
        print_table(stream, result, "passes", NULL, NULL);
        fprintf(stream,
                "\nOrders %s, mode %s. A small spread over the orders is no sign of accuracy.\n",
                tp_result_text(result, "options.orders", 0),
                tp_result_text(result, "options.mode", 0));
    } else if (cli_has_table(result, "q")) {
        fprintf(stream, "\nThe numerator has degree %.0f, and the denominator %.0f.\n",
                tp_result_value(result, "numerator_degree", 0),
                tp_result_value(result, "denominator_degree", 0));
    }
    fprintf(stream, "--table spectrum lists the %zu frequencies%s.\n",
            first_column(result, "spectrum")->count,
            cli_has_table(result, "samples") && !cli_value(call, "output")
                ? ", and -o FILE writes the new signal"
                : "");
}
