#include "verify/scenes.h"

#include <string.h>
#include <truepole/synth.h>

/* Lines are {f in Hz, d in 1/s, a, phi}. No spectrum is symmetric and no phase is 0, unless that is
 * the point, so that a wrong sign shows. */
#define THREE_LINES(scale)                                                                         \
    {                                                                                              \
        {-200, 20, 0.5 * (scale), -1.1}, {100, 10, (scale), 0.5}, { 310, 15, 2 * (scale), 2.3 }    \
    }

static const tp_scene SCENES[] = {
    {"one-line",
     "Wrong signs or units, on the simplest signal.",
     32,
     1e-3,
     0.01,
     {{120, 25, 1.5, 0.7}}},
    {"three-lines", "Mirrored frequencies, conjugated data and phases in degrees.", 64, 1e-3, 0.01,
     THREE_LINES(1)},
    {"low-band",
     "Errors that show even well inside a quarter of the sampling rate.",
     96,
     1e-3,
     0.01,
     {{-170, 30, 1, 2.9}, {-45, 18, 2, -0.4}, {90, 24, 1.2, 1.3}, {205, 12, 0.7, -2.2}}},
    {"high-band",
     "Lines lost beyond a quarter of the sampling rate.",
     96,
     1e-3,
     0.01,
     {{-430, 22, 1, -2.6}, {-290, 14, 1.6, 0.9}, {265, 28, 0.8, 1.8}, {385, 17, 1.3, -0.3}}},
    {"whole-band",
     "Lines lost or misplaced in any part of the Nyquist band.",
     96,
     5e-4,
     0.01,
     {{-940, 30, 1, 0.3},
      {-720, 45, 1.4, -1},
      {-460, 25, 0.8, 2},
      {-190, 60, 2, -2.8},
      {70, 35, 1.1, 1.1},
      {330, 50, 0.6, -0.6},
      {610, 28, 1.7, 2.6},
      {880, 40, 0.9, -1.9}}},
    {"near-nyquist",
     "Frequencies that wrap at the edges of the band.",
     64,
     1e-3,
     0.005,
     {{-496, 20, 1, 1.2}, {40, 30, 0.5, -0.8}, {470, 35, 1.4, -2}}},
    {"near-zero",
     "Lines at 0 Hz dropped by a filter on the quality factor.",
     64,
     1e-3,
     0.01,
     {{0, 40, 2, 0.9}, {150, 20, 1, -1.4}}},
    {"broad",
     "Damping taken as 1/|z| - 1, or as a linewidth.",
     48,
     5e-4,
     0.002,
     {{-350, 600, 4, 1}, {120, 30, 1, -0.5}, {540, 1100, 6, -2.4}}},
    {"growing",
     "Poles outside the unit circle that are dropped, clamped or reflected.",
     48,
     1e-3,
     0.01,
     {{-140, -25, 0.6, 0.8}, {230, 30, 1.5, -1.7}}},
    {"barely-damped",
     "Loss of accuracy next to the unit circle.",
     64,
     1e-3,
     0.0001,
     {{-110, 0.05, 1, 2.1}, {210, 0.2, 0.7, -0.9}}},
    {"tiny-scale", "Absolute thresholds: the data are scaled by 1e-12.", 64, 1e-3, 1e-14,
     THREE_LINES(1e-12)},
    {"huge-scale", "Absolute thresholds and overflow: the data are scaled by 1e12.", 64, 1e-3, 1e10,
     THREE_LINES(1e12)},
    {"water",
     "Small lines lost beside a water line 1e4 times as large, as when H H^H is formed.",
     96,
     1e-3,
     0.005,
     {{2, 8, 1e4, 2.5}, {90, 12, 0.8, 0.2}, {166, 14, 1.2, -0.3}, {-230, 20, 1, 1.4}}},
    {"close-pair",
     "Lines that the DFT does not resolve: 3 Hz apart, at 10 Hz a bin.",
     96,
     1e-3,
     0.0001,
     {{120, 18, 1, 0.4}, {123, 22, 0.8, 1}, {-210, 12, 1.5, -2}}},
    {"same-frequency",
     "Two lines that differ in their damping alone.",
     64,
     1e-3,
     0.0001,
     {{75, 15, 1, 0.6}, {75, 120, 2, -0.7}}},
    {"phases",
     "An arctangent of two quadrants, and phases that wrap at pi.",
     64,
     1e-3,
     0.002,
     {{-220, 25, 1, 3.1}, {-80, 20, 1.2, -3.1}, {60, 30, 0.9, 1.9}, {190, 15, 1.1, -2}}},
    {"odd-length", "A Hankel shape or a last sample that is off by one when N is odd.", 45, 1e-3,
     0.01, THREE_LINES(1)},
    {"prime-length",
     "FFT products that assume a power of two.",
     67,
     2.5e-4,
     0.01,
     {{-700, 90, 1, -0.2}, {450, 60, 2, 1.6}}},
    {"tiny", "Loops and workspaces that fail at N = 5.", 5, 1e-3, 0.001, {{-180, 150, 1, 1}}},
    {"short",
     "Hardly more samples than unknowns.",
     9,
     1e-3,
     0.001,
     {{-160, 80, 1, -1}, {220, 120, 2, 0.5}}},
    {"real",
     "Real input, whose lines come in conjugate pairs.",
     64,
     1e-3,
     0.01,
     {{110, 35, 2, 0.4}, {300, 60, 1.4, -1.1}},
     .real = true},
    {"unit-dwell",
     "A dwell time that is ignored or applied twice; here it is 1 s.",
     64,
     1,
     0.01,
     {{-0.2, 0.02, 0.5, 1}, {0.1, 0.01, 1, -2}, {0.23, 0.015, 2, 0.3}}},
    {"fast-dwell",
     "Units of time: the dwell time is 2 microseconds.",
     64,
     2e-6,
     0.01,
     {{-91000, 9000, 1, -0.8}, {37000, 5000, 3, 2.2}}},
    {"begin-time", "Amplitudes and phases referred to the first sample instead of t = 0.", 64, 1e-3,
     0.01, THREE_LINES(1), .begin_time_s = 0.0025},
    {"phosphorus",
     "A crowded spectrum: the 31P signal of Laudadio (2005).",
     160,
     1.0 / 3000,
     1,
     {{-86, 50, 75, 2.356},
      {-70, 50, 150, 2.356},
      {-54, 50, 75, 2.356},
      {152, 50, 150, 2.356},
      {168, 50, 150, 2.356},
      {292, 50, 150, 2.356},
      {308, 50, 150, 2.356},
      {360, 25, 150, 2.356},
      {440, 285.7, 1400, 2.356},
      {490, 25, 60, 2.356},
      {530, 200, 500, 2.356}}},
};

