/* Measuring the tolerances of a case. */
#ifndef TP_VERIFY_TOLERANCE_H
#define TP_VERIFY_TOLERANCE_H

#include "verify/case.h"

/* A case in which some tolerance is this much of its kind's size is beyond the precision. */
#define TP_UNDECIDABLE 1e-2

/* Gives a case its "expected" and "tolerance" for the named fields, and spells out its options.
 * `ref` has TP_VECTOR_DIGITS digits. Where the case has no kind it gets the one that was measured;
 * otherwise it is an error if double can decide an ill-conditioned case, or cannot decide another.
 */
TP_CHECKED tp_status tp_case_complete(tp_context *ref, json_t *test_case, const char *keys);

#endif
