/* The right formulas, evaluated badly: thresholds, unscaled systems and too few digits. */
#include "verify/hypotheses.h"

#include <math.h>
#include <string.h>

/* The samples, or the amplitudes of a case whose input is lines. */
static const json_t *data_of(const json_t *test_case) {
    const json_t *input = json_object_get(test_case, "input"),
                 *samples = json_object_get(input, "samples");
    return samples ? samples : json_object_get(input, "lines");
}

static double complex datum(const json_t *data, size_t n) {
    const json_t *entry = json_array_get(data, n);
    return json_is_array(entry) ? tp_json_complex(entry) : tp_json_line(entry).amplitude;
}

static double scale_of(const json_t *data) {
    double largest = 0;
    for (size_t n = 0; n < json_array_size(data); n++)
        largest = fmax(largest, cabs(datum(data, n)));
    return largest;
}

/* Whether two cases are one problem in very different units, up to their noise. */
static bool is_rescaled(const json_t *a, const json_t *b) {
    static const char *const structure[] = {"order", "rows", "solver", "points", "constraint"};
    const json_t *x = data_of(a), *y = data_of(b);
    if (json_array_size(x) != json_array_size(y) ||
        strcmp(tp_json_string(a, "kind"), tp_json_string(b, "kind")) != 0 ||
        tp_case_setting(a, "begin_time_s") != tp_case_setting(b, "begin_time_s"))
        return false;
    for (size_t i = 0; i < TP_LENGTH(structure); i++) {
        const json_t *u = json_object_get(json_object_get(a, "options"), structure[i]),
                     *v = json_object_get(json_object_get(b, "options"), structure[i]);
        if ((u || v) && !json_equal(u, v))
            return false;
    }
    const double x_scale = scale_of(x), y_scale = scale_of(y);
    bool alike = fabs(log10(x_scale)) > fabs(log10(y_scale)) + 3;
    for (size_t n = 0; alike && n < json_array_size(x); n++)
        alike = cabs(datum(x, n) / x_scale - datum(y, n) / y_scale) < 0.05;
    return alike;
}

tp_status tp_try_scale(tp_inquiry *q) {
    static const tp_cause cause = {
        "scale",
        "the result depends on the units of the data: the same signal passes at an ordinary "
        "scale. Look for an absolute threshold, or a matrix whose columns are not scaled."};
    for (size_t i = 0; i < q->count; i++)
        for (size_t j = 0; q->exhibits[i].open && j < q->count; j++)
            if (q->exhibits[j].sound &&
                is_rescaled(q->exhibits[i].test_case, q->exhibits[j].test_case))
                tp_blame(q, &q->exhibits[i], &cause);
    return TP_OK;
}

static double total_amplitude(const json_t *lines) {
    double sum = 0;
    for (size_t k = 0; k < json_array_size(lines); k++)
        sum += fabs(tp_json_line(json_array_get(lines, k)).amplitude);
    return sum;
}

/* Whether much amplitude has gone, beside a pole that grows a millionfold over the signal. */
static bool is_swamped(const tp_exhibit *e) {
    const json_t *lines = json_object_get(e->answer, "lines");
    const double duration =
        tp_case_setting(e->test_case, "dwell_s") * (double)json_array_size(data_of(e->test_case));
    double growth = 0;
    for (size_t k = 0; k < json_array_size(lines); k++)
        growth = fmax(growth, -tp_json_line(json_array_get(lines, k)).damping_per_s * duration);
    return growth > log(1e6) &&
           total_amplitude(lines) < 0.75 * total_amplitude(tp_expected_lines(e->test_case));
}

tp_status tp_try_amplitude_step(tp_inquiry *q) {
    static const tp_cause
        swamped = {"swamped-amplitudes",
                   "amplitudes vanish although the poles are right: growing poles swamp a "
                   "Vandermonde matrix whose columns are not scaled."},
        other = {"amplitude-step",
                 "the poles are right, and the amplitudes or phases are not their "
                 "least-squares fit to all samples."};
    for (size_t i = 0; i < q->count; i++) {
        tp_exhibit *e = &q->exhibits[i];
        json_auto_t *refitted = e->open ? json_deep_copy(e->answer) : NULL;
        if (e->open && tp_case_has_lines(e->test_case) &&
            tp_refit_amplitudes(json_object_get(e->test_case, "input"),
                                json_object_get(refitted, "lines")) &&
            tp_passes(q, e->test_case, refitted))
            tp_blame(q, e, is_swamped(e) ? &swamped : &other);
    }
    return TP_OK;
}

/* Error over the tolerance for double, if single precision would excuse it; otherwise 0. */
static double excused_error(const tp_inquiry *q, const tp_exhibit *e) {
    tp_judgement judgement;
    if (!e->open)
        return 0;
    tp_judge_answer(q->ctx, e->test_case, e->answer, TP_SINGLE_FACTOR, &judgement);
    const double error = judgement.worst * TP_SINGLE_FACTOR;
    return judgement.passed && !tp_case_is_beyond(q->ctx, e->test_case, error) ? error : 0;
}

/* Rounding to single precision alone uses 1/4096 of that profile's tolerance, and spares next to no
 * case. */
tp_status tp_try_precision(tp_inquiry *q) {
    static const tp_cause
        single = {"single-precision",
                  "the errors are those of single precision, or of printing 6 or "
                  "7 digits. If that is meant, use --precision single."},
        digits = {
            "lost-digits",
            "the answers are close, but have fewer digits than a stable algorithm keeps. Look "
            "for normal equations, an iteration that stops early, or rounded output."};
    TP_SCOPE(q->ctx);
    TP_NEW(q->ctx, double, errors, q->count);
    size_t like_single = 0, better = 0;
    for (size_t i = 0; q->factor == 1 && i < q->count; i++) {
        errors[i] = excused_error(q, &q->exhibits[i]);
        const bool coarse = errors[i] > TP_SINGLE_FACTOR * 1e-5;
        like_single += coarse;
        better += q->exhibits[i].sound || (errors[i] > 0 && !coarse);
    }
    /* Where as many cases are wrong outright, the close ones are wrong in the same way. */
    size_t close = 0, far = 0;
    for (size_t i = 0; i < q->count; i++) {
        const tp_exhibit *e = &q->exhibits[i];
        close += errors[i] > 0;
        far +=
            e->open && errors[i] == 0 && !tp_case_is_beyond(q->ctx, e->test_case, TP_SINGLE_FACTOR);
    }
    for (size_t i = 0; close > far && i < q->count; i++)
        if (errors[i] > 0)
            tp_blame(q, &q->exhibits[i], like_single > 3 * better ? &single : &digits);
    return TP_OK;
}
