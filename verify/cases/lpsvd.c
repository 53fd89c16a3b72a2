#include "verify/cases/common.h"

#include <string.h>

static const char KEYS[] = TP_LINE_KEYS " lines.genuine rank singular_values residual_norm";
static const char POLYNOMIAL_KEYS[] = TP_LINE_KEYS " rank coefficients rejected_roots";

/* The order is the scene's unless `options`, which is JSON, gives it or a threshold. */
typedef struct {
    const char *method, *scene, *name, *guards, *options;
} variation;

static const char SHAPE[] = "A prediction matrix of another shape, or off by one sample.";
static const char CORRECTION[] =
    "A correction that is left out, or averaged over the wrong values.";
static const char POLYNOMIAL[] =
    "Coefficients that are conjugated or reversed, and roots that are reflected.";
static const char SELECTION[] = "Lines that hide among the extraneous roots.";
static const char THRESHOLD[] = "A threshold taken as relative, or applied to the squares.";

static const variation VARIATIONS[] = {
    {"lpsvd", "three-lines", "short-predictor", SHAPE, "{\"prediction_order\": 12}"},
    {"lpsvd", "three-lines", "long-predictor", SHAPE, "{\"prediction_order\": 48}"},
    {"lpsvd", "three-lines", "forward", SHAPE, "{\"direction\": \"forward\"}"},
    {"lpsvd", "real", "forward", NULL, "{\"direction\": \"forward\", \"prediction_order\": 21}"},
    {"lpsvd", "growing", "forward", NULL, "{\"direction\": \"forward\"}"},
    {"lpsvd", "growing", "largest", NULL,
     "{\"root_selection\": \"largest\", \"prediction_order\": 8}"},
    {"lpsvd", "growing", "subspace", SELECTION, "{\"root_selection\": \"subspace\"}"},
    {"lpsvd", "broad", "forward-subspace", SELECTION,
     "{\"root_selection\": \"subspace\", \"direction\": \"forward\"}"},
    {"minimum-norm", "broad", NULL, SELECTION},
    {"minimum-norm", "three-lines", "largest", NULL, "{\"root_selection\": \"largest\"}"},
    {"lpsvd", "three-lines", "mean", CORRECTION, "{\"sv_correction\": \"mean\"}"},
    {"lpsvd", "odd-length", "mean-long-predictor", CORRECTION,
     "{\"sv_correction\": \"mean\", \"prediction_order\": 34}"},
    {"lpsvd", "three-lines", "power", CORRECTION, "{\"sv_correction\": \"power\"}"},
    {"lpsvd", "water", "power", "Cancellation in the power of the noise beside a large line.",
     "{\"sv_correction\": \"power\"}"},
    {"lpsvd", "odd-length", "forward-power", CORRECTION,
     "{\"sv_correction\": \"power\", \"direction\": \"forward\"}"},
    {"lpsvd", "three-lines", "threshold", THRESHOLD, "{\"sv_threshold\": 0.5}"},
    {"lpsvd", "tiny-scale", "threshold", THRESHOLD, "{\"sv_threshold\": 1.5e-11}"},
    {"lpsvd", "three-lines", "over-modelled",
     "As many lines as the rank, where the circle selects fewer.", "{\"order\": 7}"},
    {"lpsvd", "three-lines", "under-modelled", "A subspace that is not the dominant one.",
     "{\"order\": 2}"},
    {"lpsvd", "odd-length", "polynomial", POLYNOMIAL, "{\"polynomial\": true}"},
    {"lpsvd", "odd-length", "forward-polynomial", POLYNOMIAL,
     "{\"polynomial\": true, \"direction\": \"forward\"}"},
    {"minimum-norm", "odd-length", "polynomial", POLYNOMIAL,
     "{\"polynomial\": true, \"prediction_order\": 15}"},
    {"minimum-norm", "three-lines", "threshold", THRESHOLD, "{\"sv_threshold\": 0.5}"},
};

static tp_status add(tp_case_list *list, variation v, const tp_scene *scene, tp_kind kind) {
    json_t *options = json_loads(v.options ? v.options : "{}", 0, NULL);
    if (!json_object_get(options, "order") && !json_object_get(options, "sv_threshold"))
        json_object_set_new(options, "order", json_integer((json_int_t)tp_scene_order(scene)));
    const char *keys = json_object_get(options, "polynomial") ? POLYNOMIAL_KEYS
                       : kind == TP_ESTIMATOR                 ? KEYS
                                                              : TP_LINE_KEYS;
    return tp_case_add_scene(list, scene, tp_rendering_for(kind), 0,
                             (tp_case_plan){v.method, v.name, v.guards, kind, keys, options, NULL});
}

static tp_status add_classical(tp_case_list *list, const char *method) {
    static const char *const scenes[] = {"one-line", "three-lines", "near-nyquist",
                                         "growing",  "tiny-scale",  "tiny",
                                         "short",    "real",        "begin-time"};
    for (size_t i = 0; i < TP_LENGTH(scenes); i++)
        TP_TRY(add(list, (variation){method}, tp_scene_named(scenes[i]), TP_ESTIMATOR));
    const tp_scene *scene = tp_scene_named("three-lines");
    TP_TRY(add(list, (variation){method, .name = "exact"}, scene, TP_RECOVERY));
    return add(list,
               (variation){method, NULL, "exact-over-modelled",
                           "Rounding errors divided by rounding errors.", "{\"order\": 6}"},
               scene, TP_RECOVERY);
}

tp_status tp_cases_lpsvd(tp_case_list *list) {
    const tp_scene *scene;
    for (size_t i = 0; (scene = tp_scene_at(i)); i++) {
        const bool growing = strcmp(scene->name, "growing") == 0;
        TP_TRY(
            add(list,
                (variation){"lpsvd",
                            .guards = growing ? "A growing line that the unit circle should reject."
                                              : NULL},
                scene, TP_ESTIMATOR));
        TP_TRY(add(list,
                   (variation){"lpsvd", .name = "exact",
                               .options = growing ? "{\"direction\": \"forward\"}" : NULL},
                   scene, TP_RECOVERY));
    }
    for (size_t i = 0; i < TP_LENGTH(VARIATIONS); i++)
        TP_TRY(add(list, VARIATIONS[i], tp_scene_named(VARIATIONS[i].scene), TP_ESTIMATOR));
    const tp_scene pair = tp_scene_with_pair("pair-1e-4-hz", 1e-4);
    TP_TRY(add(list, (variation){"lpsvd"}, &pair, TP_ILL_CONDITIONED));
    TP_TRY(add_classical(list, "prony"));
    TP_TRY(add_classical(list, "pisarenko"));
    return add_classical(list, "minimum-norm");
}
