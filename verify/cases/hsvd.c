#include "verify/cases/common.h"

static const char KEYS[] =
    TP_LINE_KEYS " lines.genuine lines.sd rank singular_values residual_norm";

static tp_status add(tp_case_list *list, const tp_scene *scene, tp_kind kind, const char *name,
                     const char *guards, size_t order, size_t rows) {
    json_t *options = json_pack("{si}", "order", (int)order);
    if (rows)
        json_object_set_new(options, "rows", json_integer((json_int_t)rows));
    return tp_case_add_scene(list, scene, tp_rendering_for(kind), 0,
                             (tp_case_plan){"hsvd", name, guards, kind,
                                            kind == TP_ESTIMATOR ? KEYS : TP_LINE_KEYS, options,
                                            NULL});
}

tp_status tp_cases_hsvd(tp_case_list *list) {
    const tp_scene *scene;
    for (size_t i = 0; (scene = tp_scene_at(i)); i++) {
        TP_TRY(add(list, scene, TP_ESTIMATOR, NULL, NULL, tp_scene_order(scene), 0));
        TP_TRY(add(list, scene, TP_RECOVERY, "exact", NULL, tp_scene_order(scene), 0));
    }

    static const char shape[] = "Another Hankel shape, or right singular vectors for left ones.";
    scene = tp_scene_named("three-lines");
    TP_TRY(add(list, scene, TP_ESTIMATOR, "wide", shape, 3, 16));
    TP_TRY(add(list, scene, TP_ESTIMATOR, "tall", shape, 3, 48));
    TP_TRY(add(list, scene, TP_ESTIMATOR, "transposed", shape, 3, 33));
    TP_TRY(add(list, scene, TP_ESTIMATOR, "fewest-rows", shape, 3, 4));
    TP_TRY(add(list, scene, TP_ESTIMATOR, "under-modelled",
               "A subspace that is not the dominant one.", 2, 0));

    static const char *const over_modelled[] = {"three-lines", "low-band", "water", "real",
                                                "tiny-scale"};
    for (size_t i = 0; i < TP_LENGTH(over_modelled); i++) {
        scene = tp_scene_named(over_modelled[i]);
        const size_t order = tp_scene_order(scene) + 6;
        TP_TRY(add(
            list, scene, TP_ESTIMATOR, "over-modelled",
            "Noise vectors that have not converged, and spurious poles that spoil the amplitudes.",
            order, 0));
        TP_TRY(add(list, scene, TP_RECOVERY, "exact-over-modelled",
                   "A Lanczos process that breaks down when the order exceeds the rank.", order,
                   0));
    }

    /* Undamped lines a whole number of cycles apart are orthogonal over 32 rows and 32 columns. */
    static const tp_scene twins = {
        "equal-singular-values",
        "A Lanczos process that finds a repeated singular value only once.",
        63,
        0x1p-10,
        0,
        {{-96, 0, 1, 0.5}, {64, 0, 1, -1}, {224, 0, 1, 2}}};
    TP_TRY(add(list, &twins, TP_RECOVERY, "exact", NULL, 3, 32));

    const tp_scene pair = tp_scene_with_pair("pair-1e-4-hz", 1e-4);
    return add(list, &pair, TP_ILL_CONDITIONED, NULL, NULL, 3, 0);
}
