/* One case of the golden vectors: a JSON object as vectors/schema.json describes it. */
#ifndef TP_VERIFY_CASE_H
#define TP_VERIFY_CASE_H

#include "io/json.h"

#include <truepole/method.h>

enum { TP_VECTOR_DIGITS = 40 };

typedef enum { TP_ESTIMATOR, TP_RECOVERY, TP_ILL_CONDITIONED, TP_NO_KIND } tp_kind;

const char *tp_kind_name(tp_kind kind);
tp_kind tp_case_kind(const json_t *test_case);

/* A case with the id METHOD/NAME, and nothing expected yet. It takes over the JSON; `options` may
 * be NULL. */
json_t *tp_case_new(const char *method, const char *name, const char *guards, tp_kind kind,
                    json_t *options, json_t *input);

/* Whether the case is one of a line estimator. */
bool tp_case_has_lines(const json_t *test_case);
json_t *tp_expected_lines(const json_t *test_case);
json_t *tp_line_tolerances(const json_t *test_case);

/* A number of the case's input, or 0. */
double tp_case_setting(const json_t *test_case, const char *key);

/* The "input" of a case. Numbers are the nearest doubles, or with `decimals` their full text. */
json_t *tp_signal_input(const tp_signal *signal, bool decimals);
json_t *tp_lines_input(const tp_lines *lines);

/* Only the samples: one element of the input's "signals" or "basis". */
json_t *tp_samples_input(const tp_signal *signal, bool decimals);

/* Runs the case's method, with its options, on its input. */
TP_CHECKED tp_status tp_case_run(tp_context *ctx, const json_t *test_case, tp_result **result);

/* The four parameters of each line, as a list of keys. */
#define TP_LINE_KEYS "lines.frequency_hz lines.damping_per_s lines.amplitude lines.phase_rad"

/* Whether a list of keys between spaces names this key or an object above it. NULL names all. */
bool tp_keys_include(const char *keys, const char *key);

/* The named fields of a reference result, in the form of "expected". */
json_t *tp_case_values(const tp_result *result, const char *keys, tp_kind kind);

#endif
