/* The signals that the vectors of all line estimators are made from. */
#ifndef TP_VERIFY_SCENES_H
#define TP_VERIFY_SCENES_H

#include "verify/standard.h"

enum { TP_SCENE_LINES = 12 };

typedef struct {
    const char *name;
    const char *guards;
    size_t points;
    double dwell_s;
    double sigma;                  /* of the noisy form */
    tp_line lines[TP_SCENE_LINES]; /* they end at the first with amplitude 0 */
    bool real;                     /* the imaginary part is dropped, which doubles the lines */
    double begin_time_s;
} tp_scene;

const tp_scene *tp_scene_at(size_t index); /* NULL past the last */
const tp_scene *tp_scene_named(const char *name);

/* The number of complex exponentials. */
size_t tp_scene_order(const tp_scene *scene);

typedef enum {
    TP_NOISY,
    TP_NOISE_FREE,    /* but for rounding to double */
    TP_FULL_PRECISION /* noise-free decimals, for cases that only the reference can decide */
} tp_rendering;

/* Adds a case whose input is the scene's first `points` samples, or all if that is 0. The case is
 * named after the scene, with the plan's name as a suffix, and guards what the scene does unless
 * the plan says otherwise. */
TP_CHECKED tp_status tp_case_add_scene(tp_case_list *list, const tp_scene *scene,
                                       tp_rendering rendering, size_t points, tp_case_plan plan);

/* The scene's lines as the input of a case. */
TP_CHECKED tp_status tp_scene_lines_input(tp_context *ctx, const tp_scene *scene, json_t **input);

/* Two lines `gap_hz` apart beside a third: beyond double precision for small gaps. */
tp_scene tp_scene_with_pair(const char *name, double gap_hz);

#endif
