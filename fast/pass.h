/* One pass of HTLSPK or KNOB. */
#ifndef TP_FAST_PASS_H
#define TP_FAST_PASS_H

#include "core/line_plan.h"
#include "fast/deflate.h"

typedef struct {
    tp_line_plan *plan;
    tp_fast_samples samples;
    double stretch; /* 1, or a rounding away: a factor on every number of the table */
    tp_fast_deflation H;
    tp_fast_model model;       /* the poles so far, labelled with their lines */
    size_t known;              /* the first of them, which the table gives */
    tp_fast_subspace subspace; /* of H without those */
    bool cancelling;
} tp_fast_pass;

static inline void tp_fast_place(tp_fast_pass *pass, size_t line, double complex z) {
    pass->model.poles[pass->model.count++] = (tp_fast_pole){.z = z, .label = line};
}

/* The method's own shift equation. A subspace of rank 0 gives no poles. */
TP_CHECKED tp_status tp_fast_pass_shift(tp_context *ctx, const tp_fast_pass *pass,
                                        const tp_fast_subspace *subspace, tp_fast_model *found);

/* tp_match_poles, with its answer as scratch. */
TP_CHECKED tp_status tp_fast_match(tp_context *ctx, const tp_line_plan *plan, const size_t *lines,
                                   size_t count, const tp_fast_model *found, size_t **pole_of_line);

#endif
