/* What several files of cases share. */
#ifndef TP_VERIFY_CASES_COMMON_H
#define TP_VERIFY_CASES_COMMON_H

#include "verify/scenes.h"

/* Of the case that was added last. */
static inline json_t *tp_last_input(const tp_case_list *list) {
    return json_object_get(json_array_get(list->cases, json_array_size(list->cases) - 1), "input");
}

/* Gives that case a ppm axis of 100 MHz. */
static inline void tp_give_ppm_axis(const tp_case_list *list, double centre_ppm) {
    json_object_update_new(tp_last_input(list),
                           json_pack("{sfsf}", "frequency_mhz", 100.0, "centre_ppm", centre_ppm));
}

static inline tp_rendering tp_rendering_for(tp_kind kind) {
    return kind == TP_ESTIMATOR  ? TP_NOISY
           : kind == TP_RECOVERY ? TP_NOISE_FREE
                                 : TP_FULL_PRECISION;
}

#endif
