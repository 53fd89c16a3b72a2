/* The cases that are fair to a line estimator of any algorithm. */
#ifndef TP_VERIFY_ANY_METHOD_H
#define TP_VERIFY_ANY_METHOD_H

#include "io/json.h"

/* The recovery cases that need nothing but an order, a dwell time and samples, each once, as cases
 * of the method "any". */
json_t *tp_cases_for_any_method(const json_t *cases);

#endif
