#include "verify/cases/common.h"

#include <string.h>

static const char KEYS[] = TP_LINE_KEYS " lines.sd sigma residual_norm";

static json_t *options_for(const tp_scene *scene) {
    return strcmp(scene->name, "growing") == 0 ? json_pack("{sb}", "allow_growth", true)
                                               : json_object();
}

static tp_status add_from_hsvd(tp_case_list *list, const char *method, const tp_scene *scene,
                               tp_kind kind) {
    json_t *options = options_for(scene);
    const bool exact = kind == TP_RECOVERY;
    json_object_set_new(options, "order", json_integer((json_int_t)tp_scene_order(scene)));
    return tp_case_add_scene(list, scene, exact ? TP_NOISE_FREE : TP_NOISY, 0,
                             (tp_case_plan){method, exact ? "exact" : NULL, NULL, kind,
                                            exact ? TP_LINE_KEYS : KEYS, options, NULL});
}

/* Starts from the scene's lines, each a little off in every parameter. */
static tp_status add_from_table(tp_case_list *list, const char *method, const char *name,
                                const char *guards) {
    const tp_scene *scene = tp_scene_named(name);
    tp_scene rough = *scene;
    for (size_t k = 0; k < tp_scene_order(scene); k++) {
        tp_line *line = &rough.lines[k];
        *line = (tp_line){line->frequency_hz + (k % 2 ? 1.5 : -1.5), line->damping_per_s + 4,
                          line->amplitude * 0.75, line->phase_rad + 0.25};
    }
    json_auto_t *start = NULL;
    TP_TRY(tp_scene_lines_input(list->ref, &rough, &start));
    TP_TRY(tp_case_add_scene(
        list, scene, TP_NOISY, 0,
        (tp_case_plan){method, "from-table", guards, TP_ESTIMATOR, KEYS, NULL, NULL}));
    json_object_set(tp_last_input(list), "lines", json_object_get(start, "lines"));
    return TP_OK;
}

tp_status tp_cases_nonlinear(tp_case_list *list) {
    static const char *const methods[] = {"refine", "varpro"};
    static const char *const few[] = {"three-lines", "whole-band", "near-nyquist", "tiny-scale",
                                      "water",       "close-pair", "real",         "begin-time"};
    static const char early[] = "A search that stops early, where the residual no longer falls.";
    const tp_scene *scene;
    for (size_t i = 0; (scene = tp_scene_at(i)); i++)
        TP_TRY(add_from_hsvd(list, "refine", scene, TP_ESTIMATOR));
    for (size_t i = 0; i < TP_LENGTH(few); i++) {
        TP_TRY(add_from_hsvd(list, "varpro", tp_scene_named(few[i]), TP_ESTIMATOR));
        TP_TRY(add_from_hsvd(list, methods[i % 2], tp_scene_named(few[i]), TP_RECOVERY));
    }
    for (size_t m = 0; m < TP_LENGTH(methods); m++) {
        TP_TRY(add_from_table(list, methods[m], "three-lines", early));
        TP_TRY(add_from_table(list, methods[m], "low-band", early));
        TP_TRY(add_from_table(list, methods[m], "begin-time", NULL));
        TP_TRY(add_from_table(list, methods[m], "growing",
                              "The bound d >= 0 ignored, or applied only after the fit."));
    }
    return TP_OK;
}
