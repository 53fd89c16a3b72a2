/* Lines as columns of a result. */
#ifndef TP_FAST_LINES_H
#define TP_FAST_LINES_H

#include "core/verdict.h"

/* centre - hz/MHz; NaN if the spectrometer's frequency is unknown. */
double tp_fast_ppm(const tp_acquisition *acquisition, double hz);

/* Of a pole with ln|z| = growth. */
tp_side tp_fast_side(double growth);

/* A new column of reals, to be filled through `values`. */
TP_CHECKED tp_status tp_fast_add_column(tp_context *ctx, tp_result *result, const char *key,
                                        size_t count, double **values);

/* The four parameters as columns of `table`. */
TP_CHECKED tp_status tp_fast_put_table(tp_context *ctx, const char *table, const tp_line *lines,
                                       size_t count, tp_result *result);

/* The same for "lines", with the linewidth, and ppm where the frequency is known. */
TP_CHECKED tp_status tp_fast_put_parameters(tp_context *ctx, const tp_acquisition *acquisition,
                                            const tp_line *lines, size_t count, tp_result *result);

#endif
