/* The global maximum of the Rice likelihood, by branch and bound on its profile in
 * beta = r sqrt(m2)/sigma2. The slope of the profile has the sign of a difference of two convex
 * functions, whose derivatives at the ends of an interval bound it inside
 * (docs/methods/likelihood.md). */
#include "fast/rice_law.h"

#include <math.h>

static const double SPLIT = 2; /* the beta at which the two forms meet */
enum { DEEPEST = 40, MOST_POINTS = 4000, MOST_NEWTON_STEPS = 100 };

typedef struct {
    double v;                       /* beta^2 in the low form, beta in the high */
    double value, size;             /* plus - minus, and the size of what cancelled in it */
    double plus_slope, minus_slope; /* by v */
} point;

typedef struct {
    tp_context *ctx;
    const tp_fast_magnitudes *m;
    bool low;
    size_t points;
    tp_fast_rice_fit best;
    double height, runner_up; /* mean log-likelihoods */
} search;

static point evaluate(search *s, double v) {
    const double m2 = s->m->m2, unit = sqrt(m2), beta = s->low ? sqrt(v) : v;
    const double root = hypot(1, beta), w = 1 + root;
    const tp_fast_rice_means a = tp_fast_rice_means_at(s->m, beta / unit);
    s->points++;
    if (s->low) {
        const double plus = 1 / (2 * w * w);
        return (point){v, plus - a.cubic / (m2 * m2), plus, -plus / (root * w),
                       a.cubic_slope / (m2 * m2 * m2)};
    }
    /* 1 - beta/w, less the two parts of 1 - <z R>/unit. */
    const double plus = (1 + 1 / (root + beta)) / w;
    const double minus = (a.deficit + s->m->variance / (unit + s->m->m1)) / unit;
    return (point){v, plus - minus, plus, -1 / (root * w), -a.slope / m2};
}

static void consider(search *s, double beta, double error) {
    const double w = 1 + hypot(1, beta), r = sqrt(s->m->m2) * beta / w, sigma2 = s->m->m2 / w;
    long double sum = 0;
    for (size_t i = 0; i < s->m->count; i++)
        sum += tp_fast_rice_log_kernel(s->m->z[i], r, sigma2);
    const double height = (double)(sum / s->m->count);
    s->runner_up = fmax(s->runner_up, fmin(height, s->height));
    if (height > s->height) {
        s->height = height;
        s->best = (tp_fast_rice_fit){r, sigma2, error};
    }
}

/* Newton's method, kept between a positive and a negative value. */
static void refine(search *s, point a, point b) {
    point p = a.v > 0 && a.value < -b.value ? a : b;
    double error = INFINITY;
    for (int i = 0; i < MOST_NEWTON_STEPS; i++) {
        const double slope = p.plus_slope - p.minus_slope, next = p.v - p.value / slope;
        error = (TP_FAST_ROUNDING * p.size + fabs(p.value)) / fabs(slope * p.v);
        if (fabs(p.value) <= TP_FAST_ROUNDING * p.size || b.v - a.v <= DBL_EPSILON * b.v)
            break;
        p = evaluate(s, next > a.v && next < b.v ? next : (a.v + b.v) / 2);
        *(p.value > 0 ? &a : &b) = p;
    }
    consider(s, s->low ? sqrt(p.v) : p.v, error);
}

static tp_status explore(search *s, point a, point b, int depth) {
    const double quarter = (b.v - a.v) / 4;
    if (fmin(a.value, b.value) > quarter * (b.plus_slope - a.plus_slope) ||
        fmax(a.value, b.value) < -quarter * (b.minus_slope - a.minus_slope))
        return TP_OK;
    if (b.plus_slope < a.minus_slope || a.plus_slope > b.minus_slope || depth == DEEPEST) {
        if (a.value > 0 && b.value <= 0)
            refine(s, a, b);
        return TP_OK;
    }
    if (s->points > MOST_POINTS)
        return TP_FAIL(s->ctx, TP_NOT_CONVERGED,
                       "the Rice likelihood is too flat for double precision: use --branch ref");
    TP_TRY(tp_progress(s->ctx, "searching the likelihood", (double)s->points / MOST_POINTS));
    const point middle = evaluate(s, s->low ? (a.v + b.v) / 2 : sqrt(a.v * b.v));
    TP_TRY(explore(s, a, middle, depth + 1));
    return explore(s, middle, b, depth + 1);
}

tp_status tp_fast_rice_search(tp_context *ctx, const tp_fast_magnitudes *m, tp_fast_rice_fit *fit) {
    search s = {ctx, m, .low = true, .height = -INFINITY, .runner_up = -INFINITY};
    const point origin = evaluate(&s, 0), split = evaluate(&s, SPLIT * SPLIT);
    if (origin.value <= 0)
        consider(&s, 0, -origin.value > 4 * TP_FAST_ROUNDING * origin.size ? 0 : INFINITY);
    TP_TRY(explore(&s, origin, split, 0));

    /* The slope is negative from 2 m1 sqrt(m2)/variance on. */
    s.low = false;
    point first = evaluate(&s, SPLIT);
    first.value = split.value * SPLIT * SPLIT * SPLIT; /* so that both forms see one sign there */
    const double end = SPLIT + 2 * m->m1 * sqrt(m->m2) / m->variance;
    TP_TRY(explore(&s, first, evaluate(&s, end), 0));
    if (s.height == -INFINITY)
        return TP_FAIL(ctx, TP_NOT_CONVERGED, "no maximum was found: use --branch ref");
    *fit = s.best;
    if (s.height - s.runner_up < 16 * TP_FAST_ROUNDING * fmax(1, fabs(s.height)))
        fit->error = INFINITY;
    return TP_OK;
}
