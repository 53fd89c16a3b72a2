/* A table of lines: c(t) = sum of a exp(i phi) exp((-d + 2 pi i f) t). */
#ifndef TRUEPOLE_LINES_H
#define TRUEPOLE_LINES_H

#include <truepole/acquisition.h>

TP_BEGIN_DECLS

/* This struct never grows. */
typedef struct {
    double frequency_hz;
    double damping_per_s;
    double amplitude;
    double phase_rad;
} tp_line;

typedef enum { TP_FREQUENCY, TP_DAMPING, TP_AMPLITUDE, TP_PHASE } tp_parameter;
#define TP_PARAMETERS 4

/* "frequency_hz", "damping_per_s", "amplitude" or "phase_rad". */
TP_API const char *tp_parameter_key(tp_parameter parameter);

typedef struct tp_lines tp_lines;

/* NULL for `values` gives zeros. A `dwell_s` of 0 leaves the dwell time unknown. */
TP_API TP_CHECKED tp_status tp_lines_new(tp_context *ctx, size_t count, const tp_line *values,
                                         double dwell_s, tp_lines **lines);
TP_API void tp_lines_free(tp_lines *lines);

TP_API size_t tp_lines_count(const tp_lines *lines);
TP_API tp_line tp_lines_get(const tp_lines *lines, size_t index);
TP_API tp_acquisition *tp_lines_acquisition(const tp_lines *lines);

/* The getter gives NULL for a plain double. */
TP_API const char *tp_lines_decimal(const tp_lines *lines, size_t index, tp_parameter parameter);
TP_API TP_CHECKED tp_status tp_lines_set_decimal(tp_context *ctx, tp_lines *lines, size_t index,
                                                 tp_parameter parameter, const char *decimal);

/* Built-in tables, in exact decimals and with their acquisition. */
typedef struct {
    const char *name;
    const char *summary;
    size_t points; /* the usual length of the signal */
} tp_preset;

TP_API const tp_preset *tp_preset_at(size_t index);       /* NULL past the last */
TP_API const tp_preset *tp_preset_find(const char *name); /* NULL if there is none */
TP_API TP_CHECKED tp_status tp_lines_preset(tp_context *ctx, const char *name, tp_lines **lines);

TP_END_DECLS
#endif
