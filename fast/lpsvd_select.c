/* Which roots of the prediction polynomial are lines. Each rule is a score and a cut. */
#include "fast/lpsvd.h"
#include "fast/polynomial.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double score, error;
    tp_fast_pole root;
} candidate;

static int best_first(const void *left, const void *right) {
    const double a = ((const candidate *)left)->score, b = ((const candidate *)right)->score;
    return (a < b) - (a > b);
}

/* The squared cosine of the angle between a pole's powers and the dominant left subspace. The
 * powers of 1/conj(z) are those of conj(z) in reverse, but for a factor. */
static tp_status score_by_subspace(tp_context *ctx, const tp_fast_subspace *subspace, bool backward,
                                   size_t L, candidate *candidates) {
    const size_t n = subspace->rows;
    TP_NEW(ctx, double complex, z, L);
    TP_NEW(ctx, double complex, a, n);
    TP_NEW(ctx, tp_fast_value, p, L);
    for (size_t i = 0; i < L; i++) {
        z[i] = candidates[i].root.z;
        candidates[i].score = 0;
    }
    for (size_t m = 0; m < subspace->rank; m++) {
        const double complex *u = subspace->u + m * n;
        TP_TRY(tp_progress(ctx, "choosing roots", (double)m / (double)subspace->rank));
        for (size_t j = 0; j < n; j++)
            a[j] = backward ? u[n - 1 - j] : conj(u[j]);
        TP_TRY(tp_fast_evaluate(ctx, a, n - 1, z, L, p));
        for (size_t i = 0; i < L; i++)
            candidates[i].score += tp_fast_abs2(p[i].value);
    }
    for (size_t i = 0; i < L; i++) {
        const double decay = -2 * fabs(log(cabs(z[i])));
        const double norm2 = decay == 0 ? (double)n : expm1((double)n * decay) / expm1(decay);
        candidates[i].score /= norm2;
        candidates[i].error = 2 * (norm2 * (candidates[i].error + TP_FAST_ROUNDING) +
                                   tp_fast_lp_leaning(subspace, subspace->rank - 1));
    }
    return TP_OK;
}

static tp_status check_largest(tp_context *ctx, const tp_fast_predictor *predictor, bool backward,
                               candidate *candidates, tp_result *result) {
    double worst_kept = 1, best_rejected = 0;
    TP_TRY(score_by_subspace(ctx, &predictor->subspace, backward, predictor->degree, candidates));
    for (size_t i = 0; i < predictor->degree; i++)
        if (i < predictor->subspace.rank)
            worst_kept = fmin(worst_kept, candidates[i].score);
        else
            best_rejected = fmax(best_rejected, candidates[i].score);
    return tp_lp_check_largest(ctx, worst_kept, best_rejected, result);
}

tp_status tp_fast_select_roots(tp_context *ctx, const tp_fast_predictor *predictor,
                               const tp_lpsvd_options *options, tp_fast_pole *roots, size_t *count,
                               tp_result *result) {
    TP_SCOPE(ctx);
    const size_t L = predictor->degree;
    TP_NEW(ctx, candidate, candidates, L);
    for (size_t i = 0; i < L; i++)
        candidates[i] = (candidate){cabs(roots[i].z), roots[i].z_error, roots[i]};
    if (options->root_selection == TP_SELECTION_SUBSPACE)
        TP_TRY(score_by_subspace(ctx, &predictor->subspace, options->direction == TP_BACKWARD, L,
                                 candidates));
    qsort(candidates, L, sizeof *candidates, best_first);

    const bool by_circle = options->root_selection == TP_SELECTION_CIRCLE;
    const double circle = exp(-ldexp(1, TP_CIRCLE_EXPONENT));
    double lowest_kept = INFINITY, highest_rejected = -INFINITY;
    *count = 0;
    for (size_t i = 0; i < L; i++) {
        const candidate *c = candidates + i;
        const bool kept = by_circle ? c->score >= circle : i < predictor->subspace.rank;
        roots[i] = c->root;
        *count += kept;
        if (kept)
            lowest_kept = fmin(lowest_kept, c->score - c->error);
        else
            highest_rejected = fmax(highest_rejected, c->score + c->error);
    }
    const bool doubtful = by_circle ? lowest_kept < circle || highest_rejected >= circle
                                    : *count < L && lowest_kept <= highest_rejected;
    if (options->root_selection == TP_SELECTION_LARGEST && *count < L)
        TP_TRY(
            check_largest(ctx, predictor, options->direction == TP_BACKWARD, candidates, result));
    return doubtful ? tp_fast_report_error(ctx, result, "the choice of roots", 1) : TP_OK;
}
