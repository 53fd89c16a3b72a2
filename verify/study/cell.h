/* One group of a plan made ready to run: its true lines, its method and a context of its own. */
#ifndef TP_VERIFY_STUDY_CELL_H
#define TP_VERIFY_STUDY_CELL_H

#include "verify/study/plan.h"

typedef struct {
    const tp_group *group;
    tp_context *ctx; /* of the cell's branch; holds the errors of the calls that take no other */
    tp_lines *truth;
    tp_request *request, *refinement;
    double sigma;
    size_t points, zero_fill, bits;
} tp_cell;

/* Declares a cell that is closed at the end of its block, opened or not. */
void tp_cell_close(tp_cell *cell);
#define TP_CELL(name) __attribute__((cleanup(tp_cell_close))) tp_cell name = {0}

/* Closes whatever the cell held before. */
TP_CHECKED tp_status tp_cell_open(tp_context *ctx, const tp_group *group, tp_cell *cell);

/* The samples of the group's trial of that number, counted from 0. */
TP_CHECKED tp_status tp_cell_signal(const tp_cell *cell, size_t trial, tp_signal **signal);

/* The method, and then any refinement, in the branch of `ctx`. */
TP_CHECKED tp_status tp_cell_fit(tp_context *ctx, const tp_cell *cell, const tp_signal *signal,
                                 tp_fit **fit);

/* Gives `ctx` the cell's last error, after the method's place and the cell's values. */
TP_CHECKED tp_status tp_cell_blame(tp_context *ctx, const tp_cell *cell, tp_status status);

/* Whether the method accepts the cell. It is stopped before it starts to work. */
TP_CHECKED tp_status tp_cell_check(tp_context *ctx, const tp_group *group);

/* The genuine lines that the fast branch finds in the group's recording, with no noise added. */
TP_CHECKED tp_status tp_cell_baseline(tp_context *ctx, const tp_group *group, tp_lines **lines);

/* The true lines with their Cramer-Rao bounds; NULL if there are none to be had. */
TP_CHECKED tp_status tp_cell_bound(tp_context *ctx, const tp_cell *cell, tp_fit **bound);

static inline void tp_drop_signal(tp_signal **signal) { tp_signal_free(*signal); }
static inline void tp_drop_fit(tp_fit **fit) { tp_result_free(*fit); }
/* NOLINTBEGIN(bugprone-macro-parentheses): declarations */
#define TP_OWN_SIGNAL(name) __attribute__((cleanup(tp_drop_signal))) tp_signal *name = NULL
#define TP_OWN_FIT(name) __attribute__((cleanup(tp_drop_fit))) tp_fit *name = NULL
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
