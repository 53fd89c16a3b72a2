/* An array as a list of samples: one row or column, or two real columns that make pairs. */
#ifndef TP_CORE_COLUMN_H
#define TP_CORE_COLUMN_H

#include "core/input.h"

/* Whether each sample is two neighbouring entries. */
bool tp_column_has_pairs(const tp_array *column);
size_t tp_column_count(const tp_array *column);

/* That it has such a shape, and `least` samples. */
TP_CHECKED tp_status tp_check_column(tp_context *ctx, const tp_array *column, size_t least);

/* The same for magnitudes, which are not negative, or pairs that give them. */
TP_CHECKED tp_status tp_check_magnitudes(tp_context *ctx, const tp_array *column, size_t least);

/* The same for complex samples, which are magnitude and angle if `polar`. */
TP_CHECKED tp_status tp_check_pairs(tp_context *ctx, const tp_array *column, bool polar,
                                    size_t least);

/* That `r` and the samples are within 50 orders of magnitude of a given noise level. */
TP_CHECKED tp_status tp_check_noise_span(tp_context *ctx, const tp_array *column, double r,
                                         double sigma);

/* TP_SINGULAR, for samples without scatter. `what` names them. */
TP_CHECKED tp_status tp_no_scatter(tp_context *ctx, const char *what);

#endif