const tp_scene *tp_scene_at(size_t index) {
    return index < TP_LENGTH(SCENES) ? &SCENES[index] : NULL;
}

const tp_scene *tp_scene_named(const char *name) {
    const tp_scene *scene;
    for (size_t i = 0; (scene = tp_scene_at(i)); i++)
        if (strcmp(scene->name, name) == 0)
            break;
    return scene;
}

tp_scene tp_scene_with_pair(const char *name, double gap_hz) {
    return (tp_scene){
        name, "Silence where the samples of a double cannot hold the answer.",         24, 1e-3,
        0,    {{124.5, 18, 0.04, 0}, {124.5 + gap_hz, 18, 0.03, 0}, {166, 12, 0.3, 0}}};
}

static size_t line_count(const tp_scene *scene) {
    size_t count = 0;
    while (count < TP_SCENE_LINES && scene->lines[count].amplitude != 0)
        count++;
    return count;
}

size_t tp_scene_order(const tp_scene *scene) { return line_count(scene) * (scene->real ? 2 : 1); }

static tp_status lines_of(tp_context *ctx, const tp_scene *scene, tp_lines **lines) {
    TP_TRY(tp_lines_new(ctx, line_count(scene), scene->lines, scene->dwell_s, lines));
    return tp_acquisition_set(ctx, tp_lines_acquisition(*lines), TP_BEGIN_TIME_S,
                              scene->begin_time_s);
}

tp_status tp_scene_lines_input(tp_context *ctx, const tp_scene *scene, json_t **input) {
    tp_lines *lines;
    const tp_status status = lines_of(ctx, scene, &lines);
    *input = status == TP_OK ? tp_lines_input(lines) : NULL;
    tp_lines_free(lines);
    return status;
}

/* Each scene has its own noise, which stays the same when scenes are added. */
static size_t seed_of(const char *name) {
    size_t seed = 0;
    while (*name)
        seed = (seed * 31 + (unsigned char)*name++) % 1000003;
    return seed;
}

static tp_status render(tp_context *ref, const tp_scene *scene, tp_rendering rendering,
                        size_t points, json_t **input) {
    tp_lines *lines;
    tp_signal *signal = NULL;
    tp_synth_options options = tp_synth_defaults();
    options.points = points ? points : scene->points;
    options.sigma = rendering == TP_NOISY ? scene->sigma : 0;
    options.seed = seed_of(scene->name);
    tp_status status = lines_of(ref, scene, &lines);
    if (status == TP_OK)
        status = tp_synth(ref, lines, &options, &signal);
    for (size_t n = 0; status == TP_OK && scene->real && n < options.points; n++)
        status = tp_signal_set_decimal(ref, signal, 2 * n + 1, "0");
    *input = status == TP_OK ? tp_signal_input(signal, rendering == TP_FULL_PRECISION) : NULL;
    tp_signal_free(signal);
    tp_lines_free(lines);
    return status;
}

tp_status tp_case_add_scene(tp_case_list *list, const tp_scene *scene, tp_rendering rendering,
                            size_t points, tp_case_plan plan) {
    char name[128];
    snprintf(name, sizeof name, "%s%s%s", scene->name, plan.name ? "-" : "",
             plan.name ? plan.name : "");
    plan.name = name;
    plan.guards = plan.guards ? plan.guards : scene->guards;
    const tp_status status = render(list->ref, scene, rendering, points, &plan.input);
    if (status == TP_OK)
        return tp_case_add(list, plan);
    json_decref(plan.options);
    return status;
}
