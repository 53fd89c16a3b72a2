/* The keys of a plan that describe the signal's coils, and how each method uses them. */
#include "verify/study/plan_keys.h"

#include <complex.h>
#include <math.h>

enum { MOST_COILS = 1024 };

/* Gains and noise are squared and divided by each other. */
static const double LEAST_FACTOR = 1e-30, MOST_FACTOR = 1e30;

static tp_status count_coils(tp_context *ctx, const tp_node *list, size_t *count) {
    const size_t length = tp_node_length(list);
    if (!list->json)
        return TP_OK;
    if (length == 0 || length > MOST_COILS)
        return TP_NODE_FAIL(ctx, list, "expected a number for each of 1 to %d coils", MOST_COILS);
    if (*count > 0 && length != *count)
        return TP_NODE_FAIL(ctx, list, "expected a number for each of the %zu coils, not %zu",
                            *count, length);
    *count = length;
    return TP_OK;
}

static tp_status read_factor(tp_context *ctx, const tp_node *item, bool may_vanish,
                             double *factor) {
    *factor = 1;
    TP_TRY(tp_node_real(ctx, item, -INFINITY, factor));
    if ((*factor >= LEAST_FACTOR && *factor <= MOST_FACTOR) || (may_vanish && *factor == 0))
        return TP_OK;
    return TP_NODE_FAIL(ctx, item, "expected %sa number from %g to %g", may_vanish ? "0 or " : "",
                        LEAST_FACTOR, MOST_FACTOR);
}

static tp_status read_coils(tp_context *ctx, const tp_node *signal, tp_experiment *experiment) {
    const tp_node count = tp_node_member(signal, "coils"),
                  gains = tp_node_member(signal, "coil_gains"),
                  phases = tp_node_member(signal, "coil_phases_deg"),
                  noises = tp_node_member(signal, "coil_noise");
    TP_TRY(tp_node_count(ctx, &count, 1, MOST_COILS, &experiment->coil_count));
    TP_TRY(count_coils(ctx, &gains, &experiment->coil_count));
    TP_TRY(count_coils(ctx, &phases, &experiment->coil_count));
    TP_TRY(count_coils(ctx, &noises, &experiment->coil_count));
    TP_SCRATCH(ctx, experiment->coils, experiment->coil_count);
    bool silent = experiment->coil_count > 0;
    for (size_t i = 0; i < experiment->coil_count; i++) {
        const tp_node gain = tp_node_item(&gains, i), phase = tp_node_item(&phases, i),
                      noise = tp_node_item(&noises, i);
        double size, degrees = 0;
        TP_TRY(read_factor(ctx, &gain, true, &size));
        TP_TRY(tp_node_real(ctx, &phase, -INFINITY, &degrees));
        TP_TRY(read_factor(ctx, &noise, false, &experiment->coils[i].noise));
        experiment->coils[i].gain = size * cexp(I * (remainder(degrees, 360) * M_PI / 180));
        silent &= size == 0;
    }
    return silent ? TP_NODE_FAIL(ctx, &gains, "all gains are 0") : TP_OK;
}

static tp_status refuse_keys(tp_context *ctx, const tp_node *object, const char *keys,
                             const char *cause) {
    const char *key;
    json_t *value;
    json_object_foreach(object->json, key, value) {
        const tp_node member = tp_node_member(object, key);
        if (tp_word_index(keys, key) >= 0 && !json_is_false(value))
            return TP_NODE_FAIL(ctx, &member, "%s", cause);
    }
    return TP_OK;
}

/* true, false, or the options of the method "coils". */
static tp_status read_combination(tp_context *ctx, const tp_node *combine,
                                  tp_contender *contender) {
    if (!combine->json || json_is_false(combine->json))
        return TP_OK;
    contender->coil_use = TP_COMBINED_COILS;
    if (json_is_true(combine->json))
        return TP_OK;
    if (!json_is_object(combine->json))
        return TP_NODE_FAIL(ctx, combine,
                            "expected true, false or options, as in {\"gains\": \"equal\"}");
    if (contender->knows_coils && json_object_size(combine->json) > 0)
        return TP_NODE_FAIL(ctx, combine,
                            "knows_coils leaves nothing to estimate: drop these options");
    contender->combination = *combine;
    tp_request *request;
    TP_TRY(tp_plan_request(ctx, "coils", combine, &request));
    tp_request_free(request);
    return TP_OK;
}

#define COIL_OPTIONS "coil_mode gains noise_start"
#define NO_COILS "the signal has no coils: give it some, as with \"coils\": 4"

/* Only a surface takes coils: the other methods of several signals would fit them as a series. */
static tp_status read_use(tp_context *ctx, const tp_experiment *experiment,
                          tp_contender *contender) {
    const tp_node *node = &contender->node;
    const tp_node coil = tp_node_member(node, "coil"), knows = tp_node_member(node, "knows_coils"),
                  combine = tp_node_member(node, "combine_coils");
    const bool takes_coils = tp_makes_surface(contender);
    if (experiment->coil_count == 0) {
        TP_TRY(refuse_keys(ctx, node, "coil combine_coils knows_coils", NO_COILS));
        return takes_coils ? refuse_keys(ctx, &contender->options, COIL_OPTIONS, NO_COILS) : TP_OK;
    }
    TP_TRY(tp_node_count(ctx, &coil, 0, experiment->coil_count - 1, &contender->coil));
    TP_TRY(tp_node_flag(ctx, &knows, &contender->knows_coils));
    if (coil.json)
        TP_TRY(refuse_keys(ctx, node, "combine_coils knows_coils",
                           "this is for all coils, and \"coil\" chooses one"));
    else if (takes_coils || contender->knows_coils)
        contender->coil_use = takes_coils ? TP_ALL_COILS : TP_COMBINED_COILS;
    TP_TRY(read_combination(ctx, &combine, contender));
    if (contender->coil_use == TP_ONE_COIL && experiment->coils[contender->coil].gain == 0)
        return TP_NODE_FAIL(ctx, node,
                            "coil %zu has no gain: choose another \"coil\", or \"combine_coils\"",
                            contender->coil);
    return takes_coils && contender->coil_use != TP_ALL_COILS
               ? refuse_keys(ctx, &contender->options, COIL_OPTIONS,
                             "this is for several coils, and the method is given one signal")
               : TP_OK;
}

tp_status tp_plan_read_coils(tp_context *ctx, const tp_node *signal, const tp_node *sweep,
                             tp_experiment *experiment) {
    TP_TRY(read_coils(ctx, signal, experiment));
    for (size_t m = 0; m < experiment->contender_count; m++)
        TP_TRY(read_use(ctx, experiment, &experiment->contenders[m]));
    if (experiment->coil_count == 0)
        return refuse_keys(ctx, sweep, "coil_mode gains", NO_COILS);
    return refuse_keys(ctx, sweep, "bits",
                       "the samples of coils are doubles, so their bits cannot be swept");
}
