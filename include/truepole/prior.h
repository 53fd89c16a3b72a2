/* Prior knowledge of the lines: names, starting values, bounds and ties. See docs/prior.md. */
#ifndef TRUEPOLE_PRIOR_H
#define TRUEPOLE_PRIOR_H

#include <truepole/lines.h>

TP_BEGIN_DECLS

/* It never changes once made, so threads may share it. */
typedef struct tp_prior tp_prior;

/* From a table in the layout of pyAMARES, as UTF-8 text or as a file. */
TP_API TP_CHECKED tp_status tp_prior_parse(tp_context *ctx, const char *text, tp_prior **prior);
TP_API TP_CHECKED tp_status tp_prior_read(tp_context *ctx, const char *path, tp_prior **prior);
TP_API void tp_prior_free(tp_prior *prior);

TP_API const char *tp_prior_text(const tp_prior *prior); /* that it was made from */
TP_API size_t tp_prior_count(const tp_prior *prior);
TP_API const char *tp_prior_name(const tp_prior *prior, size_t line); /* NULL past the last */

/* The name without its trailing digits, which the lines of a multiplet share. */
TP_API const char *tp_prior_multiplet(const tp_prior *prior, size_t line);

/* A line has the four parameters of tp_parameter, then g: 0 for a Lorentzian, 1 for a Gaussian. */
#define TP_PRIOR_G 4
#define TP_PRIOR_PARAMETERS 5

/* One parameter in the units and signs of tp_line. This struct never grows. */
typedef struct {
    /* It equals scale * parameter[root] + offset. A root is tied to nothing, and is its own root.
     * Parameters are numbered TP_PRIOR_PARAMETERS * line + parameter. */
    size_t root;
    double scale, offset;
    double initial;      /* moved inside the bounds; NaN if the table has none */
    double lower, upper; /* infinite if absent; they respect the bounds of all that share a root */
    bool fixed;          /* at `initial` */
} tp_prior_value;

/* Fills TP_PRIOR_PARAMETERS values a line. Numbers in ppm need the spectrometer frequency. */
TP_API TP_CHECKED tp_status tp_prior_resolve(tp_context *ctx, const tp_prior *prior,
                                             const tp_acquisition *acquisition,
                                             tp_prior_value *values);

TP_END_DECLS
#endif
