#include "cli/report/line.h"

#include <math.h>
#include <stdio.h>

const char *report_line_text(const tp_fit *fit, const char *key, size_t k) {
    return tp_result_text(fit, key, k) ? tp_result_text(fit, key, k) : "";
}

double report_linewidth(const tp_fit *fit, size_t k) {
    const double given = tp_result_value(fit, "lines.linewidth_hz", k);
    return isnan(given) ? tp_fit_line(fit, k).damping_per_s / M_PI : given;
}

const char *report_line_note(const tp_fit *fit, size_t k, char note[REPORT_LINE_NOTE_SIZE]) {
    const tp_line line = tp_fit_line(fit, k);
    char ppm[32] = "";
    if (tp_result_field(fit, "lines.ppm"))
        snprintf(ppm, sizeof ppm, "%.5g ppm, ", tp_result_value(fit, "lines.ppm", k));
    snprintf(note, REPORT_LINE_NOTE_SIZE,
             "line %zu %.60s%s%.20s\n%s%.7g Hz\nwidth %.4g Hz\namplitude %.5g, phase %.3f rad",
             k + 1, report_line_text(fit, "lines.name", k),
             *report_line_text(fit, "lines.name", k) ? " " : "",
             report_line_text(fit, "lines.verdict", k), ppm, line.frequency_hz,
             report_linewidth(fit, k), line.amplitude, line.phase_rad);
    return note;
}
