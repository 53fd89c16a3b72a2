#include "verify/scenes.h"

#include <string.h>
#include <truepole/synth.h>

enum { POINTS = 48, COILS = 3 };

static const char SURFACE_KEYS[] = "amplitude peaks.row peaks.column peaks.amplitude projection "
                                   "peak_projection coils";

/* Each coil has its own gain and noise. */
static tp_status coil_samples(tp_context *ctx, const tp_scene *scene, size_t coil,
                              json_t **samples) {
    static const double gains[COILS] = {0.5, 1, 0.75}, phases[COILS] = {0.25, -0.5, 1};
    tp_line values[TP_SCENE_LINES];
    const size_t count = tp_scene_order(scene);
    for (size_t k = 0; k < count; k++) {
        values[k] = scene->lines[k];
        values[k].amplitude *= gains[coil];
        values[k].phase_rad += phases[coil];
    }
    const tp_synth_options options = {sizeof options, scene->points,
                                      scene->sigma * (double)(coil + 1), count, coil};
    tp_lines *lines;
    tp_signal *signal = NULL;
    TP_TRY(tp_lines_new(ctx, count, values, scene->dwell_s, &lines));
    const tp_status status = tp_synth(ctx, lines, &options, &signal);
    *samples = status == TP_OK ? tp_samples_input(signal, false) : NULL;
    tp_lines_free(lines);
    tp_signal_free(signal);
    return status;
}

static const tp_scene SCAN = {.points = POINTS,
                              .dwell_s = 0x1p-10,
                              .sigma = 0x1p-6,
                              .lines = {{-256, 64, 1, 0.5}, {128, 32, 2, -1}, {8, 48, 3, 0}}};
static const tp_scene WATER = {.points = POINTS,
                               .dwell_s = 0x1p-10,
                               .sigma = 0x1p-6,
                               .lines = {{8, 48, 96, 0}, {24, 128, 16, 0.5}}};

static tp_status add_coils(tp_case_list *list, size_t count, bool with_water, tp_case_plan plan) {
    json_auto_t *signals = json_array(), *basis = json_array();
    json_t *samples;
    for (size_t i = 0; i < count; i++) {
        TP_TRY(coil_samples(list->ref, &SCAN, i, &samples));
        json_array_append_new(signals, samples);
        TP_TRY(coil_samples(list->ref, &WATER, i, &samples));
        json_array_append_new(basis, samples);
    }
    plan.input = json_pack("{sfsfsfsO}", "dwell_s", SCAN.dwell_s, "frequency_mhz", 128.0,
                           "centre_ppm", 4.5, "samples", json_array_get(signals, 0));
    json_array_remove(signals, 0);
    if (count > 1)
        json_object_set(plan.input, "signals", signals);
    if (with_water)
        json_object_set(plan.input, "basis", basis);
    return tp_case_add(list, plan);
}

static json_t *surface_options(const char *text) {
    json_t *options = json_loads(text, 0, NULL);
    json_object_update_missing_new(options, json_pack("{sisssf}", "filter_length", 6, "damping",
                                                      "0:96:4", "threshold", 0.125));
    if (!json_object_get(options, "ppm"))
        json_object_update_missing_new(options, json_pack("{ss}", "frequency", "-512:384:8"));
    return options;
}

