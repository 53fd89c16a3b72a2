/* Which of a fit's poles stand for which true lines. */
#ifndef TP_VERIFY_STUDY_MATCH_H
#define TP_VERIFY_STUDY_MATCH_H

#include "verify/study/cell.h"

/* Ways to choose poles from a fit. */
typedef enum {
    TP_RULE_ALL,
    TP_RULE_SIGN,     /* not outside the unit circle */
    TP_RULE_DISTANCE, /* and farther from every zero than from the circle */
    TP_RULE_ENERGY,   /* not outside, and above the noise */
    TP_RULE_VERDICT   /* called genuine */
} tp_rule;

typedef struct {
    const tp_fit *fit;
    size_t lines, poles;
    double *cost; /* by line and pole: at most 1 for a hit */
} tp_distances;

typedef struct {
    size_t chosen, hits;
    size_t *pole; /* by true line; `poles` where it was not found */
} tp_matching;

/* Both results are scratch. */
TP_CHECKED tp_status tp_measure_distances(tp_context *ctx, const tp_cell *cell, const tp_fit *fit,
                                          tp_distances *distances);

/* One to one: as many hits as can be, and then the least total distance. */
TP_CHECKED tp_status tp_match_truth(tp_context *ctx, const tp_distances *distances, tp_rule rule,
                                    tp_matching *matching);

bool tp_rule_chooses(tp_rule rule, const tp_fit *fit, size_t j);

/* Whether the fit has the evidence that the rule looks at. */
bool tp_rule_applies(tp_rule rule, const tp_fit *fit);

/* |z/z_true - 1| for pole j and true line k, without cancellation. */
double tp_pole_error(const tp_fit *fit, size_t j, const tp_lines *truth, size_t k);

/* The same for the complex amplitudes. */
double tp_amplitude_error(const tp_fit *fit, size_t j, const tp_lines *truth, size_t k);

#endif
