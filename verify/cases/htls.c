#include "verify/cases/common.h"

static const char KEYS[] = TP_LINE_KEYS " rank singular_values residual_norm";

static tp_status add(tp_case_list *list, const tp_scene *scene, tp_kind kind, const char *name,
                     const char *guards, json_t *options) {
    return tp_case_add_scene(list, scene, tp_rendering_for(kind), 0,
                             (tp_case_plan){"htls", name, guards, kind,
                                            kind == TP_ESTIMATOR ? KEYS : TP_LINE_KEYS, options});
}

static json_t *shape(int order, int rows) {
    return json_pack("{sisi}", "order", order, "rows", rows);
}

tp_status tp_cases_htls(tp_case_list *list) {
    const tp_scene *scene;
    for (size_t i = 0; (scene = tp_scene_at(i)); i++) {
        json_t *options = json_pack("{si}", "order", (int)tp_scene_order(scene));
        TP_TRY(add(list, scene, TP_ESTIMATOR, NULL, NULL, options));
    }
    scene = tp_scene_named("three-lines");
    TP_TRY(add(list, scene, TP_ESTIMATOR, "tall", "Right singular vectors for left ones.",
               shape(3, 48)));
    TP_TRY(add(list, scene, TP_ESTIMATOR, "few-rows",
               "A thin SVD of [head tail], which lacks the last columns of V.", shape(3, 5)));
    TP_TRY(add(list, scene, TP_ESTIMATOR, "over-modelled",
               "Least squares for total least squares, or a basis that is not orthonormal.",
               shape(8, 32)));
    TP_TRY(add(list, scene, TP_RECOVERY, "exact", NULL, shape(3, 32)));
    TP_TRY(add(list, scene, TP_RECOVERY, "exact-over-modelled",
               "An order beyond the rank of the matrix.", shape(8, 32)));
    TP_TRY(add(list, tp_scene_named("water"), TP_RECOVERY, "exact", NULL, shape(4, 48)));
    const tp_scene pair = tp_scene_with_pair("pair-1e-4-hz", 1e-4);
    return add(list, &pair, TP_ILL_CONDITIONED, NULL, NULL, shape(3, 12));
}
