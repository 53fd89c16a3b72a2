/* The envelopes are summed as their inverse transforms, which need no division:
 * g z/(z - z_k) on N bins is the DFT of g z_k^n/(1 - z_k^N).
 *
 * The error is estimated by a shadow: the same passes on samples disturbed at the level of
 * rounding. It starts from the roots just found, and so costs a fraction of the work. */
#include "core/methods/averaging.h"

#include "fast/branch.h"
#include "fast/dense.h"
#include "fast/hankel.h"
#include "fast/modulate.h"
#include "fast/pade_nested.h"
#include "fast/polynomial.h"
#include "fast/series.h"
#include "fast/spectrum.h"

#include <math.h>

enum { REAL, SHADOW, RUNS };

/* A start from known roots is given up after this many sweeps. */
enum { WARM_SWEEPS = 40 };

/* One shadow is a single draw of the error, and may come out small. */
static const double SHADOW_MARGIN = 10;

/* Exact singularity is looked into only below this ratio of pivots. */
static const double SUSPICIOUS_PIVOT = 1e-9;

/* Below this one, rounding places some of the poles. They have next to no amplitude. */
static const double NEGLIGIBLE_PIVOT = 1e-13;

typedef struct {
    double complex *z;
    size_t count;
} root_set;

/* Starts from the roots that are there, if they are as many or one fewer. The sum of the roots then
 * places the new one. */
static tp_status update_poles(tp_context *ctx, const tp_fast_rational *f, root_set *roots) {
    const size_t K = f->degree;
    if (f->D[K] != 0 && roots->count > 0 && roots->count + 1 >= K) {
        double complex rest = -f->D[K - 1] / f->D[K];
        for (size_t k = 0; k + 1 < K; k++)
            rest -= roots->z[k];
        if (roots->count < K)
            roots->z[roots->count++] = rest * (1 + 0.01 * I);
        const tp_status status = tp_fast_aberth_from(ctx, f->D, K, WARM_SWEEPS, roots->z);
        if (status != TP_NOT_CONVERGED)
            return status;
    }
    double complex *z;
    TP_TRY(tp_fast_rational_poles(ctx, f, &z, &roots->count));
    memcpy(roots->z, z, roots->count * sizeof *z);
    return TP_OK;
}

/* For the shadow. Where every root moves very little, one Newton step takes it there. */
static tp_status nudge_poles(tp_context *ctx, const tp_fast_rational *f, root_set *roots) {
    const double little2 = 1e-20;
    TP_NEW(ctx, tp_fast_value, D, roots->count);
    TP_TRY(tp_fast_evaluate(ctx, f->D, f->degree, roots->z, roots->count, D));
    bool near = roots->count == f->degree;
    for (size_t k = 0; near && k < roots->count; k++)
        near = tp_fast_abs2(D[k].value) < little2 * tp_fast_abs2(D[k].slope);
    if (!near)
        return update_poles(ctx, f, roots);
    for (size_t k = 0; k < roots->count; k++)
        roots->z[k] -= D[k].value / D[k].slope;
    return TP_OK;
}

/* Adds the signal of one order's kept poles to `out`. A growing pole runs back from the end. */
static tp_status add_order(tp_context *ctx, const tp_averaging_plan *plan,
                           const tp_fast_rational *f, const root_set *roots, double complex *out,
                           size_t *kept) {
    const size_t N = plan->signal->points;
    TP_NEW(ctx, double complex, z, roots->count);
    *kept = 0;
    for (const double complex *root = roots->z; root < roots->z + roots->count; root++)
        if ((!plan->finite || tp_fast_is_damped(*root)) &&
            tp_fast_region_depth(&plan->region, tp_fast_argument(*root) / (2 * M_PI)) > 0)
            z[(*kept)++] = *root;
    TP_NEW(ctx, tp_fast_pole, poles, *kept);
    TP_TRY(tp_fast_rational_terms(ctx, f, z, *kept, poles));
    tp_fast_series onward, backward;
    TP_TRY(tp_fast_series_init(ctx, *kept, &onward));
    TP_TRY(tp_fast_series_init(ctx, *kept, &backward));
    for (size_t k = 0; k < *kept; k++) {
        const bool growing = tp_fast_abs2(z[k]) > 1;
        const double complex ratio = growing ? 1 / z[k] : z[k];
        const double complex g =
            plan->finite ? poles[k].g : poles[k].g / (1 - cpow(ratio, (double)N));
        tp_fast_series_append(growing ? &backward : &onward, growing ? -g * ratio : g, ratio);
    }
    tp_fast_series_add(onward, N, 1, out);
    tp_fast_series_add(backward, N, -1, out + N - 1);
    return TP_OK;
}

