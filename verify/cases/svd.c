#include "verify/scenes.h"

static tp_status add(tp_case_list *list, const char *scene, const char *name,
                     tp_rendering rendering, size_t rows) {
    /* Rounded noise-free samples have full exact rank, so only the numerical one is common ground.
     */
    const char *keys = rendering == TP_NOISY ? "singular_values rank numerical_rank"
                                             : "singular_values numerical_rank";
    return tp_case_add_scene(list, tp_scene_named(scene), rendering, 0,
                             (tp_case_plan){"svd", name, NULL, TP_ESTIMATOR, keys,
                                            rows ? json_pack("{si}", "rows", (int)rows) : NULL,
                                            NULL});
}

tp_status tp_cases_svd(tp_case_list *list) {
    static const char *const scenes[] = {"one-line",   "tiny-scale", "huge-scale", "water",
                                         "odd-length", "tiny",       "real",       "growing"};
    for (size_t i = 0; i < TP_LENGTH(scenes); i++)
        TP_TRY(add(list, scenes[i], NULL, TP_NOISY, 0));
    TP_TRY(add(list, "three-lines", "wide", TP_NOISY, 10));
    TP_TRY(add(list, "three-lines", "tall", TP_NOISY, 50));
    TP_TRY(add(list, "three-lines", "one-row", TP_NOISY, 1));
    TP_TRY(add(list, "odd-length", "exact", TP_NOISE_FREE, 0));
    TP_TRY(add(list, "water", "exact", TP_NOISE_FREE, 16));

    /* c_n = 2^-n + (i/2)^n, which double holds exactly. */
    json_t *samples = json_array();
    for (int n = 0; n < 20; n++) {
        const double size = 1.0 / (1 << n), re[] = {1, 0, -1, 0}, im[] = {0, 1, 0, -1};
        json_array_append_new(samples, json_pack("[ff]", size * (1 + re[n % 4]), size * im[n % 4]));
    }
    return tp_case_add(
        list, (tp_case_plan){"svd", "exact-rank-two", "A rank that counts rounding errors.",
                             TP_ESTIMATOR, "singular_values numerical_rank", NULL,
                             json_pack("{sfso}", "dwell_s", 1e-3, "samples", samples)});
}
