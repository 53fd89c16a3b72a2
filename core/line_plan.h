/* What HTLSPK and KNOB make of a prior table, and the discrete decisions that define them. */
#ifndef TP_CORE_LINE_PLAN_H
#define TP_CORE_LINE_PLAN_H

#include "core/constraints.h"
#include "core/prior.h"
#include "core/result.h"

#include <truepole/htls.h>
#include <truepole/method.h>

typedef enum { TP_HTLSPK, TP_KNOB_SVD, TP_KNOB_TLS } tp_plan_method;

typedef struct {
    tp_htls_options given;
    tp_plan_method method;
} tp_plan_options;

typedef enum {
    TP_FREE_POLE,
    TP_KNOWN_POLE,
    TP_KNOWN_FREQUENCY, /* and phase, which together give the damping */
    TP_IN_MULTIPLET
} tp_line_role;

typedef struct {
    tp_line_role role;
    size_t multiplet; /* if it is in one */
    size_t leader;    /* the first of the lines that share one unknown amplitude with it */
    bool in_ratio;    /* it is not the only one */
    bool phased;      /* its phase is known, so that unknown is real */
} tp_planned_line;

/* Equally spaced lines with one damping. */
typedef struct {
    size_t size;
    size_t *lines; /* by ascending frequency */
    size_t class;  /* the first with its splitting and, for KNOB, its size: all are found at once */
    size_t rank;   /* of the subspace in which its class was sought; the branch sets it */
} tp_multiplet;

typedef struct {
    const tp_plan_options *options;
    const tp_prior *prior;
    tp_prior_value *values;
    double dwell_s;
    size_t count;
    tp_planned_line *lines;
    size_t multiplet_count;
    tp_multiplet *multiplets;
    size_t placed; /* lines whose poles are not free */
} tp_line_plan;

#define TP_NO_LINE SIZE_MAX

static inline size_t tp_prior_index(size_t line, size_t parameter) {
    return TP_PRIOR_PARAMETERS * line + parameter;
}

static inline const tp_prior_value *tp_planned(const tp_line_plan *plan, size_t line,
                                               size_t parameter) {
    return &plan->values[tp_prior_index(line, parameter)];
}

/* The arrays are scratch. */
TP_CHECKED tp_status tp_plan_lines(tp_context *ctx, const tp_input *input,
                                   const tp_plan_options *options, tp_line_plan *plan);

double tp_splitting_hz(const tp_line_plan *plan, const tp_multiplet *multiplet);

/* The lowest line of each multiplet of a class, or with `all_but_top` all that have one above.
 * Returns their number. */
size_t tp_class_lines(const tp_line_plan *plan, size_t class, bool all_but_top, size_t *lines);

/* The decisions take poles as angles in turns, arg z/(2 pi). Each lowers `margin` to the least
 * distance by which a comparison of angles was won, so that the reference can prove it. */

/* Whether the pole lies in the window of one of the class's multiplets. */
bool tp_in_window(const tp_line_plan *plan, size_t class, double turns, double *margin);

/* Pairs lines with poles by frequency, the closest pair first. A line that is left over gets
 * TP_NO_LINE for its pole. */
TP_CHECKED tp_status tp_match_poles(tp_context *ctx, const tp_line_plan *plan, const size_t *lines,
                                    size_t line_count, const double *turns, size_t pole_count,
                                    size_t *pole_of_line, double *margin);

/* The equations that the plan imposes on a table whose row k is labels[k], as scratch. */
TP_CHECKED tp_status tp_plan_constraints(tp_context *ctx, const tp_line_plan *plan,
                                         const size_t *labels, size_t count,
                                         tp_constraints *constraints);

/* Failures and warnings that both branches word alike. */
TP_CHECKED tp_status tp_check_class_rank(tp_context *ctx, const tp_line_plan *plan, size_t class,
                                         size_t rank, size_t needed);
TP_CHECKED tp_status tp_refuse_negative_pole(tp_context *ctx, const tp_line_plan *plan,
                                             size_t line);
TP_CHECKED tp_status tp_warn_of_cancelling(tp_context *ctx, tp_result *result);

/* After the table of lines: "rank", "lines.name", "multiplets", "not_imposed" and the warnings.
 * Row k of the table is line[k] of the prior, or TP_NO_LINE. */
TP_CHECKED tp_status tp_put_plan(tp_context *ctx, const tp_line_plan *plan, const size_t *line,
                                 size_t count, tp_result *result);

#endif
