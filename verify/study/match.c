#include "verify/study/match.h"

#include "verify/assign.h"
#include "verify/study/exact.h"

#include <math.h>

static double dwell_of(const tp_lines *truth) {
    return tp_acquisition_get(tp_lines_acquisition(truth), TP_DWELL_S);
}

/* |(1 + r) exp(i angle) - 1|^2 = r^2 + 4 (1 + r) sin^2(angle/2) */
static double distance_from_one(double r, double angle) {
    return hypot(r, 2 * sqrt(fabs(1 + r)) * sin(angle / 2));
}

double tp_pole_error(const tp_fit *fit, size_t j, const tp_lines *truth, size_t k) {
    const double dt = dwell_of(truth);
    return distance_from_one(expm1(-dt * tp_parameter_error(fit, j, truth, k, TP_DAMPING)),
                             2 * M_PI * dt * tp_parameter_error(fit, j, truth, k, TP_FREQUENCY));
}

double tp_amplitude_error(const tp_fit *fit, size_t j, const tp_lines *truth, size_t k) {
    return distance_from_one(tp_parameter_error(fit, j, truth, k, TP_AMPLITUDE) /
                                 tp_lines_get(truth, k).amplitude,
                             tp_parameter_error(fit, j, truth, k, TP_PHASE));
}

/* The reach of a line is its half-width, or that which the record's length gives it. */
static double cost_of(const tp_cell *cell, const tp_fit *fit, size_t j, size_t k) {
    const double within_hz = cell->group->experiment->within_hz;
    if (within_hz > 0)
        return fabs(tp_parameter_error(fit, j, cell->truth, k, TP_FREQUENCY)) / within_hz;
    const double decay = tp_lines_get(cell->truth, k).damping_per_s * dwell_of(cell->truth);
    return tp_pole_error(fit, j, cell->truth, k) * exp(-decay) /
           fmax(fabs(decay), 1 / (double)cell->points);
}

tp_status tp_measure_distances(tp_context *ctx, const tp_cell *cell, const tp_fit *fit,
                               tp_distances *distances) {
    const size_t lines = tp_lines_count(cell->truth), poles = tp_fit_count(fit);
    TP_NEW(ctx, double, cost, lines *poles);
    for (size_t k = 0; k < lines; k++)
        for (size_t j = 0; j < poles; j++)
            cost[k * poles + j] = cost_of(cell, fit, j, k);
    *distances = (tp_distances){fit, lines, poles, cost};
    return TP_OK;
}

bool tp_rule_applies(tp_rule rule, const tp_fit *fit) {
    if (rule == TP_RULE_DISTANCE)
        return tp_result_field(fit, "lines.nearest_zero_distance") != NULL;
    return rule != TP_RULE_ENERGY || tp_result_field(fit, "lines.verdict");
}

static bool has_text(const tp_fit *fit, const char *key, size_t j, const char *wanted) {
    const char *text = tp_result_text(fit, key, j);
    return text && strcmp(text, wanted) == 0;
}

static bool is_damped(const tp_fit *fit, size_t j) {
    return tp_result_field(fit, "lines.side") ? !has_text(fit, "lines.side", j, "outside")
                                              : tp_fit_line(fit, j).damping_per_s >= 0;
}

bool tp_rule_chooses(tp_rule rule, const tp_fit *fit, size_t j) {
    switch (rule) {
    case TP_RULE_SIGN:
        return is_damped(fit, j);
    case TP_RULE_DISTANCE:
        return is_damped(fit, j) && tp_result_value(fit, "lines.nearest_zero_distance", j) >
                                        1 - hypot(tp_result_value(fit, "lines.pole", 2 * j),
                                                  tp_result_value(fit, "lines.pole", 2 * j + 1));
    case TP_RULE_ENERGY:
        return tp_fit_genuine(fit, j) || has_text(fit, "lines.verdict", j, "unstable");
    case TP_RULE_VERDICT:
        return tp_fit_genuine(fit, j);
    default:
        return true;
    }
}

tp_status tp_match_truth(tp_context *ctx, const tp_distances *distances, tp_rule rule,
                         tp_matching *matching) {
    const size_t lines = distances->lines, poles = distances->poles;
    const double miss = (double)lines + 2; /* dearer than all the hits together */
    *matching = (tp_matching){0};
    TP_SCRATCH(ctx, matching->pole, lines);
    TP_SCOPE(ctx);
    TP_NEW(ctx, double, cost, lines *poles);
    for (size_t j = 0; j < poles; j++) {
        const bool chosen = tp_rule_chooses(rule, distances->fit, j);
        matching->chosen += chosen;
        for (size_t i = j; i < lines * poles; i += poles)
            cost[i] = chosen && distances->cost[i] <= 1 ? distances->cost[i] : miss;
    }
    if (lines > 0 && poles > 0)
        TP_TRY(tp_assign(ctx, cost, lines, poles, matching->pole));
    for (size_t k = 0; k < lines; k++) {
        const bool hit = matching->pole[k] < poles && cost[k * poles + matching->pole[k]] <= 1;
        matching->pole[k] = hit ? matching->pole[k] : poles;
        matching->hits += hit;
    }
    return TP_OK;
}