static tp_status solve_order(tp_context *ctx, tp_fast_nested *systems,
                             const tp_pade_options *system, bool exact, tp_fast_rational *f,
                             bool *doubtful) {
    const size_t K = system->order;
    size_t rank = K;
    TP_NEW(ctx, double complex, x, K);
    const double pivot = tp_fast_nested_solve(systems, K, x);
    *doubtful |= pivot < NEGLIGIBLE_PIVOT;
    if (exact && pivot < SUSPICIOUS_PIVOT)
        TP_TRY(tp_fast_hankel_rank(ctx, systems->c + 1, K, K, &rank));
    if (rank < K)
        return tp_averaging_singular(ctx, K, rank);
    if (tp_first_nonfinite((const double *)x, 2 * K) < 2 * K)
        return TP_FAIL(
            ctx, TP_SINGULAR,
            "the Pade system of order %zu is singular in double precision: use --branch ref", K);
    return tp_fast_pade_rational(ctx, systems->c, system, x, f);
}

typedef struct {
    tp_averaging_plan plan;
    double complex *c[RUNS]; /* the signal that the next pass takes */
    double complex *each;    /* the real run's signal of every order */
    tp_fast_nested systems[RUNS];
    root_set roots;
    bool doubtful; /* the counts of kept poles depend on rounding */
} averager;

static tp_status run_order(tp_context *ctx, averager *a, size_t pass, size_t i,
                           double complex *shadow) {
    TP_SCOPE(ctx);
    const tp_averaging_plan *plan = &a->plan;
    const tp_pade_options system = tp_averaging_system(plan, i);
    double complex *const out[RUNS] = {a->each + i * plan->signal->points, shadow};
    size_t kept[RUNS];
    for (size_t run = 0; run < RUNS; run++) {
        tp_fast_rational f;
        TP_TRY(solve_order(ctx, &a->systems[run], &system, pass == 0 && run == REAL, &f,
                           &a->doubtful));
        TP_TRY((run == REAL ? update_poles : nudge_poles)(ctx, &f, &a->roots));
        TP_TRY(add_order(ctx, plan, &f, &a->roots, out[run], &kept[run]));
    }
    a->doubtful |= kept[REAL] != kept[SHADOW];
    plan->kept[pass * plan->orders.count + i] = (double)kept[REAL];
    return TP_OK;
}

static tp_status run_pass(tp_context *ctx, averager *a, size_t pass) {
    TP_SCOPE(ctx);
    const tp_orders *orders = &a->plan.orders;
    const size_t N = a->plan.signal->points, count = orders->count;
    TP_NEW(ctx, double complex, shadow, N);
    a->roots.count = 0;
    memset(a->each, 0, count * N * sizeof *a->each);
    const double largest = cabs(a->c[SHADOW][cblas_izamax(N, a->c[SHADOW], 1)]);
    tp_fast_add_probe(pass, TP_FAST_ROUNDING * largest, N, a->c[SHADOW]);
    for (size_t run = 0; run < RUNS; run++)
        TP_TRY(tp_fast_nested_init(ctx, a->c[run], orders->first, orders->last, &a->systems[run]));
    for (size_t i = 0; i < count; i++) {
        TP_TRY(tp_progress(ctx, "averaging",
                           (double)(pass * count + i) / (double)(a->plan.passes * count)));
        TP_TRY(run_order(ctx, a, pass, i, shadow));
    }
    for (size_t n = 0; n < N; n++) {
        double complex sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += a->each[i * N + n];
        a->c[REAL][n] = sum / (double)count;
        a->c[SHADOW][n] = shadow[n] / (double)count;
    }
    if (tp_first_nonfinite((const double *)a->c[REAL], 2 * N) < 2 * N)
        return TP_FAIL(ctx, TP_SINGULAR,
                       "pass %zu has a pole on a frequency of the spectrum, which is then infinite",
                       pass + 1);
    return tp_averaging_check_pass(ctx, &a->plan, pass);
}

