#include "verify/compare.h"

#include "verify/assign.h"
#include "verify/model.h"

#include <math.h>
#include <string.h>

enum { NAME_SIZE = 128 };

typedef struct {
    tp_context *ctx;
    const tp_comparison *comparison;
    const json_t *tolerances, *input;
    double dwell_s;
} walk;

typedef struct {
    char place[NAME_SIZE], quantity[NAME_SIZE];
} position;

static void append(char text[NAME_SIZE], const char *separator, const char *name) {
    const size_t length = strlen(text);
    snprintf(text + length, NAME_SIZE - length, "%s%s", length ? separator : "", name);
}

static position at_key(position at, const char *key) {
    append(at.place, ".", key);
    append(at.quantity, ".", key);
    return at;
}

static position at_index(position at, size_t index) {
    char brackets[32];
    snprintf(brackets, sizeof brackets, "[%zu]", index);
    append(at.place, "", brackets);
    return at;
}

static void report(const walk *w, position at, double error, double magnitude, json_t *tolerance) {
    const tp_difference difference = {at.place,  at.quantity, NULL, isnan(error) ? INFINITY : error,
                                      magnitude, tolerance};
    w->comparison->visit(w->comparison->user, &difference);
}

static void mismatch(const walk *w, position at, const char *how) {
    w->comparison->visit(
        w->comparison->user,
        &(tp_difference){.place = at.place, .quantity = at.quantity, .mismatch = how});
}

/* Of a real number or a pair [re, im]. An answer of NULL stands for zero. */
static double distance(const json_t *expected, const json_t *answer) {
    if (!json_is_array(expected))
        return fabs(tp_json_value(expected) - (answer ? tp_json_value(answer) : 0));
    if (answer && json_array_size(answer) != 2)
        return NAN;
    return hypot(distance(json_array_get(expected, 0), json_array_get(answer, 0)),
                 distance(json_array_get(expected, 1), json_array_get(answer, 1)));
}

static double line_cost(const json_t *line, const json_t *other, double dwell_s) {
    return tp_pole_distance(tp_json_line(line), tp_json_line(other), dwell_s);
}

static double point_cost(const json_t *point, const json_t *other, double dwell_s) {
    (void)dwell_s;
    if (!json_is_object(point))
        return distance(point, other);
    other = json_object_get(other, "value");
    return other ? distance(json_object_get(point, "value"), other) : NAN;
}

static tp_status match_by(tp_context *ctx,
                          double (*cost_of)(const json_t *, const json_t *, double),
                          const json_t *items, const json_t *others, double dwell_s,
                          size_t *match) {
    /* Any larger cost would drown the small ones in the rounding of the sums. */
    const double far = 16;
    TP_SCOPE(ctx);
    const size_t rows = json_array_size(items), columns = json_array_size(others);
    if (TP_MAX(rows, columns) > TP_MAX_ORDER)
        return TP_FAIL(ctx, TP_LIMIT, "%zu lines or roots are over the limit of %d",
                       TP_MAX(rows, columns), TP_MAX_ORDER);
    TP_NEW(ctx, double, cost, (rows * columns));
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            cost[i * columns + j] = fmin(
                far, log1p(cost_of(json_array_get(items, i), json_array_get(others, j), dwell_s)));
    return tp_assign(ctx, cost, rows, columns, match);
}

tp_status tp_match_lines(tp_context *ctx, const json_t *lines, const json_t *others, double dwell_s,
                         size_t *match) {
    return match_by(ctx, line_cost, lines, others, dwell_s, match);
}

static tp_status compare_value(const walk *w, position at, const json_t *expected,
                               json_t *tolerance, const json_t *answer);

static bool same_count(const walk *w, position at, const json_t *expected, const json_t *answer,
                       bool more_allowed) {
    const size_t wanted = json_array_size(expected), got = json_array_size(answer);
    if (json_is_array(answer) && (got == wanted || (more_allowed && got > wanted)))
        return true;
    char how[NAME_SIZE];
    snprintf(how, sizeof how, "has %zu entries, not %zu", got, wanted);
    mismatch(w, at, json_is_array(answer) ? how : "is not an array");
    return false;
}

static bool is_paired(size_t j, const size_t *match, size_t count) {
    while (count > 0 && match[count - 1] != j)
        count--;
    return count > 0;
}

/* The most that the lines without a partner add to a sample, all together. */
static double surplus_signal(const walk *w, const json_t *answer, const size_t *match,
                             size_t count) {
    json_auto_t *surplus = json_array();
    for (size_t j = 0; j < json_array_size(answer); j++)
        if (!is_paired(j, match, count))
            json_array_append(surplus, json_array_get(answer, j));
    return tp_largest_sum(w->input, surplus);
}

/* Lines that nothing was paired with must have next to no amplitude. In a program that does not
 * lower the order to the rank, rounding alone places them; where they fall close together, their
 * amplitudes are large multiples of the rounding that cancel, and only their sum is determined. */
static void compare_surplus(const walk *w, position at, const json_t *answer, const size_t *match,
                            size_t count, json_t *allowed) {
    const double most_cancellation = 4096;
    const double together = w->comparison->partial && json_array_size(answer) > count
                                ? surplus_signal(w, answer, match, count)
                                : INFINITY;
    for (size_t j = 0; j < json_array_size(answer); j++) {
        const double alone = fabs(tp_json_line(json_array_get(answer, j)).amplitude);
        if (!is_paired(j, match, count))
            report(w, at_key(at, "surplus_amplitude"),
                   together < alone ? fmax(together, alone / most_cancellation) : alone, 0,
                   allowed);
    }
}

