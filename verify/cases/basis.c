#include "verify/cases/common.h"

#include <truepole/synth.h>

enum { PARTS = 3, POINTS = 96 };
static const double DWELL = 1e-3;

static const tp_line BASIS[PARTS][2] = {{{330, 6, 1, 0}, {255, 6, 0.4, 0.5}},
                                        {{205, 6, 1, 0}, {95, 8, 0.6, 0}},
                                        {{170, 6, 1.5, 0}, {-80, 6, 0.3, 1}}};

static tp_status add_basis_signal(tp_context *ref, const tp_line *two, json_t *basis) {
    tp_lines *lines;
    tp_signal *signal = NULL;
    tp_synth_options options = tp_synth_defaults();
    options.points = POINTS;
    TP_TRY(tp_lines_new(ref, 2, two, DWELL, &lines));
    const tp_status status = tp_synth(ref, lines, &options, &signal);
    if (status == TP_OK)
        json_array_append_new(basis, tp_samples_input(signal, false));
    tp_signal_free(signal);
    tp_lines_free(lines);
    return status;
}

/* The basis with corrections, over two broad lines if there is a `baseline`. */
static tp_scene mixture(bool baseline) {
    static const tp_line corrections[PARTS] = {
        {1, 12, 3, 0.6}, {-1.5, 20, 2, 0.6}, {0.5, 16, 1, 0.6}};
    tp_scene scene = {baseline ? "baseline" : "flat", NULL, POINTS, DWELL, 0.02};
    size_t count = 0;
    for (size_t k = 0; k < PARTS; k++)
        for (const tp_line *line = BASIS[k]; line < BASIS[k] + 2; line++)
            scene.lines[count++] = (tp_line){line->frequency_hz + corrections[k].frequency_hz,
                                             line->damping_per_s + corrections[k].damping_per_s,
                                             line->amplitude * corrections[k].amplitude,
                                             line->phase_rad + corrections[k].phase_rad};
    if (baseline) {
        scene.lines[count++] = (tp_line){280, 400, 6, 0.6};
        scene.lines[count] = (tp_line){120, 300, 4, 1};
    }
    return scene;
}

tp_status tp_cases_basis(tp_case_list *list) {
    static const struct {
        bool baseline;
        const char *name, *options, *guards;
    } cases[] = {
        {false, NULL, "{\"baseline\": \"off\"}",
         "Corrections of the wrong sign, or a phase for each signal."},
        {false, "own-phases", "{\"baseline\": \"off\", \"common\": \"linewidth\"}",
         "Corrections that are tied when they should not be."},
        {true, NULL, "{\"baseline_hz\": 32}",
         "Another penalty, or bounds that ignore the baseline."},
        {true, "ratios",
         "{\"baseline_hz\": 48, \"names\": \"a;b;c\", \"sum\": \"b+c\", \"ratio_to\": \"a\"}",
         "A stiffness in other units, and bounds of sums without their covariances."},
        {true, "filtered",
         "{\"baseline_hz\": 32, \"filter_hz\": \"-330:-270\", \"filter_length\": 12}",
         "A baseline that is taken away before the filter."},
    };
    json_auto_t *basis = json_array();
    for (size_t k = 0; k < PARTS; k++)
        TP_TRY(add_basis_signal(list->ref, BASIS[k], basis));
    for (size_t i = 0; i < TP_LENGTH(cases); i++) {
        const tp_scene scene = mixture(cases[i].baseline);
        TP_TRY(
            tp_case_add_scene(list, &scene, TP_NOISY, 0,
                              (tp_case_plan){"basis", cases[i].name, cases[i].guards, TP_ESTIMATOR,
                                             TP_LINE_KEYS " lines.sd sums sigma residual_norm",
                                             json_loads(cases[i].options, 0, NULL), NULL}));
        json_object_set_new(tp_last_input(list), "basis", json_deep_copy(basis));
    }
    return TP_OK;
}