/* Adds to `sum` the squared distance, inside the region, of the signal's DFT from `spectrum`. */
static tp_status add_distance2(tp_context *ctx, const double complex *c,
                               const double complex *spectrum, const bool *inside, size_t N,
                               double *sum) {
    TP_SCOPE(ctx);
    double complex *dft;
    TP_TRY(tp_fast_on_grid(ctx, c, N, N, FFTW_FORWARD, &dft));
    for (size_t m = 0; m < N; m++)
        *sum += inside[m] ? tp_fast_abs2(dft[m] - spectrum[m]) : 0;
    return TP_OK;
}

/* Runs a pass, and measures how far its spectrum is from the last and from those of its orders. */
static tp_status measure_pass(tp_context *ctx, averager *a, size_t pass, const bool *inside,
                              double *change, double *spread) {
    TP_SCOPE(ctx);
    const size_t N = a->plan.signal->points, count = a->plan.orders.count;
    TP_NEW(ctx, double complex, before, N);
    memcpy(before, a->c[REAL], N * sizeof *before);
    TP_TRY(run_pass(ctx, a, pass));
    double complex *mean;
    double size2 = 0;
    TP_TRY(tp_fast_on_grid(ctx, a->c[REAL], N, N, FFTW_FORWARD, &mean));
    for (size_t m = 0; m < N; m++)
        size2 += inside[m] ? tp_fast_abs2(mean[m]) : 0;
    TP_TRY(add_distance2(ctx, before, mean, inside, N, change));
    for (size_t i = 0; i < count; i++)
        TP_TRY(add_distance2(ctx, a->each + i * N, mean, inside, N, spread));
    *change = sqrt(*change / size2);
    *spread = sqrt(*spread / (double)count / size2);
    return TP_OK;
}

static tp_status put_average(tp_context *ctx, const averager *a, const tp_fast_samples *samples,
                             tp_result *result) {
    const size_t N = samples->points;
    double complex *spectrum[RUNS];
    for (size_t run = 0; run < RUNS; run++)
        TP_TRY(tp_fast_on_grid(ctx, a->c[run], N, N, FFTW_FORWARD, &spectrum[run]));
    TP_TRY(tp_fast_put_grid(ctx, samples, N, result));
    TP_TRY(
        tp_fast_put_spectrum(ctx, "spectrum.averaged", spectrum[REAL], N, samples->scale, result));
    TP_TRY(tp_fast_put_samples(ctx, a->c[REAL], N, samples->scale, result));
    const double error = fmax(tp_fast_deviation(spectrum[REAL], spectrum[SHADOW], N),
                              tp_fast_deviation(a->c[REAL], a->c[SHADOW], N));
    return tp_fast_report_error(ctx, result, "the average", SHADOW_MARGIN * error);
}

tp_status tp_fast_averaging(tp_context *ctx, const tp_input *input, const void *options,
                            tp_result *result) {
    averager a = {0};
    tp_fast_samples samples;
    bool *inside;
    TP_TRY(tp_averaging_plan_init(ctx, input->signal, options, &a.plan));
    TP_TRY(tp_fast_load(ctx, a.plan.signal, &samples));
    const size_t N = samples.points, passes = a.plan.passes;
    TP_TRY(tp_fast_region_bins(ctx, &a.plan.region, N, &inside));
    TP_SCRATCH(ctx, a.each, a.plan.orders.count * N);
    TP_SCRATCH(ctx, a.roots.z, a.plan.orders.last);
    for (size_t run = 0; run < RUNS; run++) {
        TP_SCRATCH(ctx, a.c[run], N);
        memcpy(a.c[run], samples.c, N * sizeof *samples.c);
    }
    TP_NEW(ctx, double, change, passes);
    TP_NEW(ctx, double, spread, passes);
    for (size_t pass = 0; pass < passes; pass++)
        TP_TRY(measure_pass(ctx, &a, pass, inside, &change[pass], &spread[pass]));
    TP_TRY(tp_averaging_put_counts(ctx, &a.plan, result));
    TP_TRY(tp_result_put(ctx, result, "passes.change", TP_REAL, TP_VECTOR(passes), change));
    TP_TRY(tp_result_put(ctx, result, "passes.spread", TP_REAL, TP_VECTOR(passes), spread));
    TP_TRY(tp_averaging_note_drift(ctx, &a.plan, result));
    if (a.doubtful)
        TP_TRY(tp_result_warn(
            ctx, result,
            "rounding places some of the poles, and so decides the counts in poles_kept"));
    return put_average(ctx, &a, &samples, result);
}
