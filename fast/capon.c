/* Peaks of Capon and APES off the grid, by Newton's method in u = ln z. */
#include "core/methods/capon.h"

#include "core/checks.h"
#include "fast/accuracy.h"
#include "fast/covariance.h"
#include "fast/dense.h"
#include "fast/poles.h"

#include <math.h>

/* A real function of u with its derivatives by u, by u twice, and by u and conj u. */
typedef struct {
    double value;
    double complex slope, twist;
    double bend;
} jet;

/* |v|^2 for a vector that is analytic in u; its two derivatives follow it. */
static jet squared_norm(const double complex *v, size_t count) {
    jet f = {0};
    for (size_t i = 0; i < count; i++) {
        f.value += tp_fast_abs2(v[i]);
        f.slope += conj(v[i]) * v[count + i];
        f.twist += conj(v[i]) * v[2 * count + i];
        f.bend += tp_fast_abs2(v[count + i]);
    }
    return f;
}

static jet over(jet f, jet g) {
    jet q = {.value = f.value / g.value};
    q.slope = (f.slope - q.value * g.slope) / g.value;
    q.twist = (f.twist - 2 * q.slope * g.slope - q.value * g.twist) / g.value;
    q.bend = (f.bend - 2 * creal(q.slope * conj(g.slope)) - q.value * g.bend) / g.value;
    return q;
}

typedef struct {
    tp_fast_snapshots snapshots;
    tp_fast_whitening whitening;
    double complex *powers, *s, *X; /* each with two derivatives; X is conjugated */
    double complex amplitude;       /* of the last APES cost, with */
    double amplitude_error, lever;  /* its error, and the samples over which it spreads */
} search;

/* Sets `powers` to n^j exp(u n), and gives the squared norm. */
static jet set_powers(search *p, double complex u, size_t count) {
    const long double turns = cimag(u) / (2 * acosl(-1));
    for (size_t n = 0; n < count; n++) {
        const double t = (double)n;
        p->powers[n] = exp(creal(u) * t) * tp_fast_turn(turns * t);
        p->powers[count + n] = t * p->powers[n];
        p->powers[2 * count + n] = t * t * p->powers[n];
    }
    return squared_norm(p->powers, count);
}

static jet cost_at(search *p, double complex u, bool apes) {
    const size_t M = p->snapshots.M, N = p->snapshots.N;
    const jet length = set_powers(p, u, M);
    for (size_t j = 0; j < 3; j++)
        tp_fast_multiply(CblasConjTrans, CblasNoTrans, M, 1, M, p->whitening.V, M,
                         p->powers + j * M, M, p->s + j * M);
    const jet a = squared_norm(p->s, M);
    if (!apes)
        return over(a, length);
    const jet L = set_powers(p, u, N);
    tp_fast_multiply(CblasConjTrans, CblasNoTrans, M, 3, N, p->whitening.Z, N, p->powers, N, p->X);
    const jet c = squared_norm(p->X, M);
    double complex b; /* conjugated */
    cblas_zdotu_sub(M, p->s, 1, p->X, 1, &b);
    p->amplitude = tp_fast_filter_amplitude(a.value, conj(b), c.value, L.value, 1,
                                            p->whitening.error, &p->amplitude_error);
    p->lever = sqrt(L.bend / L.value) + (double)M;
    const jet share = over(c, L);
    return (jet){1 - share.value, -share.slope, -share.twist, -share.bend};
}

/* The size against which a cost is rounded: that of APES is a difference from 1. */
static double size_of(jet f, bool apes) { return apes ? 1 : f.value; }

/* Where the cost is not convex, its bend is raised until it is. */
static double complex newton_step(jet f) {
    const double twist = cabs(f.twist), bend = f.bend > twist ? f.bend : 2 * twist + fabs(f.bend);
    const double complex slope = f.slope / bend, ratio = f.twist / bend;
    return (conj(ratio) * slope - conj(slope)) / (1 - tp_fast_abs2(ratio));
}

/* Steps to the rounding, from within the reach of Newton's method. Returns the error of u. */
static double polish(search *p, bool apes, double complex *u, jet f) {
    double complex step = newton_step(f);
    for (int i = 0; i < 2; i++) {
        *u += step;
        f = cost_at(p, *u, apes);
        step = newton_step(f);
    }
    const double least = f.bend - cabs(f.twist);
    return 2 * cabs(step) + p->whitening.error * sqrt(size_of(f, apes) * f.bend) / fabs(least);
}

