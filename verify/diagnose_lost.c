/* Lines that are missing from the answers, and have something in common that no found line has. */
#include "verify/hypotheses.h"

#include <math.h>

enum { GROWING, FAST, POSITIVE, NEGATIVE, SLOW, WEAK, BROAD, TRAITS };

typedef struct {
    double found[TRAITS]; /* the furthest that a found line goes in each trait */
    double lost[TRAITS];  /* the least far that a lost one does */
    size_t losses;
    bool rest_passes;
} census;

static void measure(tp_line line, double dt, double largest, double traits[TRAITS]) {
    traits[GROWING] = -line.damping_per_s * dt;
    traits[BROAD] = line.damping_per_s * dt;
    traits[FAST] = fabs(line.frequency_hz * dt);
    traits[SLOW] = -traits[FAST];
    traits[POSITIVE] = line.frequency_hz * dt;
    traits[NEGATIVE] = -traits[POSITIVE];
    traits[WEAK] = -line.amplitude / largest;
}

static bool is_found(const tp_inquiry *q, const tp_exhibit *e, size_t k) {
    const json_t *lines = json_object_get(e->answer, "lines"),
                 *tolerance = json_array_get(tp_line_tolerances(e->test_case), k);
    const tp_line line = tp_json_line(json_array_get(tp_expected_lines(e->test_case), k));
    const double dt = tp_case_setting(e->test_case, "dwell_s");
    const json_t *nearest = json_array_get(lines, tp_nearest_line(line, lines, dt));
    return tp_pole_distance(line, tp_json_line(nearest), dt) <=
           q->factor * json_number_value(json_object_get(tolerance, "pole"));
}

static census take_census(const tp_inquiry *q, const tp_exhibit *e) {
    census c = {0};
    for (size_t t = 0; t < TRAITS; t++)
        c.found[t] = -(c.lost[t] = INFINITY);
    if (!tp_case_has_lines(e->test_case))
        return c;
    const json_t *expected = tp_expected_lines(e->test_case);
    double largest = 0, traits[TRAITS];
    for (size_t k = 0; k < json_array_size(expected); k++)
        largest = fmax(largest, tp_json_line(json_array_get(expected, k)).amplitude);
    json_auto_t *rest = json_deep_copy(e->test_case);
    for (size_t k = json_array_size(expected); k-- > 0;) {
        const bool found = is_found(q, e, k);
        measure(tp_json_line(json_array_get(expected, k)), tp_case_setting(e->test_case, "dwell_s"),
                largest, traits);
        for (size_t t = 0; t < TRAITS; t++) {
            c.found[t] = found ? fmax(c.found[t], traits[t]) : c.found[t];
            c.lost[t] = found ? c.lost[t] : fmin(c.lost[t], traits[t]);
        }
        if (!found) {
            c.losses++;
            json_array_remove(tp_expected_lines(rest), k);
            json_array_remove(tp_line_tolerances(rest), k);
        }
    }
    const json_t *lines = json_object_get(e->answer, "lines");
    c.rest_passes = c.losses == json_array_size(expected)
                        ? json_is_array(lines) && json_array_size(lines) == 0
                        : e->open && tp_passes(q, rest, e->answer);
    return c;
}

static tp_cause describe(size_t trait, double found, double lost) {
    static const struct {
        const char *name, *format;
        double sign;
    } traits[TRAITS] = {
        {"lost-growing",
         "lines that grow are dropped: the least d dt is %.3g of a line that is found, and at most "
         "%.3g of a lost one.",
         -1},
        {"lost-band",
         "lines in the outer part of the band are lost: they are found up to |f| = %.3g of the "
         "sampling rate, and lost from %.3g on.",
         1},
        {"lost-band",
         "lines in the upper part of the band are lost: they are found up to f = %.3g of the "
         "sampling rate, and lost from %.3g on.",
         1},
        {"lost-band",
         "lines in the lower part of the band are lost: they are found down to f = %.3g of the "
         "sampling rate, and lost from %.3g on.",
         -1},
        {"lost-band",
         "lines near 0 Hz are lost: they are found down to |f| = %.3g of the sampling rate, and "
         "lost from %.3g on.",
         -1},
        {"lost-weak",
         "weak lines are lost: they are found down to %.3g of the largest amplitude, and lost from "
         "%.3g on.",
         -1},
        {"lost-broad",
         "broad lines are lost: they are found up to d dt = %.3g, and lost from %.3g on.", 1}};
    tp_cause cause = {traits[trait].name};
    snprintf(cause.text, sizeof cause.text, traits[trait].format, traits[trait].sign * found + 0.0,
             traits[trait].sign * lost + 0.0);
    return cause;
}

static bool explains(const tp_exhibit *e, const census *c, size_t trait, double found) {
    return e->open && c->losses > 0 && c->rest_passes && isfinite(found) &&
           c->lost[trait] > found && (trait != GROWING || c->lost[trait] > 0);
}

/* Closes the cases of the trait that explains the most. False if there is none. */
static bool blame_best(tp_inquiry *q, const census *all, const double found[TRAITS]) {
    size_t best = 0, most = 0;
    double least_lost = 0;
    for (size_t t = 0; t < TRAITS; t++) {
        size_t explained = 0;
        double lost = INFINITY;
        for (size_t i = 0; i < q->count; i++)
            if (explains(&q->exhibits[i], &all[i], t, found[t])) {
                explained++;
                lost = fmin(lost, all[i].lost[t]);
            }
        /* Some line is always the furthest out. Only growth has a threshold that is not fitted. */
        if (explained > most && (explained > 1 || t == GROWING)) {
            best = t;
            most = explained;
            least_lost = lost;
        }
    }
    const tp_cause cause = describe(best, found[best], least_lost);
    for (size_t i = 0; most > 0 && i < q->count; i++)
        if (explains(&q->exhibits[i], &all[i], best, found[best]))
            tp_blame(q, &q->exhibits[i], &cause);
    return most > 0;
}

tp_status tp_try_lost_lines(tp_inquiry *q) {
    TP_SCOPE(q->ctx);
    TP_NEW(q->ctx, census, all, q->count);
    double found[TRAITS];
    for (size_t i = 0; i < q->count; i++) {
        all[i] = take_census(q, &q->exhibits[i]);
        for (size_t t = 0; t < TRAITS; t++)
            found[t] = i ? fmax(found[t], all[i].found[t]) : all[i].found[t];
    }
    while (q->count > 0 && blame_best(q, all, found))
        continue;
    return TP_OK;
}
