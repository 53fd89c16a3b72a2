/* Comparing the spectra of results. */
#ifndef TP_TESTS_SPECTRA_H
#define TP_TESTS_SPECTRA_H

#include "tests/support/cases.h"

#include <math.h>

/* The region of Belkic and Belkic (2016), and the sigma that makes E|noise|^2 = 0.02^2. */
#define REGION "ppm_range=0.75:4.5"
#define NOISE (0.02 * M_SQRT1_2)

const double complex *complexes(const tp_result *result, const char *key);
const tp_signal *samples_of(const tp_result *result);

/* Complex entry `index` against a pair of decimals. */
void matches_pair(const tp_result *result, const char *key, size_t index, const json_t *pair,
                  double tolerance);

/* |a - b|/|b| in the 2-norm. */
double relative_distance(const double complex *a, const double complex *b, size_t count);

/* That of a column from the spectrum of these endless lines, inside REGION, at a dwell of 1 ms. */
double envelope_error(const tp_result *result, const char *key, const tp_lines *truth);

/* Each single fit among the Pade cases, on every branch that can decide it. */
void for_pade_cases(void (*check)(tp_context *ctx, const json_t *c));

#endif
