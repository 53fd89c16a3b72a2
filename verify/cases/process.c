#include "verify/cases/common.h"

enum { POINTS = 48 };

/* `options` is JSON text. */
static tp_status add(tp_case_list *list, const char *method, const char *scene, const char *name,
                     const char *options, const char *guards) {
    TP_TRY(tp_case_add_scene(list, tp_scene_named(scene), TP_NOISY, POINTS,
                             (tp_case_plan){method, name, guards, TP_ESTIMATOR,
                                            "samples removed_lines shift_hz",
                                            json_loads(options, 0, NULL), NULL}));
    tp_give_ppm_axis(list, 4.5);
    return TP_OK;
}

tp_status tp_cases_process(tp_case_list *list) {
    static const struct {
        const char *method, *scene, *name, *options, *guards;
    } cases[] = {
        {"remove", "three-lines", "hz", "{\"order\": 3, \"remove_hz\": \"50:250\"}",
         "A mirrored band, or amplitudes fitted to the removed lines alone."},
        {"remove", "three-lines", "two-bands", "{\"order\": 7, \"remove_ppm\": \"1:1.8; 6:7\"}",
         "A ppm axis that runs the wrong way, or a second band that is ignored."},
        {"remove", "growing", "hz", "{\"order\": 4, \"remove_hz\": \"-480:480\"}",
         "A growing line that is left in the signal."},
        {"modulate", "begin-time", "shift", "{\"shift_hz\": 12.5, \"shift_ppm\": 0.5}",
         "A shift of the wrong sign, or one that forgets the begin time."},
        {"modulate", "three-lines", "apodise", "{\"lorentz_hz\": -3, \"gauss_hz\": 11}",
         "Widths taken as decay rates or as standard deviations."},
        {"phase", "three-lines", "zero-order", "{\"phase0_deg\": 37}",
         "A phase of the wrong sign, or in radians."},
        {"phase", "near-nyquist", "first-order",
         "{\"phase0_deg\": -20, \"phase1_deg\": 130, \"pivot_hz\": 75}",
         "A phase that rises over bins 0 to N, and so jumps at 0 Hz."},
        {"reference", "three-lines", "peak", "{\"reference_ppm\": 3.4, \"window_ppm\": 0.45}",
         "A peak taken from outside the window, or rounded to a bin."},
    };
    for (size_t i = 0; i < TP_LENGTH(cases); i++)
        TP_TRY(add(list, cases[i].method, cases[i].scene, cases[i].name, cases[i].options,
                   cases[i].guards));
    return TP_OK;
}
