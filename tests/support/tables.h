/* Prior tables, and signals from the formula of the tied fits, written out plainly. */
#ifndef TP_TESTS_TABLES_H
#define TP_TESTS_TABLES_H

#include "tests/support/signals.h"

/* Freed when the program ends. */
tp_prior *table_of(const char *csv);
#define WITH_TABLE(s, table) ((tp_input){.size = sizeof(tp_input), .signal = (s), .prior = (table)})

/* a exp(i phi) exp((2 pi i f - d (1 - g + g t)) t) */
double complex line_at(tp_line line, double g, double t);

void add_noise(double complex *samples, size_t points, double sigma, size_t seed);

/* A field of the first row of "lines" or "sums" with that name, from `first` on. */
double named_value(const tp_result *result, const char *key, const char *name, size_t first);

/* Each computed number of a fast result is within that of the reference, relative to the largest of
 * its field. The warnings are the same. */
void expect_agreement(const tp_result *quick, const tp_result *proved, double tolerance);

#endif
