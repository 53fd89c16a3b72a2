/* Expected values that were computed without this project's code, from tests/cases/. */
#ifndef TP_TESTS_CASES_H
#define TP_TESTS_CASES_H

#include "tests/support/signals.h"

#include <jansson.h>

/* tests/cases/NAME.json, kept until the program ends. */
const json_t *load_case(const char *name);

/* What a path such as "expected.lines.2.f" leads to. The test ends if there is nothing. */
const json_t *at(const json_t *json, const char *path);
const char *string_at(const json_t *json, const char *path);
double number_at(const json_t *json, const char *path); /* a number, or a decimal in a string */

/* From the members "samples" and "dt", or "lines", "dt" and any "t0", with all their digits. */
tp_signal *case_signal(const json_t *json);
tp_lines *case_lines(const json_t *json);

/* The letters that the cases use for a line's parameters. */
extern const char *const CASE_PARAMETERS[TP_PARAMETERS];

/* |a - b| of two decimals, computed in multiprecision. */
double decimal_distance(const char *a, const char *b);

/* Entry `index` of the field, by its decimal on the reference branch, is within `tolerance`. */
void matches_at(const char *file, int line, const tp_result *result, const char *key, size_t index,
                const char *expected, double tolerance);
#define MATCHES(result, key, index, expected, tolerance)                                           \
    matches_at(__FILE__, __LINE__, result, key, index, expected, tolerance)

/* The lines, residual and proof of a fit by HSVD or HTLS are those of the case. */
void matches_shift_case(tp_context *ctx, const tp_fit *fit, const json_t *c);

/* Every enclosure of `coarse` contains the value of `fine`, a result with more digits, and is as
 * narrow as its digits claim. */
void encloses_at(const char *file, int line, const tp_result *coarse, const tp_result *fine);
#define ENCLOSES(coarse, fine) encloses_at(__FILE__, __LINE__, coarse, fine)

#endif
