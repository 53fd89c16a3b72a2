#include "verify/scenes.h"

tp_status tp_cases_mdl(tp_case_list *list) {
    static const struct {
        const char *scene, *name, *guards;
        int rows;
    } cases[] = {
        {"three-lines", NULL, "Singular values for their squares, or a wrong penalty.", 32},
        {"three-lines", "tall", "The rows taken for the shorter side.", 50},
        {"whole-band", NULL, "An order that is off by one.", 30},
        {"tiny-scale", NULL, "A geometric mean that underflows.", 24},
        {"huge-scale", NULL, "A geometric mean that overflows.", 24},
        {"water", NULL, NULL, 24},
    };
    for (size_t i = 0; i < TP_LENGTH(cases); i++)
        TP_TRY(tp_case_add_scene(list, tp_scene_named(cases[i].scene), TP_NOISY, 0,
                                 (tp_case_plan){"mdl", cases[i].name, cases[i].guards, TP_ESTIMATOR,
                                                "order description_length",
                                                json_pack("{si}", "rows", cases[i].rows)}));
    return tp_case_add_scene(list, tp_scene_named("three-lines"), TP_NOISE_FREE, 0,
                             (tp_case_plan){"mdl", "exact", "Logarithms of rounding errors.",
                                            TP_ESTIMATOR, "order description_length",
                                            json_pack("{sisf}", "rows", 16, "rcond", 1e-10)});
}
