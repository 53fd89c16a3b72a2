/* Other signs, units and time origins, alone or together. */
#include "verify/hypotheses.h"

#include <math.h>

/* A convention is a set of these. Those before FIRST_OF_AMPLITUDE change the pole. */
enum {
    MIRRORED,
    RAD_PER_S,
    CYCLES_PER_SAMPLE,
    RAD_PER_SAMPLE,
    DAMPING_SIGN,
    LINEWIDTH,
    TIME_CONSTANT,
    DAMPING_PER_SAMPLE,
    INVERSE_MODULUS,
    PHASE_SIGN,
    DEGREES,
    SAMPLE_LATE,
    SAMPLE_EARLY,
    BEGIN_TIME,
    WRONG_BASIS,
    PARTS,
    FIRST_OF_AMPLITUDE = PHASE_SIGN
};
typedef unsigned convention;
#define PART(name) (1u << (name))

static const tp_cause CAUSES[PARTS] = {
    {"mirrored", "frequencies have the opposite sign; a line is exp(+2 pi i f t)."},
    {"rad-per-s", "frequencies are in rad/s, not Hz."},
    {"cycles-per-sample", "frequencies are in cycles per sample, not Hz."},
    {"rad-per-sample", "frequencies are in radians per sample, not Hz."},
    {"damping-sign", "damping has the opposite sign; it is positive for a line that decays."},
    {"linewidth", "the linewidth d/pi is given for the damping d."},
    {"t2", "the time constant T2* = 1/d is given for the damping d."},
    {"damping-per-sample", "damping is per sample, not per second."},
    {"inverse-modulus",
     "damping is taken as 1/|z| - 1 in place of -ln|z|, which widens broad lines."},
    {"phase-sign", "phases have the opposite sign."},
    {"degrees", "phases are in degrees, not radians."},
    {"wrong-sample", "amplitudes refer to the second sample, as residues A z do."},
    {"wrong-sample", "amplitudes refer to one sample before the first, as when powers start at 1."},
    {"begin-time", "amplitudes refer to the first sample, not to t = 0: begin_time_s is ignored."},
    {"inverse-modulus-basis", "amplitudes are fitted with that wrong damping."},
};
static const tp_cause CONJUGATED = {
    "conjugated", "frequencies and phases both have the opposite sign: the data are conjugated, "
                  "or a transpose lacks its conjugate."};

static bool is_possible(convention c) {
    static const convention rivals[] = {
        PART(RAD_PER_S) | PART(CYCLES_PER_SAMPLE) | PART(RAD_PER_SAMPLE),
        PART(LINEWIDTH) | PART(TIME_CONSTANT) | PART(DAMPING_PER_SAMPLE) | PART(INVERSE_MODULUS),
        PART(SAMPLE_LATE) | PART(SAMPLE_EARLY)};
    for (size_t i = 0; i < TP_LENGTH(rivals); i++)
        if (__builtin_popcount(c & rivals[i]) > 1)
            return false;
    return !(c & PART(WRONG_BASIS)) || c & PART(INVERSE_MODULUS);
}

static tp_line undo(convention c, tp_line line, double dt, double t0) {
    line.frequency_hz *= c & PART(MIRRORED) ? -1 : 1;
    line.frequency_hz /= c & (PART(RAD_PER_S) | PART(RAD_PER_SAMPLE)) ? 2 * M_PI : 1;
    line.frequency_hz /= c & (PART(CYCLES_PER_SAMPLE) | PART(RAD_PER_SAMPLE)) ? dt : 1;
    const double d = line.damping_per_s * (c & PART(DAMPING_SIGN) ? -1 : 1);
    line.damping_per_s = c & PART(LINEWIDTH)            ? M_PI * d
                         : c & PART(TIME_CONSTANT)      ? 1 / d
                         : c & PART(DAMPING_PER_SAMPLE) ? d / dt
                         : c & PART(INVERSE_MODULUS)    ? log1p(d * dt) / dt
                                                        : d;
    line.phase_rad *= (c & PART(PHASE_SIGN) ? -1 : 1) * (c & PART(DEGREES) ? M_PI / 180 : 1);
    const double delay = (c & PART(SAMPLE_LATE) ? dt : 0) - (c & PART(SAMPLE_EARLY) ? dt : 0) +
                         (c & PART(BEGIN_TIME) ? t0 : 0);
    return delay != 0 ? tp_line_after(line, -delay) : line;
}

