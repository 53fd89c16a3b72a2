#include "fast/hankel.h"
#include "tests/support/spectra.h"

#include <math.h>
#include <time.h>

static void check_values(const json_t *input, double rows, const json_t *expected, double of_ref) {
    FOR_BRANCHES(ctx) {
        const tp_result *svd =
            run_method(ctx, "svd", text("rows=%g", rows), ON_SIGNAL(case_signal(input)));
        REQUIRE(tp_result_field(svd, "singular_values")->count == json_array_size(expected));
        NEAR(tp_result_value(svd, "rank", 0), (double)json_array_size(expected), 0);
        for (size_t k = 0; k < json_array_size(expected); k++)
            MATCHES(svd, "singular_values", k, string_at(expected, text("%zu", k)),
                    ctx == ref ? of_ref * number_at(expected, text("%zu", k))
                               : 1e-14 * number_at(expected, "0"));
    }
}

static void matches_independent_cases(void) {
    const json_t *c = load_case("lpsvd-hankel-sv");
    check_values(at(c, "input"), number_at(c, "input.rows"), at(c, "expected.singular_values"),
                 1e-44);
    static const char *const names[] = {"hsvd-two-lines", "hsvd-doublet-wide", "hsvd-overfit-tall"};
    for (size_t i = 0; i < LENGTH(names); i++) {
        c = load_case(names[i]);
        check_values(c, number_at(c, "hankel_rows"), at(c, "expected.singular_values"), 1e-39);
    }
}

static void the_phosphorus_signal_has_rank_eleven(void) {
    const tp_signal *signal = make_signal(fast, preset_lines("p31"), 256, 0, 0);
    const double rows[] = {128, 102}, first[] = {9986.803, 9956.588}, last[] = {729.8892, 635.6833};
    for (size_t i = 0; i < 2; i++) {
        const tp_result *svd = run_method(fast, "svd", text("rows=%g", rows[i]), ON_SIGNAL(signal));
        NEAR(tp_result_value(svd, "singular_values", 0), first[i], 5e-4);
        NEAR(tp_result_value(svd, "singular_values", 10), last[i], 5e-5);
        NEAR(tp_result_value(svd, "singular_values", 11) / first[i], 0, 1e-13);
        NEAR(tp_result_value(svd, "rank", 0), 11, 0);
    }
}

static void the_reference_rank_is_exact(void) {
    tp_signal *signal = case_signal(load_case("pade-singular"));
    const tp_result *svd = run_method(ref, "svd", "", ON_SIGNAL(signal));
    NEAR(tp_result_value(svd, "rank", 0), 2, 0);
    CU_ASSERT_STRING_EQUAL(tp_result_radius(svd, "singular_values", 2), "0");
    REFUSES(ref, "svd", "singular_vectors=3", ON_SIGNAL(signal), TP_SINGULAR, "not unique");
    /* A change in the corner of the matrix adds one to the rank, however small it is. */
    OK(ref, tp_signal_set_decimal(
                ref, signal, 0,
                "1.5000000000000000000000000000000000000000000000000000000000000000000001"));
    svd = run_method(ref, "svd", "", ON_SIGNAL(signal));
    NEAR(tp_result_value(svd, "rank", 0), 3, 0);
    NEAR(log10(tp_result_value(svd, "singular_values", 2)), -71, 1);
    NEAR(tp_result_value(run_method(fast, "svd", "", ON_SIGNAL(signal)), "rank", 0), 2, 0);
}

