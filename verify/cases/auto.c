/* Every line here is far above the noise or absent, so any sound choice of lines is the same. */
#include "verify/scenes.h"

#include <string.h>

static const char KEYS[] = TP_LINE_KEYS " lines.sd sigma residual_norm";

tp_status tp_cases_auto(tp_case_list *list) {
    static const char *const exact[] = {"three-lines", "whole-band", "broad", "huge-scale",
                                        "water",       "close-pair", "real",  "short"};
    const tp_scene *scene;
    for (size_t i = 0; (scene = tp_scene_at(i)); i++)
        if (strcmp(scene->name, "growing") != 0)
            TP_TRY(tp_case_add_scene(list, scene, TP_NOISY, 0,
                                     (tp_case_plan){"auto", .kind = TP_ESTIMATOR, KEYS}));
    for (size_t i = 0; i < TP_LENGTH(exact); i++)
        TP_TRY(tp_case_add_scene(list, tp_scene_named(exact[i]), TP_NOISE_FREE, 0,
                                 (tp_case_plan){"auto", "exact", "Rounding errors taken for lines.",
                                                TP_RECOVERY, TP_LINE_KEYS}));
    return TP_OK;
}