static json_t *with_lines_undone(const json_t *test_case, const json_t *answer, convention c) {
    json_t *copy = json_deep_copy(answer), *lines = json_object_get(copy, "lines");
    for (size_t k = 0; k < json_array_size(lines); k++)
        tp_update_line(json_array_get(lines, k), undo(c, tp_json_line(json_array_get(lines, k)),
                                                      tp_case_setting(test_case, "dwell_s"),
                                                      tp_case_setting(test_case, "begin_time_s")));
    return copy;
}

/* Adds `sign` times the least-squares amplitudes of the poles of `basis`. */
static void add_fit(const json_t *test_case, json_t *lines, const json_t *basis, double sign) {
    double complex fit[TP_MOST_REFITTED];
    if (!tp_fit_amplitudes(json_object_get(test_case, "input"), basis, fit))
        return;
    for (size_t k = 0; k < json_array_size(lines); k++) {
        const tp_line line = tp_json_line(json_array_get(lines, k));
        tp_set_amplitude(json_array_get(lines, k),
                         line.amplitude * cexp(I * line.phase_rad) + sign * fit[k]);
    }
}

static json_t *correct(const json_t *test_case, const json_t *answer, const void *user) {
    static const char *const complex_lists[] = {"zeros", "p", "q"};
    const convention c = *(const convention *)user;
    json_t *corrected = with_lines_undone(test_case, answer, c);
    json_t *lines = json_object_get(corrected, "lines");
    if (c & PART(WRONG_BASIS)) {
        json_auto_t *biased = with_lines_undone(test_case, answer, c & ~PART(INVERSE_MODULUS));
        add_fit(test_case, lines, json_object_get(biased, "lines"), -1);
        add_fit(test_case, lines, lines, 1);
    }
    for (size_t i = 0; c & PART(MIRRORED) && c & PART(PHASE_SIGN) && i < TP_LENGTH(complex_lists);
         i++) {
        json_t *list = json_object_get(corrected, complex_lists[i]);
        for (size_t k = 0; k < json_array_size(list); k++)
            json_array_set_new(json_array_get(list, k), 1,
                               tp_json_number(-cimag(tp_json_complex(json_array_get(list, k)))));
    }
    return corrected;
}

/* An exhibit as doubles, since a hundred conventions are tried on it. */
typedef struct {
    const tp_exhibit *exhibit;
    size_t wanted, given;
    tp_line *expected, *answer;
    double *pole_tolerance, *amplitude_tolerance;
    double dt, t0;
} sketch;

static tp_status draw(tp_context *ctx, const tp_exhibit *e, sketch *s) {
    const json_t *expected = tp_expected_lines(e->test_case),
                 *lines = json_object_get(e->answer, "lines");
    *s = (sketch){e, json_array_size(expected), json_array_size(lines),
                  .dt = tp_case_setting(e->test_case, "dwell_s"),
                  .t0 = tp_case_setting(e->test_case, "begin_time_s")};
    TP_SCRATCH(ctx, s->expected, s->wanted);
    TP_SCRATCH(ctx, s->pole_tolerance, s->wanted);
    TP_SCRATCH(ctx, s->amplitude_tolerance, s->wanted);
    TP_SCRATCH(ctx, s->answer, s->given);
    for (size_t k = 0; k < s->wanted; k++) {
        const json_t *tolerance = json_array_get(tp_line_tolerances(e->test_case), k);
        s->expected[k] = tp_json_line(json_array_get(expected, k));
        s->pole_tolerance[k] = json_number_value(json_object_get(tolerance, "pole"));
        s->amplitude_tolerance[k] =
            json_number_value(json_object_get(tolerance, "complex_amplitude"));
    }
    for (size_t k = 0; k < s->given; k++)
        s->answer[k] = tp_json_line(json_array_get(lines, k));
    return TP_OK;
}