/* Sparse Gaussian integers give every kind of rank deficiency. */
static void both_exact_ranks_agree(void) {
    unsigned long long seed = 1;
    size_t deficient = 0;
    for (int trial = 0; trial < 150; trial++) {
        double complex c[14] = {0};
        const size_t points = 3 + trial % 12, rows = 1 + (size_t)uniform(&seed, 0, (double)points),
                     period = 2 + trial % 13;
        for (size_t n = 0; n < points; n++)
            c[n] = n >= period ? I * c[n - period] : uniform(&seed, 0, 1) < 0.3 ? -0.75 : 0;
        c[(size_t)uniform(&seed, 0, (double)points)] += I;
        size_t rank;
        OK(fast, tp_fast_hankel_rank(fast, c, rows, points - rows + 1, &rank));
        NEAR((double)rank,
             tp_result_value(
                 run_method(ref, "svd", text("rows=%zu", rows), ON_SIGNAL(signal_of(c, points, 1))),
                 "rank", 0),
             0);
        deficient += rank < rows && rank < points - rows + 1;
    }
    EXPECT(deficient > 15, "only %zu matrices were deficient", deficient);
}

/* Following the recurrence to the end would take some 1e10 operations, and 1e6 are enough. */
static void a_late_start_does_not_slow_the_exact_rank(void) {
    enum { POINTS = 1 << 19, COLUMNS = 8 };
    static double complex c[POINTS];
    unsigned long long seed = 1;
    for (size_t n = POINTS / 2; n < POINTS; n++)
        c[n] = uniform(&seed, -1, 1);
    size_t rank;
    const clock_t start = clock();
    OK(fast, tp_fast_hankel_rank(fast, c, POINTS - COLUMNS + 1, COLUMNS, &rank));
    CU_ASSERT(rank == COLUMNS && clock() - start < 2 * CLOCKS_PER_SEC);
}

static void vectors_rebuild_the_matrix(void) {
    const tp_signal *signal =
        make_signal(fast, random_lines(&(unsigned long long){2}, 3), 17, 0.1, 0);
    const double complex *c = (const double complex *)tp_signal_samples(signal);
    for (size_t L = 6; L <= 12; L += 6) {
        const size_t M = 18 - L;
        const tp_result *proved =
            run_method(ref, "svd", text("rows=%zu singular_vectors=6", L), ON_SIGNAL(signal));
        const tp_result *rough =
            run_method(fast, "svd", text("rows=%zu singular_vectors=6", L), ON_SIGNAL(signal));
        const double complex *u = complexes(proved, "left_vectors");
        const double complex *v = complexes(proved, "right_vectors");
        for (size_t i = 0; i < L * M; i++) {
            double complex entry = 0;
            for (size_t k = 0; k < 6; k++)
                entry += tp_result_value(proved, "singular_values", k) * u[k * L + i / M] *
                         conj(v[k * M + i % M]);
            NEAR(cabs(entry - c[i / M + i % M]), 0, 1e-14);
        }
        for (size_t i = 0; i < 12 * L; i++)
            NEAR(tp_result_value(rough, "left_vectors", i),
                 tp_result_value(proved, "left_vectors", i), 1e-12);
        for (size_t i = 0; i < 12 * M; i++)
            NEAR(tp_result_value(rough, "right_vectors", i),
                 tp_result_value(proved, "right_vectors", i), 1e-12);
    }
}

/* Rounded noise-free samples have a cluster of singular values near 1e-16 of the largest. */
static void enclosures_hold_at_twice_the_digits(void) {
    tp_context *coarse = tp_context_ref(REF_DIGITS / 2);
    for (int noisy = 0; noisy <= 1; noisy++) {
        const tp_signal *signal =
            make_signal(fast, random_lines(&(unsigned long long){3}, 2), 28, noisy * 0.1, 0);
        ENCLOSES(run_method(coarse, "svd", "singular_vectors=4", ON_SIGNAL(signal)),
                 run_method(ref, "svd", "singular_vectors=4", ON_SIGNAL(signal)));
    }
    tp_context_free(coarse);
}

TEST_MAIN(TEST(matches_independent_cases), TEST(the_phosphorus_signal_has_rank_eleven),
          TEST(the_reference_rank_is_exact), TEST(both_exact_ranks_agree),
          TEST(a_late_start_does_not_slow_the_exact_rank), TEST(vectors_rebuild_the_matrix),
          TEST(enclosures_hold_at_twice_the_digits))
