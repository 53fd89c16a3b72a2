/* Prior tables, and signals from the formula of the tied fits, written out plainly. */
#ifndef TP_TESTS_TABLES_H
#define TP_TESTS_TABLES_H

#include "tests/support/signals.h"

/* Freed when the program ends. */
tp_prior *table_of(const char *csv);
tp_prior *table_from(const char *path);
#define WITH_TABLE(s, table) ((tp_input){.size = sizeof(tp_input), .signal = (s), .prior = (table)})

/* The mean bounds of the seven ATP lines of the p31 preset: in Hz, per cent, per cent and degrees.
 */
tp_line mean_atp_bounds(const tp_fit *fit);

/* They are those computed independently for the ties of Laudadio (2005), 256 points and sigma 1. */
void expect_tied_atp_bounds(const tp_fit *fit);

/* a exp(i phi) exp((2 pi i f - d (1 - g + g t)) t) */
double complex line_at(tp_line line, double g, double t);

void add_noise(double complex *samples, size_t points, double sigma, size_t seed);

/* A field of the first row of "lines" or "sums" with that name, from `first` on. */
double named_value(const tp_result *result, const char *key, const char *name, size_t first);

/* Each computed number of a fast result is within that of the reference, relative to the largest of
 * its field. The warnings are the same. */
void expect_agreement(const tp_result *quick, const tp_result *proved, double tolerance);

#endif