static tp_status add_surfaces(tp_case_list *list) {
    static const struct {
        const char *method, *name, *options, *guards;
        size_t coils;
    } cases[] = {
        {"surface-capon", "plain", "{}", "A mirrored frequency, or a divisor of K in place of L.",
         1},
        {"surface-capon", "ppm", "{\"ppm\": \"3.25:6.75:8\", \"snapshots\": 32}",
         "A ppm axis that runs the wrong way, or snapshots taken for samples.", 1},
        {"surface-capon", "one-snapshot", "{\"fit_length\": 1, \"beta\": 16}",
         "A covariance summed over K snapshots in place of N.", 1},
        {"surface-capon", "weighted",
         "{\"fit_length\": 20, \"alpha\": 8, \"alpha_slope\": -0.5, \"beta\": 4, \"beta_slope\": "
         "0.5}",
         "Weights of the wrong sign, or that do not follow the damping.", 1},
        {"surface-capon", "frequency-domain", "{\"frequency_domain\": true, \"alpha\": -8}",
         "A beta other than the damping plus twice alpha.", 1},
        {"surface-capon", "combined", "{\"gamma\": 0.5, \"beta\": 8}",
         "A blend of two surfaces in place of a blend of two covariances.", 1},
        {"surface-apes", "plain", "{}", "Capon's filter in place of that of APES.", 1},
        {"surface-apes", "loaded", "{\"loading\": 0.0625}", "Loading by the trace, not its mean.",
         1},
        {"surface-capes", "plain", "{}", "Capon's amplitudes at the peaks.", 1},
        {"surface-capon", "coil-signals", "{\"gains\": \"sum\"}",
         "Weights that are not conjugated.", COILS},
        {"surface-apes", "coil-spectra", "{\"coil_mode\": \"spectrum\"}",
         "Magnitudes averaged in place of complex surfaces.", COILS},
        {"surface-capon", "coils-stacked", "{\"coil_mode\": \"stacked\"}",
         "A steering vector without the gains.", COILS},
    };
    for (size_t i = 0; i < TP_LENGTH(cases); i++)
        TP_TRY(
            add_coils(list, cases[i].coils, false,
                      (tp_case_plan){cases[i].method, cases[i].name, cases[i].guards, TP_ESTIMATOR,
                                     SURFACE_KEYS, surface_options(cases[i].options)}));
    return add_coils(list, 1, false,
                     (tp_case_plan){"surface-apes", "fine-grid",
                                    "Frequencies rounded to the bins of a transform.", TP_ESTIMATOR,
                                    SURFACE_KEYS,
                                    surface_options("{\"frequency\": \"100:163:10\"}")});
}

static tp_status add_steps(tp_case_list *list) {
    static const struct {
        const char *method, *name, *options, *guards;
        size_t coils;
    } cases[] = {
        {"coils", "strongest", "{}", "Gains or weights that ignore the noise.", COILS},
        {"coils", "sum", "{\"gains\": \"sum\", \"noise_start\": 36}",
         "The dominant eigenvector in place of the constrained least squares.", COILS},
        {"chain", "listing", "{}", "A spline with the wrong diagonal or the wrong weights.", 1},
        {"chain", "text", "{\"profile\": \"text\"}", "The windows of the other profile.", 1},
        {"chain", "coils", "{\"water\": \"signed\", \"coil_cutoff\": 0.625}",
         "A weak coil that is kept, or coils that are not weighted by their water.", COILS},
        {"absorption", "listing", "{}", "A window that starts at 1, or no zero filling.", 1},
        {"absorption", "text", "{\"profile\": \"text\"}", "The window of the other profile.", 1},
    };
    for (size_t i = 0; i < TP_LENGTH(cases); i++)
        TP_TRY(add_coils(list, cases[i].coils, strcmp(cases[i].method, "chain") == 0,
                         (tp_case_plan){cases[i].method, cases[i].name, cases[i].guards,
                                        TP_ESTIMATOR, "samples coils spectrum",
                                        json_loads(cases[i].options, 0, NULL)}));
    return TP_OK;
}

tp_status tp_cases_capon(tp_case_list *list) {
    static const char *const scenes[] = {"three-lines", "near-nyquist", "begin-time", "tiny-scale"};
    TP_TRY(add_surfaces(list));
    TP_TRY(tp_case_add_scene(list, tp_scene_named("begin-time"), TP_NOISY, POINTS,
                             (tp_case_plan){"surface-apes", NULL, NULL, TP_ESTIMATOR, SURFACE_KEYS,
                                            surface_options("{}")}));
    for (size_t i = 0; i < 2 * TP_LENGTH(scenes); i++) {
        const tp_scene *scene = tp_scene_named(scenes[i / 2]);
        TP_TRY(tp_case_add_scene(
            list, scene, TP_NOISY, 0,
            (tp_case_plan){i % 2 ? "apes" : "capon", NULL, NULL, TP_ESTIMATOR,
                           TP_LINE_KEYS " lines.genuine",
                           json_pack("{si}", "order", (int)tp_scene_order(scene))}));
    }
    return add_steps(list);
}
