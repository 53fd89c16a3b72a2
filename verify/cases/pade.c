#include "verify/scenes.h"

#include <string.h>

static const char KEYS[] = TP_LINE_KEYS " lines.genuine rank zeros";

static json_t *options(size_t order, const char *solver) {
    return json_pack("{siss}", "order", (int)order, "solver", solver);
}

static tp_status add_every_scene(tp_case_list *list, const char *method) {
    const tp_scene *scene;
    for (size_t i = 0; (scene = tp_scene_at(i)); i++) {
        const size_t order =
            TP_MAX(tp_scene_order(scene), TP_MIN(scene->points / 4, 2 * tp_scene_order(scene) + 4));
        TP_TRY(tp_case_add_scene(list, scene, TP_NOISY, 0,
                                 (tp_case_plan){method, NULL, NULL, TP_ESTIMATOR, KEYS,
                                                options(order, "least-squares"), NULL}));
    }
    return TP_OK;
}

static tp_status add_solvers(tp_case_list *list, const char *method, const tp_scene *scene) {
    const size_t lines = tp_scene_order(scene), extra = strcmp(method, "pade-minus") == 0, K = 16;
    json_t *truncated = options(K, "minimum-norm");
    json_object_set_new(truncated, "rank", json_integer((json_int_t)lines));
    TP_TRY(tp_case_add_scene(
        list, scene, TP_NOISY, 0,
        (tp_case_plan){
            method, "truncated",
            "A null vector of unit norm in place of the minimum-norm solution with q_0 = 1.",
            TP_ESTIMATOR, KEYS, truncated, NULL}));
    TP_TRY(tp_case_add_scene(
        list, scene, TP_NOISY, 2 * K + extra,
        (tp_case_plan){
            method, "square", "Residues z A in place of amplitudes A, and a wrong range of rows.",
            TP_ESTIMATOR, TP_LINE_KEYS " lines.genuine zeros p q", options(K, "square"), NULL}));
    return tp_case_add_scene(
        list, scene, TP_NOISE_FREE, 0,
        (tp_case_plan){method, "exact-over-modelled",
                       "A rank-deficient system whose spurious poles get amplitudes.", TP_RECOVERY,
                       TP_LINE_KEYS, options(K, "minimum-norm"), NULL});
}

static tp_status add_ill_conditioned(tp_case_list *list, const char *method) {
    const tp_scene close = tp_scene_with_pair("pair-1e-11-ppm", 6.387e-10),
                   apart = tp_scene_with_pair("pair-1e-4-hz", 1e-4);
    TP_TRY(tp_case_add_scene(list, &close, TP_FULL_PRECISION, 0,
                             (tp_case_plan){method, NULL, NULL, TP_ILL_CONDITIONED, TP_LINE_KEYS,
                                            options(3, "square"), NULL}));
    TP_TRY(tp_case_add_scene(list, &apart, TP_NOISE_FREE, 0,
                             (tp_case_plan){method, NULL, NULL, TP_ILL_CONDITIONED, TP_LINE_KEYS,
                                            options(3, "least-squares"), NULL}));
    return tp_case_add_scene(
        list, tp_scene_named("three-lines"), TP_NOISE_FREE, 0,
        (tp_case_plan){method, "rounding-poles",
                       "Silence about spurious poles that rounding alone has placed.",
                       TP_ILL_CONDITIONED, TP_LINE_KEYS, options(8, "square"), NULL});
}

tp_status tp_cases_pade(tp_case_list *list) {
    static const char *const methods[] = {"pade-plus", "pade-minus"};
    static const char *const scenes[] = {"three-lines", "whole-band", "water", "real",
                                         "huge-scale"};
    for (size_t m = 0; m < TP_LENGTH(methods); m++) {
        TP_TRY(add_every_scene(list, methods[m]));
        for (size_t i = 0; i < TP_LENGTH(scenes); i++)
            TP_TRY(add_solvers(list, methods[m], tp_scene_named(scenes[i])));
        TP_TRY(add_ill_conditioned(list, methods[m]));
    }
    return TP_OK;
}
