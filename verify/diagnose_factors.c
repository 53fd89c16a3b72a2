/* One quantity that is off by the same factor everywhere, as a wrong constant makes it. */
#include "verify/compare.h"
#include "verify/hypotheses.h"

#include <math.h>
#include <stdlib.h>

enum { BOUNDS = TP_PARAMETERS, MOST_RATIOS = 1024 };

typedef struct {
    int quantity; /* a tp_parameter, or BOUNDS */
    double factor;
} scaling;

static json_t *holder(const json_t *line, int quantity) {
    return quantity == BOUNDS ? json_object_get(line, "sd") : (json_t *)line;
}

static json_t *correct(const json_t *test_case, const json_t *answer, const void *user) {
    (void)test_case;
    const scaling *s = user;
    json_t *copy = json_deep_copy(answer), *lines = json_object_get(copy, "lines");
    for (size_t k = 0; k < json_array_size(lines); k++)
        for (int p = 0; p < TP_PARAMETERS; p++) {
            json_t *object = holder(json_array_get(lines, k), s->quantity);
            const json_t *value = json_object_get(object, tp_parameter_key(p));
            if (value && (s->quantity == p || s->quantity == BOUNDS))
                json_object_set_new(object, tp_parameter_key(p),
                                    tp_json_number(tp_json_value(value) / s->factor));
        }
    return copy;
}

static tp_status add_ratios(tp_context *ctx, const tp_exhibit *e, int quantity, double *ratios,
                            size_t *count) {
    TP_SCOPE(ctx);
    const json_t *expected = tp_expected_lines(e->test_case),
                 *lines = json_object_get(e->answer, "lines");
    const char *key = tp_parameter_key(quantity == BOUNDS ? TP_AMPLITUDE : quantity);
    const bool estimated = tp_case_has_lines(e->test_case);
    TP_NEW(ctx, size_t, match, json_array_size(expected));
    if (json_array_size(lines) > TP_MAX_ORDER)
        return TP_OK;
    if (estimated)
        TP_TRY(
            tp_match_lines(ctx, expected, lines, tp_case_setting(e->test_case, "dwell_s"), match));
    for (size_t k = 0; k < json_array_size(expected) && *count < MOST_RATIOS; k++) {
        const json_t *given = holder(json_array_get(lines, estimated ? match[k] : k), quantity);
        const json_t *wanted = holder(json_array_get(expected, k), quantity);
        ratios[*count] = tp_json_value(json_object_get(given, key)) /
                         tp_json_value(json_object_get(wanted, key));
        *count += isnormal(ratios[*count]) != 0;
    }
    return TP_OK;
}

static int ascending(const void *left, const void *right) {
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

static tp_cause describe(scaling s) {
    static const char *const names[][2] = {{"frequency-factor", "frequencies"},
                                           {"damping-factor", "dampings"},
                                           {"amplitude-factor", "amplitudes"},
                                           {"phase-factor", "phases"},
                                           {"bound-factor", "standard deviations"}};
    tp_cause cause = {names[s.quantity][0]};
    char size[32], hint[120] = "";
    const bool slight = fabs(s.factor - 1) < 1e-3;
    if (slight)
        snprintf(size, sizeof size, "1 %c %.2g", s.factor > 1 ? '+' : '-', fabs(s.factor - 1));
    else
        snprintf(size, sizeof size, "%.6g", s.factor);
    if (slight && (s.quantity == TP_FREQUENCY || s.quantity == TP_PHASE))
        snprintf(hint, sizeof hint, ", as after a division by %.11g in place of pi",
                 M_PI / s.factor);
    if (s.quantity == BOUNDS && fabs(fabs(log2(s.factor)) - 0.5) < 1e-6)
        snprintf(hint, sizeof hint, "; sigma is that of the real and of the imaginary part, each");
    snprintf(cause.text, sizeof cause.text, "%s are %s times what they should be%s.",
             names[s.quantity][1], size, hint);
    return cause;
}

tp_status tp_try_factors(tp_inquiry *q) {
    for (int quantity = 0; quantity <= BOUNDS; quantity++) {
        double ratios[MOST_RATIOS];
        size_t count = 0, open = 0;
        for (size_t i = 0; i < q->count; i++)
            if (q->exhibits[i].open) {
                open++;
                TP_TRY(add_ratios(q->ctx, &q->exhibits[i], quantity, ratios, &count));
            }
        if (count == 0)
            continue;
        qsort(ratios, count, sizeof *ratios, ascending);
        const scaling s = {quantity, ratios[count / 2]};
        const tp_cause cause = describe(s);
        /* The factor is fitted, so curing one case would prove nothing. */
        if (fabs(s.factor - 1) > 1e-13 * q->factor)
            tp_adopt(q, correct, &s, TP_MAX(2, open / 4), &cause, 1);
    }
    return TP_OK;
}
