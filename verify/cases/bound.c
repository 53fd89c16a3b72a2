#include "verify/scenes.h"

static tp_status add(tp_case_list *list, const tp_scene *scene, const char *name,
                     const char *guards, tp_kind kind, const char *constraint) {
    json_t *input;
    TP_TRY(tp_scene_lines_input(list->ref, scene, &input));
    json_t *options = json_pack("{sisfss*}", "points", (int)scene->points, "sigma", scene->sigma,
                                "constraint", constraint);
    return tp_case_add(list,
                       (tp_case_plan){"bound", name, guards, kind, "lines.sd", options, input});
}

tp_status tp_cases_bound(tp_case_list *list) {
    static const char *const scenes[] = {"one-line",      "three-lines", "broad",      "growing",
                                         "barely-damped", "tiny-scale",  "huge-scale", "water",
                                         "close-pair",    "short",       "fast-dwell", "begin-time",
                                         "phosphorus"};
    for (size_t i = 0; i < TP_LENGTH(scenes); i++) {
        const tp_scene *scene = tp_scene_named(scenes[i]);
        TP_TRY(
            add(list, scene, scene->name,
                "A factor of 2 in the noise power, or bounds that depend on the units of the data.",
                TP_ESTIMATOR, NULL));
    }
    static const char ties[] = "Prior knowledge that is ignored, or applied after the inversion.";
    TP_TRY(add(list, tp_scene_named("three-lines"), "fixed-values", ties, TP_ESTIMATOR,
               "f1 = -200; phi2 = 0.5"));
    TP_TRY(add(list, tp_scene_named("tiny-scale"), "tiny-scale-ratio", ties, TP_ESTIMATOR,
               "a2 = 2*a1; a3 = 4*a1; a3 = 2*a2"));
    return add(list, tp_scene_named("phosphorus"), "phosphorus-triplet", ties, TP_ESTIMATOR,
               "a1 = a2/2; a3 = a1; d1 = d2; d2 = d3; phi1 = phi2; phi2 = phi3; f2 - f1 = 16; f3 - "
               "f2 = 16");
}
