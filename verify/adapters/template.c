/* Copy this file, and put your own program in place of `estimate`.
 *
 *   cc template.c -o adapter -ljansson -lm
 *   truepole validate --method any -- ./adapter
 */
#include <complex.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double TWO_PI = 6.283185307179586477;

/* Finds the poles z and amplitudes a of c[n] = sum of a z^n. Returns their number, or 0 for a
 * request that it does not support. Here, linear prediction of a single line. */
static size_t estimate(const double complex *c, size_t points, size_t order, double complex *z,
                       double complex *a) {
    if (order != 1)
        return 0;
    double complex shifted = 0, energy = 0, projection = 0, norm = 0, power = 1;
    for (size_t n = 0; n + 1 < points; n++) {
        shifted += conj(c[n]) * c[n + 1];
        energy += conj(c[n]) * c[n];
    }
    z[0] = shifted / energy;
    for (size_t n = 0; n < points; n++, power *= z[0]) {
        projection += conj(power) * c[n];
        norm += conj(power) * power;
    }
    a[0] = projection / norm;
    return 1;
}

static void print_lines(const double complex *z, const double complex *a, size_t count,
                        double dwell_s) {
    for (size_t k = 0; k < count; k++)
        printf("%s{\"frequency_hz\": %.17g, \"damping_per_s\": %.17g, \"amplitude\": %.17g, "
               "\"phase_rad\": %.17g}",
               k ? ", " : "\"lines\": [", cimag(clog(z[k])) / (TWO_PI * dwell_s),
               -creal(clog(z[k])) / dwell_s, cabs(a[k]), carg(a[k]));
    puts(count ? "]}" : "\"unsupported\": true}");
}

static void answer(const json_t *request) {
    const json_t *samples = json_object_get(request, "samples");
    const size_t points = json_array_size(samples),
                 order = (size_t)json_integer_value(
                     json_object_get(json_object_get(request, "options"), "order"));
    double complex *c = calloc(points + 2 * order + 1, sizeof *c);
    if (!c)
        abort();
    double complex *z = c + points, *a = z + order;
    for (size_t n = 0; n < points; n++)
        c[n] = json_number_value(json_array_get(json_array_get(samples, n), 0)) +
               I * json_number_value(json_array_get(json_array_get(samples, n), 1));
    const int known = strcmp(json_string_value(json_object_get(request, "method")), "any") == 0;
    fputs("{\"id\": ", stdout);
    json_dumpf(json_object_get(request, "id"), stdout, JSON_ENCODE_ANY);
    fputs(", ", stdout);
    print_lines(z, a, known ? estimate(c, points, order, z, a) : 0,
                json_number_value(json_object_get(request, "dwell_s")));
    fflush(stdout);
    free(c);
}

int main(void) {
    for (json_t *request; (request = json_loadf(stdin, JSON_DISABLE_EOF_CHECK, NULL));) {
        answer(request);
        json_decref(request);
    }
    return 0;
}
