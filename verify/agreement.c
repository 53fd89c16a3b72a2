#include "verify/agreement.h"

#include "verify/compare.h"
#include "verify/model.h"

#include <math.h>

static double digits_of(double error, double magnitude) {
    if (error == 0)
        return 16;
    return error < magnitude ? fmin(16, floor(-10 * log10(error / magnitude)) / 10) : 0;
}

/* `j` is the partner of line k among the fast lines, or past their end. */
static json_t *compare_line(const tp_fit *fast, size_t j, const tp_fit *ref, size_t k,
                            double dwell_s, double *digits) {
    const tp_line line = tp_fit_line(ref, k), other = tp_fit_line(fast, j);
    const double pole =
        digits_of(tp_pole_distance(line, other, dwell_s), exp(-line.damping_per_s * dwell_s));
    const double amplitude = digits_of(tp_amplitude_distance(line, other), line.amplitude);
    const double estimate = tp_result_value(fast, "lines.digits", j);
    const bool genuine = tp_fit_genuine(ref, k);
    /* An amplitude that the reference gives as 0 has no digits to agree in. */
    *digits = line.amplitude == 0 ? pole : fmin(pole, amplitude);
    const char *problem = NULL;
    if (genuine != tp_fit_genuine(fast, j))
        problem = "genuine in one branch only";
    else if (genuine && *digits < TP_FEW_DIGITS)
        problem = "too few digits agree";
    else if (*digits < estimate - 1)
        problem = "the fast branch overrates its digits";

    json_t *row = json_pack("{soso}", "frequency_hz", tp_json_number(line.frequency_hz),
                            "amplitude", tp_json_number(line.amplitude));
    if (tp_result_field(ref, "lines.ppm"))
        json_object_set_new(row, "ppm", tp_json_number(tp_result_value(ref, "lines.ppm", k)));
    json_object_update_new(row, json_pack("{sb sf sf so sb so}", "genuine", genuine, "pole_digits",
                                          pole, "amplitude_digits", amplitude, "estimated_digits",
                                          tp_json_number(estimate), "agrees", !problem, "problem",
                                          tp_json_text(problem)));
    return row;
}

static size_t genuine_count(const tp_fit *fit) {
    size_t count = 0;
    for (size_t k = 0; k < tp_fit_count(fit); k++)
        count += tp_fit_genuine(fit, k);
    return count;
}

tp_status tp_agreement(tp_context *ctx, const tp_fit *fast, const tp_fit *ref, double dwell_s,
                       json_t *report) {
    TP_SCOPE(ctx);
    json_auto_t *fast_json = tp_result_json(fast);
    json_auto_t *ref_json = tp_result_json(ref);
    TP_NEW(ctx, size_t, match, tp_fit_count(ref));
    TP_TRY(tp_match_lines(ctx, json_object_get(ref_json, "lines"),
                          json_object_get(fast_json, "lines"), dwell_s, match));

    const size_t genuine = genuine_count(ref);
    char problem[128] = "";
    if (genuine != genuine_count(fast))
        snprintf(problem, sizeof problem,
                 "the reference has %zu genuine lines and the fast branch %zu", genuine,
                 genuine_count(fast));
    json_t *lines = json_array();
    double fewest = 16;
    for (size_t k = 0; k < tp_fit_count(ref); k++) {
        double digits;
        json_t *row = compare_line(fast, match[k], ref, k, dwell_s, &digits);
        if (genuine == 0 || tp_fit_genuine(ref, k))
            fewest = fmin(fewest, digits);
        if (!*problem && *tp_json_string(row, "problem"))
            snprintf(problem, sizeof problem, "line %zu: %s", k + 1,
                     tp_json_string(row, "problem"));
        json_array_append_new(lines, row);
    }
    json_object_update_new(
        report, json_pack("{sO sO sb sf so so sO}", "method", json_object_get(fast_json, "method"),
                          "options", json_object_get(fast_json, "options"), "ok", !*problem,
                          "digits", fewest, "problem", tp_json_text(*problem ? problem : NULL),
                          "lines", lines, "warnings", json_object_get(fast_json, "warnings")));
    return TP_OK;
}
