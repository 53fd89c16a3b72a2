/* Complex samples c[n] at the times t0 + n dt. */
#ifndef TRUEPOLE_SIGNAL_H
#define TRUEPOLE_SIGNAL_H

#include <truepole/acquisition.h>

TP_BEGIN_DECLS

typedef struct tp_signal tp_signal;

/* `samples` holds re, im pairs, as an array of double complex does; NULL gives zeros.
 * A `dwell_s` of 0 leaves the dwell time unknown. NaN and infinity are refused. */
TP_API TP_CHECKED tp_status tp_signal_new(tp_context *ctx, size_t points, const double *samples,
                                          double dwell_s, tp_signal **signal);

/* Samples first .. first + points - 1, with their full precision. The begin time is left as it
 * is, so amplitudes then refer to a time origin that has moved by `first` samples. */
TP_API TP_CHECKED tp_status tp_signal_slice(tp_context *ctx, const tp_signal *signal, size_t first,
                                            size_t points, tp_signal **slice);
TP_API void tp_signal_free(tp_signal *signal);

TP_API size_t tp_signal_points(const tp_signal *signal);
TP_API const double *tp_signal_samples(const tp_signal *signal);
TP_API tp_acquisition *tp_signal_acquisition(const tp_signal *signal);

/* `index` is 2n for Re c[n] and 2n + 1 for Im c[n]. The getter gives NULL for a plain double. */
TP_API const char *tp_signal_decimal(const tp_signal *signal, size_t index);
TP_API TP_CHECKED tp_status tp_signal_set_decimal(tp_context *ctx, tp_signal *signal, size_t index,
                                                  const char *decimal);

/* Mirrors the spectrum. */
TP_API TP_CHECKED tp_status tp_signal_conjugate(tp_context *ctx, tp_signal *signal);

TP_END_DECLS
#endif
