/* The inside of a prior-knowledge table: its numbers as written, with the factors that bring them
 * to our units, so that the reference can take them exactly. */
#ifndef TP_CORE_PRIOR_H
#define TP_CORE_PRIOR_H

#include "core/context.h"

#include <stdint.h>
#include <truepole/prior.h>

typedef enum { TP_NEGATED = 1, TP_TIMES_PI = 2, TP_TIMES_MHZ = 4, TP_OVER_180 = 8 } tp_prior_factor;

/* multiplier / divisor, times each of `factors`. The two are decimals, or NULL for 1. */
typedef struct {
    const char *multiplier, *divisor;
    unsigned factors;
} tp_prior_term;

enum { TP_PRIOR_TERMS = 3 };

/* A sum of terms; absent if there are none. */
typedef struct {
    size_t count;
    tp_prior_term terms[TP_PRIOR_TERMS];
} tp_prior_sum;

/* With `origin` the value at the zero of its row (centre * MHz for a chemical shift, otherwise 0):
 *
 *     untied   starts at origin + constant
 *     tied     = origin + ratio (parent - origin) + constant
 *     always   origin + lower <= it <= origin + upper */
typedef struct {
    size_t parent; /* itself if untied */
    tp_prior_term ratio;
    tp_prior_sum constant, lower, upper;
    bool fixed; /* at origin + constant; it then has no bounds */
} tp_prior_entry;

typedef struct tp_prior_string tp_prior_string;

struct tp_prior {
    size_t count;
    const char *text, **names, **multiplets;
    tp_prior_entry *entries; /* TP_PRIOR_PARAMETERS a line */
    size_t *order;           /* of the entries, each after its parent */
    bool in_ppm;             /* the frequencies are chemical shifts */
    bool needs_mhz;
    tp_prior_string *strings;
};

/* Lines without names, and with nothing known. */
TP_CHECKED tp_status tp_prior_new(tp_context *ctx, size_t count, tp_prior **prior);

/* A copy of the first `length` bytes that lasts as long as the prior. */
TP_CHECKED tp_status tp_prior_keep(tp_context *ctx, tp_prior *prior, const char *text,
                                   size_t length, const char **copy);

/* Sets `order`, or refuses ties that form a cycle. */
TP_CHECKED tp_status tp_prior_sort(tp_context *ctx, tp_prior *prior);

/* "frequency", "linewidth", "amplitude", "phase" or "g", for the parameter of that number. */
const char *tp_prior_word(size_t index);

/* Both arguments of "the %s of %.40s" in a message. */
#define TP_PRIOR_NAMED(prior, index)                                                               \
    tp_prior_word(index), (prior)->names[(index) / TP_PRIOR_PARAMETERS]

/* tp_prior_resolve into scratch memory. */
TP_CHECKED tp_status tp_prior_values(tp_context *ctx, const tp_prior *prior,
                                     const tp_acquisition *acquisition, tp_prior_value **values);

#endif
