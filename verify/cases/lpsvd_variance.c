#include "verify/scenes.h"

tp_status tp_cases_lpsvd_variance(tp_case_list *list) {
    static const char *const scenes[] = {"one-line",      "three-lines", "broad",      "growing",
                                         "barely-damped", "tiny-scale",  "close-pair", "short",
                                         "begin-time",    "phosphorus"};
    for (size_t i = 0; i < TP_LENGTH(scenes); i++) {
        const tp_scene *scene = tp_scene_named(scenes[i]);
        json_t *options = json_pack("{sisfsi}", "points", (int)scene->points, "sigma", scene->sigma,
                                    "prediction_order", (int)(scene->points * (2 + i % 3) / 6));
        tp_case_plan plan = {
            "lpsvd-variance",
            scene->name,
            "The transposed matrix of Ho's (4.2.2.27), or a factor of 2 in the noise power.",
            TP_ESTIMATOR,
            "lines.sd",
            options,
            NULL};
        const tp_status status = tp_scene_lines_input(list->ref, scene, &plan.input);
        if (status != TP_OK)
            json_decref(options);
        TP_TRY(status);
        TP_TRY(tp_case_add(list, plan));
    }
    return TP_OK;
}
