/* All roots of a polynomial. */
#ifndef TRUEPOLE_ROOTS_H
#define TRUEPOLE_ROOTS_H

#include <truepole/array.h>
#include <truepole/options.h>
#include <truepole/result.h>

TP_BEGIN_DECLS

typedef enum {
    TP_ROOTS_ABERTH, /* falls back to eigenvalues if it does not converge */
    TP_ROOTS_EIGENVALUES
} tp_roots_route;

typedef struct {
    size_t size;
    tp_roots_route route; /* of the fast branch */
} tp_roots_options;
TP_DEFINE_DEFAULTS(tp_roots)

/* `coefficients` is one row or column, constant term first. The result has "roots.value", by
 * ascending argument, and "roots.cluster": how many roots share that one's enclosure. */
TP_API TP_CHECKED tp_status tp_roots(tp_context *ctx, const tp_array *coefficients,
                                     const tp_roots_options *options, tp_result **result);

TP_END_DECLS
#endif
