/* One case of the golden vectors: a JSON object as vectors/schema.json describes it. */
#ifndef TP_VERIFY_CASE_H
#define TP_VERIFY_CASE_H

#include "io/json.h"

#include <truepole/method.h>

enum { TP_VECTOR_DIGITS = 40 };

typedef enum { TP_ESTIMATOR, TP_RECOVERY, TP_ILL_CONDITIONED, TP_NO_KIND } tp_kind;

const char *tp_kind_name(tp_kind kind);
tp_kind tp_case_kind(const json_t *test_case);

/* The "input" of a case. Numbers are the nearest doubles, or with `decimals` their full text. */
json_t *tp_signal_input(const tp_signal *signal, bool decimals);
json_t *tp_lines_input(const tp_lines *lines);

/* Only the samples: one element of the input's "signals" or "basis". */
json_t *tp_samples_input(const tp_signal *signal, bool decimals);

/* Runs the case's method, with its options, on its input. */
TP_CHECKED tp_status tp_case_run(tp_context *ctx, const json_t *test_case, tp_result **result);

/* Whether a list of keys between spaces names this key or an object above it. NULL names all. */
bool tp_keys_include(const char *keys, const char *key);

/* The named fields of a reference result, in the form of "expected". */
json_t *tp_case_values(const tp_result *result, const char *keys, tp_kind kind);

/* Gives a case its "expected" and "tolerance" for the named fields, and spells out its options.
 * `ref` has TP_VECTOR_DIGITS digits. Where the case has no kind it gets the one that was measured;
 * otherwise it is an error if double can decide an ill-conditioned case, or cannot decide another.
 */
TP_CHECKED tp_status tp_case_complete(tp_context *ref, json_t *test_case, const char *keys);

#endif
