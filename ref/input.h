/* Input numbers as the exact rationals that they are, and as balls around those. */
#ifndef TP_REF_INPUT_H
#define TP_REF_INPUT_H

#include "core/input.h"
#include "ref/ball.h"

void tp_ref_parse(fmpq_t result, const char *decimal);
void tp_ref_rational(fmpq_t result, const tp_numbers *numbers, size_t index);
void tp_ref_exact_setting(fmpq_t result, const tp_acquisition *acquisition, tp_setting setting);

/* Entries first .. first + count - 1. */
void tp_ref_load(arb_ptr result, const tp_numbers *numbers, size_t first, size_t count, slong prec);
void tp_ref_setting(arb_t result, const tp_acquisition *acquisition, tp_setting setting,
                    slong prec);

/* A real option, which stands for the shortest decimal that gives its double. */
void tp_ref_exact_option(fmpq_t result, double value);
void tp_ref_option(arb_t result, double value, slong prec);

/* The samples from `first` on, as scratch; NULL if out of memory. */
acb_ptr tp_ref_samples(tp_context *ctx, const tp_signal *signal, size_t first, slong prec);

#endif
