#include "verify/scenes.h"

tp_status tp_cases_extrapolate(tp_case_list *list) {
    static const struct {
        const char *scene, *name, *guards, *direction;
        int before, restore, after;
    } plans[] = {
        {"three-lines", "after", "A continuation that starts one sample early or late.", "backward",
         0, 0, 16},
        {"odd-length", "restore", "Samples that are replaced, but were fitted too.", "backward", 0,
         3, 0},
        {"begin-time", "before", "A begin time that does not move with the first sample.",
         "backward", 2, 0, 0},
        {"growing", "both-ends", "Growing lines that are dropped or reflected.", "forward", 3, 2,
         8},
    };
    for (size_t i = 0; i < TP_LENGTH(plans); i++) {
        const tp_scene *scene = tp_scene_named(plans[i].scene);
        json_t *options = json_pack("{sisssisisi}", "order", (int)tp_scene_order(scene),
                                    "direction", plans[i].direction, "before", plans[i].before,
                                    "restore", plans[i].restore, "after", plans[i].after);
        TP_TRY(tp_case_add_scene(list, scene, TP_NOISY, 0,
                                 (tp_case_plan){"extrapolate", plans[i].name, plans[i].guards,
                                                TP_ESTIMATOR, "samples begin_time_s line_count",
                                                options, NULL}));
    }
    return TP_OK;
}
