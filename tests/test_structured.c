/* The fast branch's structured matrices against their entries. */
#include "fast/correlation.h"
#include "fast/eigen.h"
#include "fast/lanczos.h"
#include "fast/levinson.h"
#include "fast/vandermonde.h"
#include "tests/support/suite.h"

#include <float.h>
#include <math.h>

static double complex *random_vector(unsigned long long *seed, size_t count) {
    double complex *x = tp_scratch(fast, count, sizeof *x);
    REQUIRE(x);
    for (size_t n = 0; n < count; n++) {
        x[n] = uniform(seed, -1, 1);
        x[n] += I * uniform(seed, -1, 1);
    }
    return x;
}

static void check_correlation(const tp_fast_correlator *correlator, bool conjugate,
                              const double complex *c, size_t points, size_t given) {
    unsigned long long seed = given;
    const size_t wanted = points + 1 - given;
    double complex *x = random_vector(&seed, given), *y = random_vector(&seed, wanted + 1);
    const double complex beyond = y[wanted];
    tp_fast_correlate(correlator, conjugate, x, given, y, wanted);
    double worst = 0;
    for (size_t i = 0; i < wanted; i += i + 40 < wanted ? 1 + i / 16 % 37 : 1) {
        long double complex sum = 0;
        for (size_t j = 0; j < given; j++)
            sum += (long double complex)(conjugate ? conj(c[i + j]) : c[i + j]) * x[j];
        worst = worse(worst, cabs(y[i] - (double complex)sum));
    }
    EXPECT(worst < 16 * DBL_EPSILON * sqrt((double)given) && y[wanted] == beyond,
           "%s, %zu of %zu points: %g", correlator->kernels->name, given, points, worst);
}

/* The lengths take each radix first, and up to three passes before the short correlations. */
static void every_instruction_set_correlates(void) {
    static const size_t sizes[] = {1, 2, 63, 64, 65, 200, 512, 1000, 2048, 2049, 4100};
    unsigned long long seed = 1;
    for (size_t s = 0; s < LENGTH(sizes); s++) {
        const size_t N = sizes[s], given[] = {1, N / 2 + 1, N};
        const double complex *c = random_vector(&seed, N);
        tp_fast_correlator correlator;
        OK(fast, tp_fast_correlator_init(fast, c, N, &correlator));
        for (size_t i = 0; (correlator.kernels = tp_fast_simd(i)); i++)
            for (size_t g = 0; g < 2 * LENGTH(given); g++)
                check_correlation(&correlator, g % 2, c, N, given[g / 2]);
    }
}

static void check_vandermonde(size_t N) {
    const double complex z[] = {0.9 * I, cexp(0.3 * I), 1.02 * cexp(-2 * I), 1e9, 1e-9, 0};
    enum { K = LENGTH(z) };
    unsigned long long seed = N;
    double complex *x = random_vector(&seed, K), *b = random_vector(&seed, N);
    double complex *formed = random_vector(&seed, N * K), *sum = random_vector(&seed, N);
    double complex projected[K], gram[K * K] = {0};
    tp_fast_vandermonde V;
    OK(fast, tp_fast_vandermonde_init(fast, N, K, &V));
    for (size_t k = 0; k < K; k++)
        NEAR(creal(tp_fast_vandermonde_set(&V, k, z[k])),
             (double)(N - 1) * log(fmax(cabs(z[k]), 1)), 1e-11);
    tp_fast_vandermonde_form(&V, formed);
    memcpy(sum, b, N * sizeof *b);
    tp_fast_vandermonde_add(&V, -2, x, sum);
    tp_fast_vandermonde_project(&V, b, projected);
    OK(fast, tp_fast_vandermonde_gram(fast, &V, gram));
    for (size_t n = 0; n < N; n++) {
        for (size_t k = 0; k < K; k++) {
            const double power = (double)n - (cabs(z[k]) > 1.001 ? (double)(N - 1) : 0);
            const double complex entry = power == 0 ? 1 : cpow(z[k], power);
            NEAR(cabs(formed[k * N + n] - entry), 0, 1e-13);
            sum[n] += 2 * entry * x[k];
            projected[k] -= conj(entry) * b[n];
            for (size_t j = 0; j <= k; j++)
                gram[k * K + j] -= conj(formed[j * N + n]) * entry;
        }
        NEAR(cabs(sum[n] - b[n]), 0, 1e-12);
    }
    for (size_t k = 0; k < K; k++) {
        NEAR(cabs(projected[k]), 0, 1e-12);
        for (size_t j = 0; j <= k; j++)
            NEAR(cabs(gram[k * K + j]), 0, 1e-11);
    }
}

static void vandermonde_products_match_the_entries(void) {
    static const size_t sizes[] = {1, 2, 3, 7, 64, 65, 131};
    for (size_t s = 0; s < LENGTH(sizes); s++)
        check_vandermonde(sizes[s]);
}

