/* What every method returns: named fields, under the keys that the command prints as JSON.
 *
 * A key with a dot is nested: "options.order" is a member of "options", and an array such as
 * "lines.amplitude" or "lines.sd.amplitude" is a column of the table "lines". */
#ifndef TRUEPOLE_RESULT_H
#define TRUEPOLE_RESULT_H

#include <truepole/lines.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

typedef struct tp_result tp_result;
typedef tp_result tp_fit; /* a result that has "lines" */

typedef enum { TP_REAL, TP_COMPLEX, TP_INTEGER, TP_BOOLEAN, TP_TEXT } tp_type;

/* Owned by the result. Later releases may add members at the end. */
typedef struct {
    const char *key;
    tp_type type;
    int dimensions; /* 0 a scalar, 1 an array, 2 a matrix stored row by row */
    size_t count;   /* entries in all */
    size_t columns; /* of a matrix */
    double *values; /* re, im pairs if complex; NaN where an entry does not apply */
    char **texts;   /* for TP_TEXT, in place of values */
    /* From the reference, in step with `values`: the true value lies within radius[i] of
     * exact[i]. Both are decimal strings, NULL where the entry does not apply. The two arrays
     * are NULL for a field that was not computed in multiprecision. */
    char **exact;
    char **radius;
} tp_field;

TP_API void tp_result_free(tp_result *result);

TP_API const tp_field *tp_result_field(const tp_result *result, const char *key); /* or NULL */
TP_API const tp_field *tp_result_field_at(const tp_result *result, size_t index); /* or NULL */

/* One entry: NaN or NULL where there is none. `index` counts the doubles of the field. */
TP_API double tp_result_value(const tp_result *result, const char *key, size_t index);
TP_API const char *tp_result_text(const tp_result *result, const char *key, size_t index);
TP_API const char *tp_result_exact(const tp_result *result, const char *key, size_t index);
TP_API const char *tp_result_radius(const tp_result *result, const char *key, size_t index);

/* True if every radius is a rigorous enclosure. False on the fast branch, and for reference
 * values that only agree at two precisions. */
TP_API bool tp_result_proved(const tp_result *result);

/* The digits asked of the reference, or those that the fast branch estimates it has left. */
TP_API double tp_result_digits(const tp_result *result);

TP_API const char *tp_result_warning(const tp_result *result, size_t index); /* or NULL */

/* A complex array of the result as a signal, with all its digits and the input's acquisition. */
TP_API TP_CHECKED tp_status tp_result_signal(tp_context *ctx, const tp_result *result,
                                             const char *key, tp_signal **signal);

/* The lines of a fit, by ascending frequency. */
TP_API size_t tp_fit_count(const tp_fit *fit);
TP_API tp_line tp_fit_line(const tp_fit *fit, size_t index);
TP_API bool tp_fit_genuine(const tp_fit *fit, size_t index);
TP_API tp_line tp_fit_sd(const tp_fit *fit, size_t index); /* Cramer-Rao bounds, or NaN */

/* Leaves in the table "lines" those whose entry of `keep` is true. Other fields stay whole. */
TP_API void tp_fit_keep(tp_fit *fit, const bool *keep);

/* The lines as input for tp_synth and tp_bound, with all their digits and their acquisition. */
TP_API TP_CHECKED tp_status tp_fit_lines(tp_context *ctx, const tp_fit *fit, bool genuine_only,
                                         tp_lines **lines);

TP_END_DECLS
#endif
