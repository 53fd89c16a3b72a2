/* The report of `truepole fit`. */
#include "cli/report/fit.h"

#include "cli/print.h"
#include "cli/report/reports.h"

#include <math.h>
#include <string.h>

typedef struct {
    const tp_signal *signal;
    const tp_fit *fit;
} subject;

static const struct {
    const char *heading, *key;
    int digits;
    double divisor; /* turns the field into what the heading says */
} COLUMNS[] = {
    {"ppm", "lines.ppm", 5, 1},
    {"Frequency (Hz)", "lines.frequency_hz", 7, 1},
    {"sd", "lines.sd.frequency_hz", 2, 1},
    {"Linewidth (Hz)", "lines.linewidth_hz", 5, 1},
    {"sd", "lines.sd.damping_per_s", 2, M_PI},
    {"Amplitude", "lines.amplitude", 5, 1},
    {"sd", "lines.sd.amplitude", 2, 1},
    {"Phase (rad)", "lines.phase_rad", 4, 1},
    {"sd", "lines.sd.phase_rad", 2, 1},
    {"Energy/noise", "lines.energy_over_noise", 3, 1},
};

void report_heading(FILE *page, const tp_result *result) {
    char text[TP_MESSAGE_SIZE] = "";
    FILE *stream = fmemopen(text, sizeof text - 1, "w");
    if (!stream)
        return;
    cli_print_heading(stream, result);
    fclose(stream);
    markup_element(page, "p", "%.*s.", (int)strcspn(text, "\n"), text);
}

void report_acquisition(FILE *page, const tp_signal *signal) {
    const tp_acquisition *acquisition = tp_signal_acquisition(signal);
    const double mhz = tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ);
    const char *nucleus = tp_acquisition_nucleus(acquisition);
    char field[48] = "";
    if (!isnan(mhz))
        snprintf(field, sizeof field, ", %.7g MHz", mhz);
    markup_element(page, "p", "%zu points, dwell time %.6g s%s%s%s.", tp_signal_points(signal),
                   tp_acquisition_get(acquisition, TP_DWELL_S), field, nucleus ? ", " : "",
                   nucleus ? nucleus : "");
}

static size_t genuine_count(const tp_fit *fit) {
    size_t count = 0;
    for (size_t k = 0; k < tp_fit_count(fit); k++)
        count += tp_fit_genuine(fit, k);
    return count;
}

/* The bound of the damping gives that of the width only for Lorentzian lines. */
static bool has_column(const tp_fit *fit, const char *key, bool genuine) {
    if (strstr(key, ".sd.damping") && tp_result_field(fit, "lines.gauss_hz"))
        return false;
    return tp_result_field(fit, key) && (genuine || !strstr(key, ".sd."));
}

static void list_lines(FILE *page, const tp_fit *fit, bool genuine) {
    const bool named = tp_result_field(fit, "lines.name");
    CLI_TABLE(table);
    cli_table_header(&table, named ? "Line,Name" : "Line");
    for (size_t c = 0; c < TP_LENGTH(COLUMNS); c++)
        if (has_column(fit, COLUMNS[c].key, genuine))
            cli_table_cell(&table, "%s", COLUMNS[c].heading);
    if (!genuine)
        cli_table_cell(&table, "Verdict");
    for (size_t k = 0; k < tp_fit_count(fit); k++) {
        if (tp_fit_genuine(fit, k) != genuine)
            continue;
        cli_table_row(&table);
        cli_table_cell(&table, "%zu", k + 1);
        if (named)
            cli_table_cell(&table, "%s", report_line_text(fit, "lines.name", k));
        for (size_t c = 0; c < TP_LENGTH(COLUMNS); c++)
            if (has_column(fit, COLUMNS[c].key, genuine))
                cli_table_number(&table,
                                 tp_result_value(fit, COLUMNS[c].key, k) / COLUMNS[c].divisor,
                                 COLUMNS[c].digits);
        if (!genuine)
            cli_table_cell(&table, "%s", report_line_text(fit, "lines.verdict", k));
    }
    report_table(page, &table, genuine ? NULL : "Spurious poles");
}

tp_status report_fit_in_full(FILE *page, const cli_call *call, const tp_signal *signal,
                             const tp_fit *fit) {
    const size_t genuine = genuine_count(fit), spurious = tp_fit_count(fit) - genuine;
    char noise[48] = "";
    if (tp_result_field(fit, "sigma"))
        snprintf(noise, sizeof noise, " Noise \u03c3 = %.3g.", tp_result_value(fit, "sigma", 0));
    markup_element(page, "p", "%zu genuine line%s and %zu spurious pole%s.%s", genuine,
                   report_plural(genuine), spurious, report_plural(spurious), noise);
    const tp_status status = report_spectra(page, call, signal, fit);
    report_poles(page, tp_signal_acquisition(signal), fit);
    if (genuine > 0)
        markup_element(page, "h3", "Genuine lines%s",
                       tp_result_field(fit, "lines.sd.amplitude")
                           ? ", with their Cram\u00e9r-Rao bounds (sd)"
                           : "");
    list_lines(page, fit, true);
    list_lines(page, fit, false);
    return status;
}

static tp_status write_fit(FILE *page, const cli_call *call, const void *user) {
    const subject *s = user;
    report_acquisition(page, s->signal);
    report_heading(page, s->fit);
    return report_fit_in_full(page, call, s->signal, s->fit);
}

void report_fit(cli_task *task, const tp_signal *signal, const tp_fit *fit) {
    report_summarise(task, "Genuine lines", genuine_count(fit));
    report_summarise(task, "Noise \u03c3", tp_result_value(fit, "sigma", 0));
    report_summarise(task, "Digits", tp_result_digits(fit));
    report_section(task, write_fit, &(subject){signal, fit});
}