/* Whether each expected line is in the answer. This only proposes: the judge has the last word. */
static bool fits(const tp_inquiry *q, const sketch *s, convention c, double factor,
                 bool amplitudes) {
    if (c & PART(WRONG_BASIS)) {
        json_auto_t *corrected = correct(s->exhibit->test_case, s->exhibit->answer, &c);
        return tp_passes(q, s->exhibit->test_case, corrected);
    }
    bool found = s->wanted > 0;
    for (size_t i = 0; found && i < s->wanted; i++) {
        found = false;
        for (size_t j = 0; !found && j < s->given; j++) {
            const tp_line line = undo(c, s->answer[j], s->dt, s->t0);
            found =
                tp_pole_distance(s->expected[i], line, s->dt) <= factor * s->pole_tolerance[i] &&
                !(amplitudes &&
                  tp_amplitude_distance(s->expected[i], line) > factor * s->amplitude_tolerance[i]);
        }
    }
    return found;
}

/* Adds to `base` the parts from `first` up to `end` that fit the most cases; of equals, the fewest.
 */
static convention best_of(const tp_inquiry *q, const sketch *sketches, double factor,
                          convention base, unsigned first, unsigned end, size_t *most) {
    convention best = base;
    *most = 0;
    for (convention bits = 0; bits < 1u << (end - first); bits++) {
        const convention c = base | bits << first;
        size_t score = 0;
        for (size_t i = 0; is_possible(c) && i < q->count; i++)
            score += fits(q, &sketches[i], c, factor, first > 0);
        if (score > *most || (score == *most && __builtin_popcount(c) < __builtin_popcount(best))) {
            best = c;
            *most = score;
        }
    }
    return best;
}

static convention search(const tp_inquiry *q, const sketch *sketches, double factor,
                         size_t *score) {
    const convention poles = best_of(q, sketches, factor, 0, 0, FIRST_OF_AMPLITUDE, score);
    return best_of(q, sketches, factor, poles, FIRST_OF_AMPLITUDE, PARTS, score);
}

tp_status tp_try_conventions(tp_inquiry *q) {
    TP_SCOPE(q->ctx);
    TP_NEW(q->ctx, sketch, sketches, q->count);
    for (size_t i = 0; i < q->count; i++)
        if (tp_case_has_lines(q->exhibits[i].test_case))
            TP_TRY(draw(q->ctx, &q->exhibits[i], &sketches[i]));
        else
            sketches[i].exhibit = &q->exhibits[i];
    size_t score, cause_count = 0;
    convention c = search(q, sketches, q->factor, &score);
    /* With few digits too, no convention alone cures a case, and the precision must complete it. */
    if (score == 0 && q->factor == 1)
        c = search(q, sketches, TP_SINGLE_FACTOR, &score);
    const convention both = PART(MIRRORED) | PART(PHASE_SIGN);
    tp_cause causes[PARTS];
    if ((c & both) == both)
        causes[cause_count++] = CONJUGATED;
    for (unsigned part = 0; part < PARTS; part++)
        if (c & PART(part) & ((c & both) == both ? ~both : ~0u))
            causes[cause_count++] = CAUSES[part];
    if (c != 0 && score > 0)
        tp_adopt(q, correct, &c, 0, causes, cause_count);
    return TP_OK;
}

bool tp_ignores_begin_time(tp_context *ctx, const json_t *test_case, const json_t *answer,
                           double factor) {
    if (!tp_case_has_lines(test_case) || tp_case_setting(test_case, "begin_time_s") == 0)
        return false;
    json_auto_t *corrected = with_lines_undone(test_case, answer, PART(BEGIN_TIME));
    return tp_passes(&(tp_inquiry){ctx, .factor = factor}, test_case, corrected);
}