static bool descend(search *p, bool apes, double complex *u, double *error) {
    const double M = (double)p->snapshots.M;
    jet f = cost_at(p, *u, apes);
    for (int i = 0; i < TP_CAPON_STEPS; i++) {
        double complex step = newton_step(f);
        if (f.bend > cabs(f.twist) && M * cabs(step) < TP_CAPON_ARRIVED) {
            *error = polish(p, apes, u, f);
            return true;
        }
        step /= fmax(M * cabs(step), 1);
        jet next = cost_at(p, *u + step, apes);
        /* A rise within the rounding of the cost is none. */
        const double ceiling = f.value + p->whitening.error * size_of(f, apes);
        for (int halvings = 0; !(next.value < ceiling); halvings++) {
            if (halvings == TP_CAPON_HALVINGS)
                return false;
            step /= 2;
            next = cost_at(p, *u + step, apes);
        }
        *u += step;
        f = next;
        if (M * creal(*u) < TP_CAPON_LEFT || M * creal(*u) > TP_CAPON_RIGHT)
            return false;
    }
    return false;
}

static tp_status find_starts(tp_context *ctx, const search *p, tp_capon_start **starts,
                             size_t *count) {
    const size_t M = p->snapshots.M, columns = TP_CAPON_COLUMNS_PER_TAP * M;
    TP_NEW(ctx, double complex, P, (M * M));
    TP_NEW(ctx, double, cost, (TP_CAPON_ROWS * columns));
    cblas_zherk(CblasColMajor, CblasLower, CblasNoTrans, M, M, 1, p->whitening.V, M, 0, P, M);
    const double mean = pow(tp_fast_norm(M * M, p->whitening.V), 2) / (double)M;
    tp_fast_row row;
    TP_TRY(tp_fast_row_plan(ctx, &p->snapshots, 0, 1 / (long double)columns, columns, &row));
    for (size_t i = 0; i < TP_CAPON_ROWS; i++) {
        tp_fast_row_start(&p->snapshots, tp_capon_row(i) / (double)M, 0, &row);
        TP_TRY(tp_fast_row_power(ctx, M, P, &row));
        const double length = cblas_ddot(M, row.steering, 1, row.steering, 1);
        for (size_t k = 0; k < columns; k++)
            cost[i * columns + k] = row.a[k] / (length * mean);
    }
    return tp_capon_starts(ctx, cost, columns, starts, count);
}

static void follow(search *p, tp_capon_start start, bool apes, tp_fast_model *model) {
    const double M = (double)p->snapshots.M;
    const double turns = (double)start.column / (TP_CAPON_COLUMNS_PER_TAP * M);
    double complex u = -tp_capon_row(start.row) / M + 2 * M_PI * I * (turns - rint(turns));
    double error;
    if (!descend(p, false, &u, &error) || (apes && !descend(p, true, &u, &error)))
        return;
    const double complex z = cexp(u);
    for (size_t k = 0; k < model->count; k++)
        if (M * cabs(model->poles[k].z / z - 1) < TP_CAPON_SAME)
            return;
    cost_at(p, u, true);
    error += TP_FAST_ROUNDING;
    model->poles[model->count++] =
        (tp_fast_pole){.z = z,
                       .g = p->amplitude,
                       .z_error = error * cabs(z),
                       .g_error = p->amplitude_error + cabs(p->amplitude) * p->lever * error};
}

tp_status tp_fast_capon(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    static const double complex one = 1;
    const tp_capon_options *options = untyped;
    const size_t M = options->filter_length, N = tp_acquired_points(input->signal) - M + 1;
    tp_fast_samples samples;
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    search p = {.snapshots = {samples.c, &one, 1, 0, M, N, N, options->loading,
                              tp_default_rcond(ctx, input->signal, M, N)}};
    TP_TRY(tp_fast_whiten(ctx, &p.snapshots, 0, &p.whitening));
    TP_SCRATCH(ctx, p.powers, 3 * TP_MAX(M, N));
    TP_SCRATCH(ctx, p.s, 3 * M);
    TP_SCRATCH(ctx, p.X, 3 * M);

    tp_capon_start *starts;
    size_t count;
    tp_fast_model model = {0};
    TP_TRY(find_starts(ctx, &p, &starts, &count));
    TP_SCRATCH(ctx, model.poles, count);
    for (size_t i = 0; i < count && (!options->order || model.count < options->order); i++) {
        TP_TRY(tp_progress(ctx, "peaks", (double)i / (double)count));
        follow(&p, starts[i], options->apes, &model);
    }
    TP_TRY(
        tp_fast_put_lines(ctx, &samples, &model, options->sigma, options->bounds == TP_ON, result));
    /* This also covers peaks that rounding has hidden. */
    return tp_fast_report_error(ctx, result, "the covariance", p.whitening.error);
}
