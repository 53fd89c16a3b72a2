#include "verify/scenes.h"

tp_status tp_cases_cadzow(tp_case_list *list) {
    static const struct {
        const char *scene, *name, *guards;
        int order, rows, iterations;
    } cases[] = {
        {"three-lines", "once", "The first row and last column taken for the averages.", 3, 32, 1},
        {"three-lines", NULL, "A count of iterations that is off by one.", 3, 32, 5},
        {"odd-length", "wide", "Antidiagonals counted as if the matrix were square.", 3, 10, 2},
        {"prime-length", "tall", "Convolutions that wrap around.", 2, 50, 2},
        {"one-line", "over-modelled", "Noise vectors that have not converged.", 4, 16, 2},
        {"tiny", NULL, NULL, 1, 2, 3},
        {"tiny-scale", NULL, NULL, 3, 32, 2},
        {"water", NULL, NULL, 4, 48, 2},
    };
    for (size_t i = 0; i < TP_LENGTH(cases); i++) {
        json_t *options = json_pack("{sisisi}", "order", cases[i].order, "rows", cases[i].rows,
                                    "iterations", cases[i].iterations);
        TP_TRY(tp_case_add_scene(list, tp_scene_named(cases[i].scene), TP_NOISY, 0,
                                 (tp_case_plan){"cadzow", cases[i].name, cases[i].guards,
                                                TP_ESTIMATOR, "rank samples", options}));
    }
    return TP_OK;
}
