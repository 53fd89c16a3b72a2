/* One group of a plan made ready to run: its true lines, its method and a context of its own. */
#ifndef TP_VERIFY_STUDY_CELL_H
#define TP_VERIFY_STUDY_CELL_H

#include "verify/owned.h"
#include "verify/study/plan.h"

typedef struct {
    const tp_group *group;
    tp_context *ctx; /* of the cell's branch; holds the errors of the calls that take no other */
    tp_lines *truth;
    tp_request *combination, *request, *refinement; /* run in turn; the outer two may be NULL */
    double sigma;
    double noise; /* sigma, or what it comes to in the coils that are used, at best */
    size_t points, zero_fill, bits;
} tp_cell;

/* One signal, or several coils. */
typedef struct {
    tp_signal **signals;
    size_t count;
} tp_samples;

/* Declares a cell that is closed at the end of its block, opened or not. */
void tp_cell_close(tp_cell *cell);
#define TP_CELL(name) __attribute__((cleanup(tp_cell_close))) tp_cell name = {0}

/* Closes whatever the cell held before. */
TP_CHECKED tp_status tp_cell_open(tp_context *ctx, const tp_group *group, tp_cell *cell);

/* Any combination of coils, the method, and any refinement, in the branch of `ctx`. */
TP_CHECKED tp_status tp_cell_fit(tp_context *ctx, const tp_cell *cell, tp_samples samples,
                                 tp_fit **fit);

/* The first two of those steps. The first puts scratch in the place of `samples`, if anything. */
TP_CHECKED tp_status tp_cell_combine(tp_context *ctx, const tp_cell *cell, tp_samples *samples);
TP_CHECKED tp_status tp_cell_run(tp_context *ctx, const tp_cell *cell, tp_samples samples,
                                 tp_fit **fit);

/* Gives `ctx` the cell's last error, after the method's place and the cell's values. */
TP_CHECKED tp_status tp_cell_blame(tp_context *ctx, const tp_cell *cell, tp_status status);

/* The true lines with their Cramer-Rao bounds; NULL if there are none to be had. */
TP_CHECKED tp_status tp_cell_bound(tp_context *ctx, const tp_cell *cell, tp_fit **bound);

#endif
