/* The right method on a Hankel matrix of another shape. Our fast branch tells what that gives. */
#include "verify/hypotheses.h"
#include "verify/owned.h"

/* rows = (times N + plus)/over + times_asked (the rows that were asked for) */
typedef struct {
    const char *name;
    long times, plus, over, times_asked;
} shape;

static const shape SHAPES[] = {
    {"as many rows as were asked for", 0, 0, 1, 1},
    {"one row more than was asked for", 0, 1, 1, 1},
    {"one row fewer than was asked for", 0, -1, 1, 1},
    {"rows and columns exchanged", 1, 1, 1, -1},
    {"N - rows rows", 1, 0, 1, -1},
    {"floor(N/2) rows", 1, 0, 2, 0},
    {"ceil(N/2) rows", 1, 1, 2, 0},
    {"floor(N/2) + 1 rows", 1, 2, 2, 0},
    {"ceil(N/2) + 1 rows", 1, 3, 2, 0},
    {"floor(N/2) - 1 rows", 1, -2, 2, 0},
    {"floor(N/3) rows", 1, 0, 3, 0},
    {"floor(N/3) + 1 rows", 1, 3, 3, 0},
    {"floor(2N/3) rows", 2, 0, 3, 0},
    {"ceil(2N/3) rows", 2, 2, 3, 0},
    {"floor(N/4) rows", 1, 0, 4, 0},
    {"floor(3N/4) rows", 3, 0, 4, 0},
};

/* Each shape comes in three forms. */
typedef enum { EVERY_SAMPLE, LAST_ONLY_IN_AMPLITUDES, LAST_UNUSED, FORMS } form;

/* A shape is given up once it has failed this many cases more than it has explained. */
enum { PATIENCE = 3 };

/* Those of `values` that `pattern` has too. */
static json_t *project(const json_t *pattern, json_t *values) {
    if (json_is_array(values)) {
        json_t *list = json_array();
        for (size_t i = 0; i < json_array_size(values); i++)
            json_array_append_new(list,
                                  project(json_array_get(pattern, 0), json_array_get(values, i)));
        return list;
    }
    if (!json_is_object(values) || !json_is_object(pattern))
        return json_incref(values);
    json_t *object = json_object(), *member;
    const char *key;
    json_object_foreach((json_t *)pattern, key, member) {
        if (json_object_get(values, key))
            json_object_set_new(object, key, project(member, json_object_get(values, key)));
    }
    return object;
}

/* The case as it would be with that shape, under its own tolerances; or NULL. */
static json_t *reshaped(tp_context *fast, const json_t *test_case, shape s, form f) {
    const json_t *input = json_object_get(test_case, "input");
    const long N = (long)json_array_size(json_object_get(input, "samples"));
    json_auto_t *other = json_deep_copy(test_case);
    json_t *options = json_object_get(other, "options");
    const long asked = (long)json_integer_value(json_object_get(options, "rows"));
    json_object_set_new(options, "rows",
                        json_integer((s.times * N + s.plus) / s.over + s.times_asked * asked));
    if (f != EVERY_SAMPLE)
        json_array_remove(json_object_get(json_object_get(other, "input"), "samples"), N - 1);
    tp_result *result;
    if (tp_case_run(fast, other, &result) != TP_OK)
        return NULL;
    json_auto_t *values = tp_result_json(result);
    tp_result_free(result);
    json_t *expected = project(json_object_get(test_case, "expected"), values);
    json_object_set_new(other, "expected", expected);
    if (f == LAST_ONLY_IN_AMPLITUDES && !tp_refit_amplitudes(input, tp_expected_lines(other)))
        return NULL;
    json_t *tolerances = json_object_get(json_object_get(other, "tolerance"), "singular_values");
    while (json_array_size(tolerances) > 0 &&
           json_array_size(tolerances) <
               json_array_size(json_object_get(expected, "singular_values")))
        json_array_append(tolerances, json_array_get(tolerances, 0));
    return json_incref(other);
}

static bool is_candidate(const tp_exhibit *e) {
    return e->open && tp_case_kind(e->test_case) == TP_ESTIMATOR &&
           json_object_get(json_object_get(e->test_case, "options"), "rows");
}

/* Counts the cases that the shape explains, and with a cause also closes them. */
static size_t apply(tp_inquiry *q, tp_context *fast, shape s, form f, const tp_cause *cause) {
    size_t explained = 0, missed = 0;
    for (size_t i = 0; i < q->count && missed < explained + PATIENCE; i++) {
        tp_exhibit *e = &q->exhibits[i];
        if (!is_candidate(e))
            continue;
        json_auto_t *other = reshaped(fast, e->test_case, s, f);
        const bool passes = other && tp_passes(q, other, e->answer);
        explained += passes;
        missed += other && !passes;
        if (passes && cause)
            tp_blame(q, e, cause);
    }
    return explained;
}

tp_status tp_try_hankel_shapes(tp_inquiry *q) {
    TP_OWN_CONTEXT(fast, tp_context_fast());
    if (!fast)
        return TP_OUT_OF_MEMORY(q->ctx);
    size_t most = 0, best = 0, candidates = 0;
    for (size_t i = 0; i < q->count; i++)
        candidates += is_candidate(&q->exhibits[i]);
    /* The first of all is what was asked for. */
    for (size_t i = 1; most < candidates && i < FORMS * TP_LENGTH(SHAPES); i++) {
        const size_t explained =
            apply(q, fast, SHAPES[i % TP_LENGTH(SHAPES)], i / TP_LENGTH(SHAPES), NULL);
        best = explained > most ? i : best;
        most = TP_MAX(most, explained);
    }
    const shape s = SHAPES[best % TP_LENGTH(SHAPES)];
    const form f = best / TP_LENGTH(SHAPES);
    tp_cause cause = {"hankel-shape"};
    snprintf(cause.text, sizeof cause.text,
             "the Hankel matrix has %s%s. The answers are right for that matrix.", s.name,
             f == EVERY_SAMPLE ? "" : ", and leaves out the last sample");
    if (most > 0)
        apply(q, fast, s, f, &cause);
    return TP_OK;
}
