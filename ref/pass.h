/* The state of HTLSPK or KNOB. */
#ifndef TP_REF_PASS_H
#define TP_REF_PASS_H

#include "core/line_plan.h"
#include "ref/deflate.h"
#include "ref/poles.h"
#include "ref/prior.h"

typedef struct {
    tp_line_plan plan;
    tp_ref_prior table;
    slong prec;
    arb_ptr dt, t0;
    tp_ref_deflation matrix;
    size_t count; /* the poles so far, */
    acb_ptr z;
    size_t *labels;    /* with their lines */
    size_t known;      /* the first of them, which the table gives */
    acb_mat_struct *U; /* the dominant subspace without those */
} tp_ref_pass;

static inline acb_ptr tp_ref_place(tp_ref_pass *pass, size_t line) {
    pass->labels[pass->count] = line;
    return pass->z + pass->count++;
}

/* exp(2 pi i f t) */
void tp_ref_turn(acb_t result, const arb_t f, const arb_t t, slong prec);

/* The method's own shift equation. A U without columns gives no poles. */
TP_CHECKED tp_status tp_ref_pass_shift(tp_context *ctx, const tp_ref_pass *pass, const acb_mat_t U,
                                       tp_ref_model *found);

/* The angles of the poles in turns, as scratch, and the margin that proves a decision on them. */
TP_CHECKED tp_status tp_ref_angles(tp_context *ctx, const tp_ref_model *found, double **turns,
                                   double *needed);

/* tp_match_poles, with its answer as scratch. It is proved if it `matters` to any number. */
TP_CHECKED tp_status tp_ref_match(tp_context *ctx, const tp_line_plan *plan, const size_t *lines,
                                  size_t count, const tp_ref_model *found, bool matters,
                                  size_t **pole_of_line);

#endif
