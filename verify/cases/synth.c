#include "verify/scenes.h"

tp_status tp_cases_synth(tp_case_list *list) {
    static const char *const scenes[] = {"three-lines", "near-nyquist", "growing", "tiny-scale",
                                         "begin-time"};
    for (size_t i = 0; i <= TP_LENGTH(scenes); i++) {
        const bool noisy = i == TP_LENGTH(scenes);
        const tp_scene *scene = tp_scene_named(scenes[noisy ? 0 : i]);
        json_t *input;
        TP_TRY(tp_scene_lines_input(list->ref, scene, &input));
        json_t *options =
            json_pack("{sisfsi}", "points", 32, "sigma", noisy ? 0.25 : 0, "seed", noisy ? 7 : 0);
        TP_TRY(tp_case_add(
            list,
            (tp_case_plan){"synth", noisy ? "seeded-noise" : scene->name,
                           noisy ? "Noise that differs between machines, or has the wrong variance."
                                 : scene->guards,
                           TP_ESTIMATOR, "samples", options, input}));
    }
    return TP_OK;
}
