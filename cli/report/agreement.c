/* The report of `truepole verify FILE`. */
#include "verify/agreement.h"
#include "cli/report/fit.h"
#include "cli/report/reports.h"
#include "io/json.h"

typedef struct {
    const tp_signal *signal;
    const tp_fit *fast, *ref;
    const json_t *agreement;
} subject;

static double number(const json_t *object, const char *key) {
    return tp_json_value(json_object_get(object, key));
}

static bool is_true(const json_t *object, const char *key) {
    return json_is_true(json_object_get(object, key));
}

static void plot_digits(FILE *page, const subject *s, bool genuine) {
    static const char *const keys[] = {"pole_digits", "amplitude_digits", "estimated_digits"};
    const plot_style styles[] = {
        {"pole", PLOT_BLUE, PLOT_NO_LINE, PLOT_DOT, !genuine},
        {"amplitude", PLOT_GREEN, PLOT_NO_LINE, PLOT_TRIANGLE, !genuine},
        {"fast branch's own estimate", PLOT_GREY, PLOT_NO_LINE, PLOT_CROSS, !genuine},
    };
    const json_t *lines = json_object_get(s->agreement, "lines");
    const report_view view = report_whole_view(tp_signal_acquisition(s->signal));
    PLOT_FIGURE(figure, genuine ? "Digits of the genuine lines" : "Digits of the spurious poles");
    plot_panel *panel =
        plot_add_panel(&figure, 280, (plot_axis){view.axis.label, .reversed = view.axis.reversed},
                       (plot_axis){"Digits that agree", -0.6, 16.8, .whole = true});
    plot_series *failed = plot_add_series(
        panel, (plot_style){"fails the check", PLOT_VERMILION, PLOT_NO_LINE, PLOT_RING});
    size_t drawn = 0;
    for (size_t i = 0; i < TP_LENGTH(keys); i++) {
        plot_series *series = plot_add_series(panel, styles[i]);
        for (size_t k = 0; k < json_array_size(lines); k++) {
            const json_t *line = json_array_get(lines, k);
            if (is_true(line, "genuine") != genuine)
                continue;
            char note[REPORT_LINE_NOTE_SIZE];
            const plot_point point = {report_place(&view, number(line, "frequency_hz")),
                                      number(line, keys[i])};
            plot_put_noted(series, point, "%s: %.1f digits\n%s", styles[i].name, point.y,
                           report_line_note(s->ref, k, note));
            if (i < 2 && !is_true(line, "agrees"))
                plot_put_noted(failed, point, "line %zu: %s", k + 1,
                               tp_json_string(line, "problem"));
            drawn++;
        }
    }
    if (genuine)
        plot_mark_y(panel, "least that passes", TP_FEW_DIGITS);
    if (drawn > 0)
        plot_write(page, &figure,
                   "Digits in which the fast branch agrees with the reference. Its own estimate "
                   "may be at most one above them.");
}

static void list_lines(FILE *page, const json_t *lines, bool of_note) {
    const bool has_ppm = json_object_get(json_array_get(lines, 0), "ppm");
    CLI_TABLE(table);
    cli_table_header(&table, has_ppm ? "Line,ppm,Amplitude,Genuine,Pole digits,Amplitude "
                                       "digits,Estimate,Problem"
                                     : "Line,Hz,Amplitude,Genuine,Pole digits,Amplitude "
                                       "digits,Estimate,Problem");
    for (size_t k = 0; k < json_array_size(lines); k++) {
        const json_t *line = json_array_get(lines, k);
        if (of_note != (is_true(line, "genuine") || !is_true(line, "agrees")))
            continue;
        cli_table_row(&table);
        cli_table_cell(&table, "%zu", k + 1);
        cli_table_number(&table, number(line, has_ppm ? "ppm" : "frequency_hz"), 6);
        cli_table_number(&table, number(line, "amplitude"), 5);
        cli_table_cell(&table, "%s", is_true(line, "genuine") ? "yes" : "no");
        cli_table_number(&table, number(line, "pole_digits"), 3);
        cli_table_number(&table, number(line, "amplitude_digits"), 3);
        cli_table_number(&table, number(line, "estimated_digits"), 3);
        cli_table_cell(&table, "%s", tp_json_string(line, "problem"));
    }
    report_table(page, &table, of_note ? NULL : "Spurious poles that pass");
}

static tp_status write_agreement(FILE *page, const cli_call *call, const void *user) {
    const subject *s = user;
    if (is_true(s->agreement, "ok"))
        markup_element(page, report_verdict(true), "The branches agree, to %.1f digits or more.",
                       number(s->agreement, "digits"));
    else
        markup_element(page, report_verdict(false), "The branches differ: %s.",
                       tp_json_string(s->agreement, "problem"));
    report_acquisition(page, s->signal);
    report_heading(page, s->fast);
    report_heading(page, s->ref);
    plot_digits(page, s, true);
    plot_digits(page, s, false);
    list_lines(page, json_object_get(s->agreement, "lines"), true);
    list_lines(page, json_object_get(s->agreement, "lines"), false);
    markup_element(page, "p", "The figures below show the fit of the reference.");
    TP_TRY(report_spectra(page, call, s->signal, s->ref));
    report_poles(page, tp_signal_acquisition(s->signal), s->ref);
    return TP_OK;
}

void report_agreement(cli_task *task, const tp_signal *signal, const tp_fit *fast,
                      const tp_fit *ref) {
    report_summarise(task, "Digits that agree", number(task->json, "digits"));
    report_summarise(task, "Digits estimated", tp_result_digits(fast));
    report_section(task, write_agreement, &(subject){signal, fast, ref, task->json});
}
