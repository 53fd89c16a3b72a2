#include "verify/study/observe.h"

#include "verify/agreement.h"
#include "verify/model.h"
#include "verify/study/exact.h"
#include "verify/study/observe_spurious.h"
#include "verify/study/observe_surface.h"
#include "verify/study/samples.h"
#include "verify/study/tally.h"

#include <math.h>
#include <time.h>

/* Room in a record: for the fit as a whole, and for each line. */
enum { MOST_OVERALL = 40, MOST_A_LINE = 14 };
enum { DOUBLE_DIGITS = 16 };

typedef struct {
    const tp_cell *cell;
    const tp_fit *fit; /* NULL if there was no answer */
    tp_samples samples;
    double seconds;
    tp_distances distances;
    tp_matching matching;
    bool success;
} outcome;

static void observe_counts(const outcome *trial, tp_record *record) {
    const size_t lines = trial->distances.lines, chosen = trial->matching.chosen;
    const bool answered = trial->fit != NULL;
    tp_note_share(record, 0, "", "answered", answered, 1);
    tp_note_share(record, 0, "", "warned", answered && tp_result_warning(trial->fit, 0), answered);
    tp_note_share(record, 0, "", "success", trial->success, 1);
    tp_note_mean(record, 0, "", "lines", answered ? (double)chosen : NAN);
    tp_note_share(record, 0, "", "too_few", chosen < lines, answered);
    tp_note_share(record, 0, "", "right_count", chosen == lines, answered);
    tp_note_share(record, 0, "", "too_many", chosen > lines, answered);
}

static tp_status observe_verdicts(tp_context *ctx, const outcome *trial, tp_record *record) {
    static const char *const names[] = {[TP_RULE_SIGN] = "sign",
                                        [TP_RULE_DISTANCE] = "sign+distance",
                                        [TP_RULE_ENERGY] = "sign+energy",
                                        [TP_RULE_VERDICT] = "verdict"};
    for (tp_rule rule = TP_RULE_SIGN; rule <= TP_RULE_VERDICT; rule++) {
        const bool applies = trial->fit && tp_rule_applies(rule, trial->fit);
        tp_matching matching = {0};
        if (applies)
            TP_TRY(tp_match_truth(ctx, &trial->distances, rule, &matching));
        const double hits = (double)matching.hits;
        tp_note_share(record, 0, names[rule], "precision", hits, (double)matching.chosen);
        tp_note_share(record, 0, names[rule], "recall", hits,
                      applies ? (double)trial->distances.lines : 0);
    }
    return TP_OK;
}

static bool is_found(const outcome *trial, size_t k) {
    return trial->fit && trial->matching.pole[k] < trial->distances.poles;
}

static void observe_accuracy(const outcome *trial, size_t k, tp_record *record) {
    const bool counts =
        is_found(trial, k) && (trial->success || !trial->cell->group->experiment->successes_only);
    tp_note_share(record, k + 1, "", "found", is_found(trial, k), 1);
    for (tp_parameter p = 0; p < TP_PARAMETERS; p++) {
        double error = NAN, sd = NAN;
        if (counts) {
            const size_t j = trial->matching.pole[k];
            error = tp_parameter_error(trial->fit, j, trial->cell->truth, k, p);
            sd = tp_line_parameter(tp_fit_sd(trial->fit, j), p);
        }
        tp_note(record, (tp_observation){TP_ERROR, k + 1, tp_parameter_key(p), "error", p}, error,
                error * error);
        tp_note_share(record, k + 1, tp_parameter_key(p), "coverage",
                      fabs(error) <= TP_NORMAL_95 * sd, sd > 0 && trial->cell->sigma > 0);
    }
}

/* Against the true line; none if it was not found. */
static double true_digits(const outcome *trial, size_t k, bool of_pole) {
    if (!is_found(trial, k))
        return 0;
    const int asked = tp_context_digits(trial->cell->ctx);
    const double error = (of_pole ? tp_pole_error : tp_amplitude_error)(
        trial->fit, trial->matching.pole[k], trial->cell->truth, k);
    return error < 1 ? fmin(-log10(error), asked ? asked : DOUBLE_DIGITS) : 0;
}

static void observe_digits(const outcome *trial, bool of_pole, tp_record *record) {
    const char *subject = of_pole ? "pole" : "complex_amplitude";
    double fewest = INFINITY;
    for (size_t k = 0; k < trial->distances.lines; k++)
        if (trial->cell->group->experiment->in_focus[k]) {
            const double digits = true_digits(trial, k, of_pole);
            tp_note_mean(record, k + 1, subject, "true_digits", digits);
            fewest = fmin(fewest, digits);
        }
    tp_note_mean(record, 0, subject, "true_digits", fewest);
}

/* No answer is an outcome. Options that a method refuses from the first trial on are a mistake. */
static bool is_outcome(tp_status status, size_t trial) {
    if (status == TP_INVALID || status == TP_LIMIT)
        return trial > 0;
    return status != TP_NO_MEMORY && status != TP_IO;
}

