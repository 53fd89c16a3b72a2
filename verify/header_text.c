#include "verify/header_text.h"

#include <stddef.h>

// clang-format off
const char *const tp_header_text[] = {
"typedef struct {\n"
"    double frequency_hz, damping_per_s, amplitude, phase_rad;\n"
"} truepole_line;\n",

"typedef struct {\n"
"    truepole_line line;\n"
"    double pole_tolerance, amplitude_tolerance;\n"
"} truepole_expected;\n",

"/* c[n] = sum of a exp(i phi) exp((-d + 2 pi i f)(begin_time_s + n dwell_s)) */\n"
"typedef struct {\n"
"    const char *id, *method, *options; /* all options, as JSON */\n"
"    size_t order, rows;                /* 0 where the method has none */\n"
"    double dwell_s, begin_time_s;\n"
"    size_t points;\n"
"    const truepole_sample *samples; /* re, im, re, im, ... */\n"
"    size_t line_count;\n"
"    const truepole_expected *lines;\n"
"    double surplus_amplitude; /* of further lines; 0 if there may be none */\n"
"} truepole_case;\n",

"static inline double truepole_worse(double a, double b) {\n"
"    return a >= b ? a : b > a ? b : HUGE_VAL;\n"
"}\n",

"static inline double truepole_pole_error(truepole_line a, truepole_line b, double dt) {\n"
"    const double x = (a.damping_per_s - b.damping_per_s) * dt;\n"
"    const double y = 3.141592653589793 * (b.frequency_hz - a.frequency_hz) * dt;\n"
"    return exp(-a.damping_per_s * dt) * hypot(expm1(x), 2 * exp(x / 2) * sin(y));\n"
"}\n",

"static inline size_t truepole_nearest(const truepole_case *c, size_t k, const truepole_line *found,\n"
"                                      size_t count) {\n"
"    size_t j, best = 0;\n"
"    for (j = 1; j < count; j++)\n"
"        if (truepole_pole_error(c->lines[k].line, found[j], c->dwell_s) <\n"
"            truepole_pole_error(c->lines[k].line, found[best], c->dwell_s))\n"
"            best = j;\n"
"    return best;\n"
"}\n",

"static inline int truepole_is_surplus(const truepole_case *c, size_t j, const truepole_line *found,\n"
"                                      size_t count) {\n"
"    size_t k;\n"
"    for (k = 0; k < c->line_count; k++)\n"
"        if (truepole_nearest(c, k, found, count) == j)\n"
"            return 0;\n"
"    return 1;\n"
"}\n",

"/* Further lines may cancel each other: they count by their sum, and at least 1/4096 each. */\n"
"static inline double truepole_surplus(const truepole_case *c, const truepole_line *found,\n"
"                                      size_t count) {\n"
"    double alone = 0, together = 0;\n"
"    size_t n, j;\n"
"    for (n = 0; n < c->points; n++) {\n"
"        const double t = c->begin_time_s + (double)n * c->dwell_s;\n"
"        double re = 0, im = 0;\n"
"        for (j = 0; j < count; j++)\n"
"            if (truepole_is_surplus(c, j, found, count)) {\n"
"                const double size = found[j].amplitude * exp(-found[j].damping_per_s * t);\n"
"                const double angle = found[j].phase_rad + 6.283185307179586 * found[j].frequency_hz * t;\n"
"                re += size * cos(angle);\n"
"                im += size * sin(angle);\n"
"                alone = truepole_worse(alone, fabs(found[j].amplitude));\n"
"            }\n"
"        together = truepole_worse(together, hypot(re, im));\n"
"    }\n"
"    return together < alone ? truepole_worse(together, alone / 4096) : alone;\n"
"}\n",

"/* The worst error over its tolerance, for lines in any order. The case passes if this is <= 1. */\n"
"static inline double truepole_check(const truepole_case *c, const truepole_line *found,\n"
"                                    size_t count) {\n"
"    double worst = 0;\n"
"    size_t k, surplus = 0;\n"
"    if (count < c->line_count || (count > c->line_count && !(c->surplus_amplitude > 0)))\n"
"        return HUGE_VAL;\n"
"    for (k = 0; k < c->line_count; k++) {\n"
"        const truepole_line a = c->lines[k].line, b = found[truepole_nearest(c, k, found, count)];\n"
"        const double turn = b.phase_rad - a.phase_rad;\n"
"        const double error = hypot(b.amplitude * cos(turn) - a.amplitude, b.amplitude * sin(turn));\n"
"        worst = truepole_worse(worst, error / c->lines[k].amplitude_tolerance);\n"
"        worst = truepole_worse(worst,\n"
"                               truepole_pole_error(a, b, c->dwell_s) / c->lines[k].pole_tolerance);\n"
"    }\n"
"    for (k = 0; k < count; k++)\n"
"        surplus += (size_t)truepole_is_surplus(c, k, found, count);\n"
"    if (surplus != count - c->line_count)\n"
"        return HUGE_VAL;\n"
"    return surplus ? truepole_worse(worst, truepole_surplus(c, found, count) / c->surplus_amplitude)\n"
"                   : worst;\n"
"}\n",

NULL};
// clang-format on
