#ifndef TP_FAST_COILS_H
#define TP_FAST_COILS_H

#include "core/methods/coils.h"

#include <complex.h>

/* The arrays are scratch. */
typedef struct {
    size_t count, points;
    double complex *x; /* coil after coil, divided by */
    double scale;      /* a power of two */
    double complex *gains, *weights;
    double error; /* relative, of those */
} tp_fast_coil_set;

/* With gains and weights of 1. */
TP_CHECKED tp_status tp_fast_load_coils(tp_context *ctx, const tp_input *input,
                                        tp_fast_coil_set *coils);

/* Estimates gains and weights, and adds the table "coils". */
TP_CHECKED tp_status tp_fast_weigh_coils(tp_context *ctx, const tp_input *input, tp_gain_rule rule,
                                         size_t noise_start, tp_fast_coil_set *coils,
                                         tp_result *result);

/* The sum of conj(weight) x. */
void tp_fast_sum_coils(const tp_fast_coil_set *coils, double complex *sum);

#endif