/* Leaves `report` empty if the reference has no answer. */
static tp_status compare_branches(tp_context *ctx, const outcome *trial, json_t *report) {
    TP_OWN_FIT(exact);
    TP_OWN_CONTEXT(ref, tp_context_ref(TP_AGREEMENT_DIGITS));
    const tp_status status =
        ref ? tp_cell_fit(ref, trial->cell, trial->samples, &exact) : TP_NO_MEMORY;
    if (status != TP_OK || tp_fit_count(exact) == 0)
        return status == TP_NO_MEMORY ? TP_OUT_OF_MEMORY(ctx) : TP_OK;
    return tp_agreement(
        ctx, trial->fit, exact,
        tp_acquisition_get(tp_signal_acquisition(trial->samples.signals[0]), TP_DWELL_S), report);
}

static tp_status observe_rounding(tp_context *ctx, const outcome *trial, tp_record *record) {
    json_auto_t *report = json_object();
    const bool fast = trial->fit && tp_context_digits(trial->cell->ctx) == 0;
    if (fast)
        TP_TRY(compare_branches(ctx, trial, report));
    const json_t *agree = json_object_get(report, "ok");
    tp_note_mean(record, 0, "", "digits_lost",
                 DOUBLE_DIGITS - tp_json_value(json_object_get(report, "digits")));
    tp_note_mean(record, 0, "", "digits_lost_estimate",
                 fast ? DOUBLE_DIGITS - tp_result_digits(trial->fit) : NAN);
    tp_note_share(record, 0, "", "branches_agree", json_is_true(agree), agree != NULL);
    return TP_OK;
}

static tp_status judge(tp_context *ctx, outcome *trial) {
    const tp_experiment *experiment = trial->cell->group->experiment;
    TP_TRY(tp_measure_distances(ctx, trial->cell, trial->fit, &trial->distances));
    TP_TRY(tp_match_truth(ctx, &trial->distances,
                          experiment->all_poles ? TP_RULE_ALL : TP_RULE_VERDICT, &trial->matching));
    const size_t lines = trial->distances.lines;
    const bool surplus = trial->matching.chosen > lines;
    trial->success =
        trial->matching.hits == lines && !(surplus && (experiment->exact_count || lines == 0));
    return TP_OK;
}

static tp_status observe(tp_context *ctx, outcome trial, tp_record *record) {
    const tp_cell *cell = trial.cell;
    const tp_fit *fit = trial.fit;
    const tp_experiment *experiment = cell->group->experiment;
    const size_t lines = tp_lines_count(cell->truth);
    const size_t room = MOST_OVERALL + MOST_A_LINE * lines + experiment->watch_count;
    record->count = 0;
    TP_SCRATCH(ctx, record->observations, room);
    TP_SCRATCH(ctx, record->values, 2 * room);
    TP_SCOPE(ctx);
    trial.distances.lines = lines;
    if (fit)
        TP_TRY(judge(ctx, &trial));
    observe_counts(&trial, record);
    if (experiment->measures & TP_MEASURE_VERDICT)
        TP_TRY(observe_verdicts(ctx, &trial, record));
    if (experiment->measures & TP_MEASURE_SPURIOUS)
        TP_TRY(tp_observe_spurious(ctx, cell, &trial.distances, record));
    if (experiment->measures & TP_MEASURE_ROUNDING)
        TP_TRY(observe_rounding(ctx, &trial, record));
    if (experiment->measures & TP_MEASURE_TIME)
        tp_note_mean(record, 0, "", "cpu_seconds", fit ? trial.seconds : NAN);
    for (size_t i = 0; i < experiment->watch_count; i++) {
        const tp_watch *watch = &experiment->watches[i];
        tp_note_mean(record, 0, watch->name, "mean",
                     fit ? tp_result_value(fit, watch->key, watch->index) : NAN);
    }
    if (experiment->measures & TP_MEASURE_DIGITS) {
        observe_digits(&trial, true, record);
        observe_digits(&trial, false, record);
    }
    if (experiment->measures & TP_MEASURE_SURFACE)
        tp_observe_surface(cell, fit, record);
    for (size_t k = 0; k < lines; k++)
        if (experiment->measures & TP_MEASURE_ACCURACY && experiment->in_focus[k])
            observe_accuracy(&trial, k, record);
    return TP_OK;
}

tp_status tp_record_blank(tp_context *ctx, const tp_cell *cell, tp_record *record) {
    return observe(ctx, (outcome){cell}, record);
}

static double thread_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

tp_status tp_run_trial(tp_context *ctx, const tp_cell *cell, size_t trial, tp_record *record) {
    TP_SCOPE(cell->ctx);
    TP_OWN_FIT(fit);
    tp_samples samples;
    TP_TRY(tp_cell_blame(ctx, cell, tp_trial_samples(cell->ctx, cell, trial, &samples)));
    const double start = thread_seconds();
    const tp_status status = tp_cell_fit(cell->ctx, cell, samples, &fit);
    if (!is_outcome(status, trial))
        return tp_cell_blame(ctx, cell, status);
    return observe(ctx, (outcome){cell, fit, samples, thread_seconds() - start}, record);
}
