#include "verify/model.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

tp_line tp_json_line(const json_t *line) {
    double p[TP_PARAMETERS];
    for (tp_parameter i = 0; i < TP_PARAMETERS; i++)
        p[i] = tp_json_value(json_object_get(line, tp_parameter_key(i)));
    return (tp_line){p[TP_FREQUENCY], p[TP_DAMPING], p[TP_AMPLITUDE], p[TP_PHASE]};
}

/* |exp(x + iy) - 1|^2 = expm1(x)^2 + 4 exp(x) sin(y/2)^2 */
double tp_pole_distance(tp_line line, tp_line other, double dwell_s) {
    const double x = (line.damping_per_s - other.damping_per_s) * dwell_s;
    const double half_y = M_PI * (other.frequency_hz - line.frequency_hz) * dwell_s;
    return exp(-line.damping_per_s * dwell_s) * hypot(expm1(x), 2 * exp(x / 2) * sin(half_y));
}

double tp_amplitude_distance(tp_line line, tp_line other) {
    const double a = fabs(line.amplitude), b = fabs(other.amplitude);
    const double half = (other.phase_rad - line.phase_rad) / 2;
    const bool opposite = (line.amplitude < 0) != (other.amplitude < 0);
    return hypot(a - b, 2 * sqrt(a) * sqrt(b) * (opposite ? cos(half) : sin(half)));
}

double tp_line_parameter(tp_line line, tp_parameter parameter) {
    const double values[] = {line.frequency_hz, line.damping_per_s, line.amplitude, line.phase_rad};
    return values[parameter];
}

json_t *tp_line_json(tp_line line) {
    json_t *object = json_object();
    for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
        json_object_set_new(object, tp_parameter_key(p), json_null());
    tp_update_line(object, line);
    return object;
}

void tp_update_line(json_t *object, tp_line line) {
    for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
        if (json_object_get(object, tp_parameter_key(p)))
            json_object_set_new(object, tp_parameter_key(p),
                                tp_json_number(tp_line_parameter(line, p)));
}

tp_line tp_line_after(tp_line line, double seconds) {
    line.amplitude *= exp(-line.damping_per_s * seconds);
    line.phase_rad += 2 * M_PI * line.frequency_hz * seconds;
    return line;
}

size_t tp_nearest_line(tp_line line, const json_t *lines, double dwell_s) {
    size_t nearest = json_array_size(lines);
    double least = INFINITY;
    for (size_t k = 0; k < json_array_size(lines); k++) {
        const double distance =
            tp_pole_distance(line, tp_json_line(json_array_get(lines, k)), dwell_s);
        nearest = distance < least ? k : nearest;
        least = fmin(least, distance);
    }
    return nearest;
}

double complex tp_json_complex(const json_t *pair) {
    return tp_json_value(json_array_get(pair, 0)) + I * tp_json_value(json_array_get(pair, 1));
}

static double complex exponent_of(tp_line line) {
    return -line.damping_per_s + 2 * M_PI * I * line.frequency_hz;
}

static double time_of(const json_t *input, size_t n) {
    return json_number_value(json_object_get(input, "begin_time_s")) +
           (double)n * json_number_value(json_object_get(input, "dwell_s"));
}

static double complex sum_at(const json_t *lines, double t) {
    double complex sum = 0;
    for (size_t k = 0; k < json_array_size(lines); k++) {
        const tp_line line = tp_json_line(json_array_get(lines, k));
        sum += line.amplitude * cexp(I * line.phase_rad + exponent_of(line) * t);
    }
    return sum;
}

/* Of the sum of the lines, less `weight` times the samples. */
static double largest_difference(const json_t *input, const json_t *lines, double weight) {
    const json_t *samples = json_object_get(input, "samples");
    double largest = 0;
    for (size_t n = 0; n < json_array_size(samples); n++) {
        const double size = cabs(sum_at(lines, time_of(input, n)) -
                                 weight * tp_json_complex(json_array_get(samples, n)));
        largest = isnan(size) ? INFINITY : fmax(largest, size);
    }
    return largest;
}

double tp_largest_sum(const json_t *input, const json_t *lines) {
    return largest_difference(input, lines, 0);
}

double tp_unexplained_part(const json_t *input, const json_t *lines) {
    return largest_difference(input, lines, 1) / largest_difference(input, NULL, 1);
}

/* Each column is scaled to a largest entry of 1, so that growing poles do not swamp the others. */
bool tp_fit_amplitudes(const json_t *input, const json_t *lines,
                       double complex amplitudes[TP_MOST_REFITTED]) {
    const json_t *samples = json_object_get(input, "samples");
    const size_t N = json_array_size(samples), K = json_array_size(lines);
    double complex *basis =
        K > 0 && K <= TP_MIN(N, TP_MOST_REFITTED) ? malloc((K + 1) * N * sizeof *basis) : NULL;
    if (!basis)
        return false;
    double complex *c = basis + K * N;
    for (size_t n = 0; n < N; n++)
        c[n] = tp_json_complex(json_array_get(samples, n));
    for (size_t k = 0; k < K; k++) {
        const double complex s = exponent_of(tp_json_line(json_array_get(lines, k)));
        const double peak = time_of(input, creal(s) > 0 ? N - 1 : 0);
        amplitudes[k] = cexp(-s * peak);
        for (size_t n = 0; n < N; n++)
            basis[k * N + n] = cexp(s * (time_of(input, n) - peak));
    }
    const bool solved =
        LAPACKE_zgels(LAPACK_COL_MAJOR, 'N', (int)N, (int)K, 1, basis, (int)N, c, (int)N) == 0;
    for (size_t k = 0; k < K; k++)
        amplitudes[k] *= c[k];
    free(basis);
    return solved;
}

void tp_set_amplitude(json_t *line, double complex amplitude) {
    tp_line values = tp_json_line(line);
    values.amplitude = cabs(amplitude);
    values.phase_rad = carg(amplitude);
    tp_update_line(line, values);
}

bool tp_refit_amplitudes(const json_t *input, json_t *lines) {
    double complex amplitudes[TP_MOST_REFITTED];
    if (!tp_fit_amplitudes(input, lines, amplitudes))
        return false;
    for (size_t k = 0; k < json_array_size(lines); k++)
        tp_set_amplitude(json_array_get(lines, k), amplitudes[k]);
    return true;
}
