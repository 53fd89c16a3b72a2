/* The lines of cases and answers, and the signal that they stand for, in plain double. */
#ifndef TP_VERIFY_MODEL_H
#define TP_VERIFY_MODEL_H

#include "io/json.h"

#include <complex.h>
#include <truepole/lines.h>

/* NaN for keys that are missing. */
tp_line tp_json_line(const json_t *line);

/* |z - z'| and |A - A'|, without the cancellation of forming z and A. */
double tp_pole_distance(tp_line line, tp_line other, double dwell_s);
double tp_amplitude_distance(tp_line line, tp_line other);

double tp_line_parameter(tp_line line, tp_parameter parameter);

json_t *tp_line_json(tp_line line);

/* Replaces those of the four parameters that the object has. */
void tp_update_line(json_t *object, tp_line line);

/* The same line, with its amplitude and phase taken `seconds` later. */
tp_line tp_line_after(tp_line line, double seconds);

/* The index of the one whose pole is nearest, or their number if none has a pole. */
size_t tp_nearest_line(tp_line line, const json_t *lines, double dwell_s);

double complex tp_json_complex(const json_t *pair);

/* The largest modulus of the sum of the lines, at the times of the samples. */
double tp_largest_sum(const json_t *input, const json_t *lines);

/* The largest difference of the input's samples from the sum of the lines, over the largest sample.
 */
double tp_unexplained_part(const json_t *input, const json_t *lines);

void tp_set_amplitude(json_t *line, double complex amplitude);

enum { TP_MOST_REFITTED = 1024 };

/* The complex amplitudes at t = 0 with which the lines' poles fit the samples best. False if there
 * are none. */
bool tp_fit_amplitudes(const json_t *input, const json_t *lines,
                       double complex amplitudes[TP_MOST_REFITTED]);

/* Writes those into the lines. */
bool tp_refit_amplitudes(const json_t *input, json_t *lines);

#endif
