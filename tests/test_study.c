/* The intervals of a study, and its ledger. */
#include "tests/support/suite.h"
#include "verify/study/ledger.h"
#include "verify/study/plan_read.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

static bool covers(tp_estimate e, double truth) { return e.low <= truth && truth <= e.high; }

static void intervals_cover_the_truth_19_times_in_20(void) {
    enum { STUDIES = 1000, TRIALS = 100, POLES = 20 };
    const double bias = 0.5;
    unsigned long long seed = 1;
    double covered[5] = {0};
    for (size_t study = 0; study < STUDIES; study++) {
        tp_tally errors = {0}, coins = {0}, clusters = {0};
        for (size_t trial = 0; trial < TRIALS; trial++) {
            double w[2], damped = 0;
            tp_noise_pair(1, study, trial, w);
            tp_tally_add(&errors, bias + w[0], (bias + w[0]) * (bias + w[0]));
            tp_tally_add(&coins, w[1] > 1, 1);
            /* The poles of a trial share a chance, so they are far from independent. */
            const double chance = uniform(&seed, 0, 0.6);
            for (size_t j = 0; j < POLES; j++)
                damped += uniform(&seed, 0, 1) < chance;
            tp_tally_add(&clusters, damped, POLES);
        }
        covered[0] += covers(tp_tally_mean(&errors), bias);
        covered[1] += covers(tp_tally_variance(&errors), 1);
        covered[2] += covers(tp_tally_mean_square(&errors), 1 + bias * bias);
        covered[3] += covers(tp_tally_share(&coins), 0.158655);
        covered[4] += covers(tp_tally_share(&clusters), 0.3);
    }
    for (size_t i = 0; i < LENGTH(covered); i++)
        NEAR(covered[i] / STUDIES, 0.95, 0.025);
}

static void one_trial_gives_a_value_and_no_interval(void) {
    tp_tally tally = {0};
    tp_tally_add(&tally, NAN, 0);
    CU_ASSERT(isnan(tp_tally_mean(&tally).value) && isnan(tp_tally_share(&tally).value));
    tp_tally_add(&tally, 3, 9);
    CU_ASSERT(tp_tally_mean(&tally).value == 3 && isnan(tp_tally_mean(&tally).low));
    CU_ASSERT(isnan(tp_tally_variance(&tally).value) && isnan(tp_tally_mean_square(&tally).high));
}

static void write_plainly(FILE *stream, const char *text) { fputs(text, stream); }

static void enter(tp_ledger *ledger, size_t number) {
    double values[14];
    for (size_t i = 0; i < LENGTH(values); i++)
        values[i] = i % 2 ? 1 : (double)(number % 2);
    OK(ledger->ctx, tp_ledger_enter(ledger, (tp_block){number, LENGTH(values), values}));
}

static void remove_study(const char *folder) {
    static const char *const files[] = {"checkpoint", "as-run.json", "summary.csv", ""};
    char path[PATH_MAX];
    for (size_t i = 0; i < LENGTH(files); i++) {
        snprintf(path, sizeof path, "%s/%s", folder, files[i]);
        CU_ASSERT(remove(path) == 0);
    }
}

static void a_slow_trial_holds_back_no_more_than_the_window(void) {
    TP_SCOPE(fast);
    char folder[] = "/tmp/truepole-study-XXXXXX";
    json_auto_t *json = json_loads("{\"signal\": {\"preset\": \"p31\"}, \"methods\": \"pade-plus\","
                                   "\"sweep\": {\"sigma\": 1}, \"measure\": [], \"trials\": 20000}",
                                   0, NULL);
    const tp_ledger_options options = {mkdtemp(folder), false, write_plainly};
    tp_plan plan;
    tp_ledger ledger;
    size_t number;
    REQUIRE(options.folder);
    OK(fast, tp_plan_read(fast, json, "plan", &plan));
    OK(fast, tp_ledger_open(fast, &plan, &options, &ledger));
    while (tp_ledger_offer(&ledger, 1, &number))
        if (number != 3)
            enter(&ledger, number);
    CU_ASSERT(ledger.counted == 3 && ledger.offered == 3 + TP_LEDGER_WINDOW);
    tp_ledger_free(&ledger);

    OK(fast, tp_ledger_open(fast, &plan, &options, &ledger));
    CU_ASSERT(ledger.finished == 2 + TP_LEDGER_WINDOW);
    CU_ASSERT(tp_ledger_offer(&ledger, 8, &number) == 1 && number == 3);
    FAILS(ledger.ctx, tp_ledger_close(&ledger), TP_IO, "never came back");
    do
        enter(&ledger, number);
    while (tp_ledger_offer(&ledger, 1, &number));
    OK(ledger.ctx, tp_ledger_close(&ledger));
    tp_ledger_free(&ledger);

    json_auto_t *rows = NULL;
    OK(fast, tp_summary_read(fast, folder, &rows));
    NEAR(tp_json_value(json_object_get(json_array_get(rows, 0), "value")), 0.5, 0);
    NEAR(tp_json_value(json_object_get(json_array_get(rows, 0), "n")), 20000, 0);
    remove_study(folder);
}

TEST_MAIN(TEST(intervals_cover_the_truth_19_times_in_20),
          TEST(one_trial_gives_a_value_and_no_interval),
          TEST(a_slow_trial_holds_back_no_more_than_the_window))