/* Lines, roots and zeros come in any order. */
static tp_status compare_set(const walk *w, position at, const json_t *expected, json_t *tolerance,
                             const json_t *answer, bool lines) {
    json_t *surplus = lines ? json_object_get(w->tolerances, "surplus_amplitude") : NULL;
    if (!same_count(w, at, expected, answer, surplus != NULL))
        return TP_OK;
    TP_SCOPE(w->ctx);
    const size_t count = json_array_size(expected);
    TP_NEW(w->ctx, size_t, match, count);
    TP_TRY(match_by(w->ctx, lines ? line_cost : point_cost, expected, answer, w->dwell_s, match));
    for (size_t i = 0; i < count; i++)
        TP_TRY(compare_value(w, at_index(at, i), json_array_get(expected, i),
                             json_array_get(tolerance, i), json_array_get(answer, match[i])));
    if (surplus)
        compare_surplus(w, at, answer, match, count, surplus);
    return TP_OK;
}

static bool is_parameter(const char *key) {
    for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
        if (strcmp(key, tp_parameter_key(p)) == 0)
            return true;
    return false;
}

/* A line's four parameters are compared as a pole and a complex amplitude. A partial answer may
 * give the pole alone. */
static void compare_line(const walk *w, position at, const json_t *expected, json_t *tolerance,
                         const json_t *answer) {
    const tp_line line = tp_json_line(expected), other = tp_json_line(answer);
    report(w, at_key(at, "pole"), tp_pole_distance(line, other, w->dwell_s),
           exp(-line.damping_per_s * w->dwell_s), json_object_get(tolerance, "pole"));
    const bool has_amplitude = json_object_get(answer, "amplitude"),
               has_phase = json_object_get(answer, "phase_rad");
    if (w->comparison->partial && !has_amplitude)
        return;
    const double error = w->comparison->partial && !has_phase
                             ? fabs(fabs(other.amplitude) - line.amplitude)
                             : tp_amplitude_distance(line, other);
    report(w, at_key(at, "complex_amplitude"), error, line.amplitude,
           json_object_get(tolerance, "complex_amplitude"));
}

static tp_status compare_object(const walk *w, position at, const json_t *expected,
                                json_t *tolerance, const json_t *answer) {
    if (!json_is_object(answer)) {
        mismatch(w, at, "is not an object");
        return TP_OK;
    }
    const bool is_line = json_object_get(tolerance, "complex_amplitude");
    if (is_line)
        compare_line(w, at, expected, tolerance, answer);
    const char *key;
    json_t *value;
    json_object_foreach((json_t *)expected, key, value) {
        json_t *given = json_object_get(answer, key), *allowed = json_object_get(tolerance, key);
        const bool lines = strcmp(key, "lines") == 0;
        if ((is_line && is_parameter(key)) || json_is_null(value) ||
            (!given && w->comparison->partial && !lines))
            continue;
        const bool estimated_lines = lines && json_object_get(json_array_get(allowed, 0), "pole");
        if (!given)
            mismatch(w, at_key(at, key), "is missing");
        else if (estimated_lines || strcmp(key, "roots") == 0 || strcmp(key, "zeros") == 0)
            TP_TRY(compare_set(w, at_key(at, key), value, allowed, given, lines));
        else
            TP_TRY(compare_value(w, at_key(at, key), value, allowed, given));
    }
    return TP_OK;
}

static void compare_discrete(const walk *w, position at, const json_t *expected,
                             const json_t *answer) {
    const bool numbers = json_is_number(expected) && json_is_number(answer);
    if (numbers ? json_number_value(expected) == json_number_value(answer)
                : json_equal(expected, answer)) {
        report(w, at, 0, 0, NULL);
        return;
    }
    char wanted[40] = "", got[40] = "", how[NAME_SIZE];
    json_dumpb(expected, wanted, sizeof wanted - 1, JSON_ENCODE_ANY);
    json_dumpb(answer, got, sizeof got - 1, JSON_ENCODE_ANY | JSON_ENSURE_ASCII);
    snprintf(how, sizeof how, "is %s, not %s", got, wanted);
    mismatch(w, at, how);
}

static tp_status compare_value(const walk *w, position at, const json_t *expected,
                               json_t *tolerance, const json_t *answer) {
    if (json_is_number(tolerance))
        report(w, at, distance(expected, answer), distance(expected, NULL), tolerance);
    else if (json_is_object(expected))
        return compare_object(w, at, expected, tolerance, answer);
    else if (!json_is_array(expected))
        compare_discrete(w, at, expected, answer);
    else if (same_count(w, at, expected, answer, false))
        for (size_t i = 0; i < json_array_size(expected); i++)
            TP_TRY(compare_value(w, at_index(at, i), json_array_get(expected, i),
                                 json_array_get(tolerance, i), json_array_get(answer, i)));
    return TP_OK;
}

tp_status tp_compare(tp_context *ctx, const json_t *test_case, const json_t *answer,
                     const tp_comparison *comparison) {
    json_t *tolerances = json_object_get(test_case, "tolerance");
    const json_t *input = json_object_get(test_case, "input");
    const walk w = {ctx, comparison, tolerances, input,
                    tp_json_value(json_object_get(input, "dwell_s"))};
    return compare_object(&w, (position){"", ""}, json_object_get(test_case, "expected"),
                          tolerances, answer);
}