/* Too high a forecast would waste steps, and too low a one tests. */
static void forecast_follows_the_residual(void) {
    enum { ROWS = 100, INDEX = 4 };
    unsigned long long seed = 7;
    tp_fast_hankel H;
    tp_fast_recurrence r;
    OK(fast, tp_fast_hankel_init(fast, random_vector(&seed, 2 * ROWS), ROWS, ROWS + 1, &H));
    OK(fast, tp_fast_start(fast, &H, TP_ENGINE_LANCZOS, ROWS, &r));
    for (double excess = INFINITY; excess > 1e3;) {
        OK(fast, tp_fast_step(fast, &r));
        const size_t k = r.steps;
        if (k <= INDEX)
            continue;
        tp_fast_ritz ritz;
        OK(fast, tp_fast_find_ritz(fast, &r, &ritz));
        excess = r.alpha[k - 1] * r.beta[k] * fabs(ritz.X[INDEX * k + k - 1]) /
                 (DBL_EPSILON * ritz.s[0] * ritz.s[INDEX]);
        const double ratio = tp_fast_forecast_excess(&r, INDEX, 1e-14) / excess;
        EXPECT(ratio > 0.5 && ratio < 1.5, "step %zu: %g times the excess", k, ratio);
    }
}

enum { ORDER = 80 };

/* The largest error for a system made from its solution, or NaN if the recursion gave up. */
static double levinson_error(const double complex *c) {
    unsigned long long seed = 3;
    const double complex *truth = random_vector(&seed, ORDER);
    double complex b[ORDER] = {0}, x[ORDER];
    for (size_t i = 0; i < ORDER * ORDER; i++)
        b[i / ORDER] += c[i / ORDER + i % ORDER] * truth[i % ORDER];
    bool solved;
    OK(fast, tp_fast_levinson(fast, c, ORDER, 4 * DBL_EPSILON, 1, b, x, &solved));
    double worst = 0;
    for (size_t i = 0; i < ORDER; i++)
        worst = worse(worst, cabs(x[i] - truth[i]));
    EXPECT(!solved || isfinite(worst), "a solution is finite");
    return solved ? worst : NAN;
}

/* The matrix stays well conditioned while the first pivot, its corner, vanishes. */
static void levinson_is_accurate_or_gives_up(void) {
    unsigned long long seed = 5;
    double complex *c = random_vector(&seed, 2 * ORDER);
    for (int power = 0; power <= 20; power++) {
        c[ORDER - 1] = power < 20 ? pow(10, -power) : 0;
        const double error = levinson_error(c);
        EXPECT(power <= 4 ? error < 1e-12 : !(error >= 1e-12), "pivot 1e-%d: %g", power, error);
    }
    EXPECT(isnan(levinson_error(c)), "a zero pivot ends the recursion");
}

static void check_eigen(size_t n, const double complex *A, double size) {
    unsigned long long seed = 1;
    double complex *copy = random_vector(&seed, n * (n + 1)), *z = random_vector(&seed, n);
    double complex *y = random_vector(&seed, n * (n + 1)), *x = random_vector(&seed, n * (n + 1));
    for (size_t i = 0; i < n * n; i++)
        copy[i] = size * A[i];
    OK(fast, tp_fast_eigen(fast, n, copy, z, y, x));
    double complex trace = 0;
    for (size_t k = 0; k < n; k++, x += n, y += n) {
        double residual = 0, lengths = 0;
        for (size_t i = 0; i < n; i++) {
            double complex right = -z[k] / size * x[i], left = -z[k] / size * conj(y[i]);
            for (size_t j = 0; j < n; j++) {
                right += A[j * n + i] * x[j];
                left += conj(y[j]) * A[i * n + j];
            }
            residual = hypot(residual, hypot(cabs(right), cabs(left)));
            lengths = hypot(lengths, hypot(cabs(x[i]), cabs(y[i])));
        }
        NEAR(residual, 0, 16 * (double)n * DBL_EPSILON);
        NEAR(lengths, M_SQRT2, 1e-14);
        trace += A[k * (n + 1)] - z[k] / size;
    }
    NEAR(cabs(trace), 0, 1e-12);
}

/* A cyclic shift stalls the sweeps and extreme sizes stop them, so LAPACK has to take over. */
static void eigenvectors_satisfy_their_equations(void) {
    static const size_t sizes[] = {1, 2, 3, 11, 25, 75, 76};
    unsigned long long seed = 9;
    for (size_t s = 0; s < LENGTH(sizes); s++) {
        const size_t n = sizes[s];
        double complex *A = random_vector(&seed, n * n);
        for (int power = -160; power <= 160; power += 80)
            check_eigen(n, A, pow(10, power));
        for (size_t i = 0; i < n * n; i++)
            A[i] = i % n == (i / n + 1) % n;
        check_eigen(n, A, 1);
        A[(n - 1) * n] = 0; /* one Jordan block */
        check_eigen(n, A, 1);
    }
}

TEST_MAIN(TEST(eigenvectors_satisfy_their_equations), TEST(levinson_is_accurate_or_gives_up),
          TEST(every_instruction_set_correlates), TEST(vandermonde_products_match_the_entries),
          TEST(forecast_follows_the_residual))
