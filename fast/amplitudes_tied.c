/* A group of lines is one column, the weighted sum of their powers. Known phases make the problem
 * linear over the reals only, so a complex coefficient is two real ones. */
#include "fast/dense.h"
#include "fast/poles.h"

#include <math.h>

typedef struct {
    size_t column;       /* of its group; a complex coefficient also has the next */
    double complex gain; /* log of g over the coefficient */
    double complex peak; /* log of what tp_fast_powers divides by */
} member;

/* Returns the number of columns. Each is scaled so that its largest term is near 1. */
static size_t arrange(const tp_fast_samples *samples, const tp_fast_tie *ties,
                      const tp_fast_model *model, member *members, double *largest) {
    const tp_acquisition *acquisition = samples->signal->acquisition;
    const double delay = tp_acquisition_get(acquisition, TP_BEGIN_TIME_S) /
                         tp_acquisition_get(acquisition, TP_DWELL_S);
    size_t columns = 0;
    for (size_t k = 0; k < model->count; k++) {
        size_t first = 0;
        while (ties[first].group != ties[k].group)
            first++;
        const double complex z = model->poles[k].z;
        member *m = &members[k];
        m->column = first < k ? members[first].column : columns;
        m->gain = clog(ties[k].weight) + delay * clog(z);
        m->peak = tp_fast_abs2(z) > 1 ? (double)(samples->points - 1) * clog(z) : 0;
        const double size = creal(m->gain + m->peak);
        largest[m->column] = first < k ? fmax(largest[m->column], size) : size;
        columns += first < k ? 0 : ties[k].real ? 1 : 2;
    }
    for (size_t k = 0; k < model->count; k++)
        members[k].gain -= largest[members[k].column];
    return columns;
}

tp_status tp_fast_fit_tied_amplitudes(tp_context *ctx, const tp_fast_samples *samples,
                                      const tp_fast_tie *ties, tp_fast_model *model) {
    TP_SCOPE(ctx);
    const size_t N = samples->points, K = model->count;
    for (size_t k = 0; k < K; k++)
        if (model->poles[k].z == 0)
            return TP_FAIL(ctx, TP_SINGULAR, "a pole lies at z = 0, which is no line");
    TP_NEW(ctx, member, members, K);
    TP_NEW(ctx, double, largest, 2 * K);
    const size_t columns = arrange(samples, ties, model, members, largest);
    TP_NEW(ctx, double complex, A, (N * (columns + 1)));
    TP_NEW(ctx, double complex, powers, N);
    TP_NEW(ctx, double, x, 2 * N);
    for (size_t k = 0; k < K; k++) {
        const double complex factor = cexp(members[k].gain + members[k].peak);
        double complex *column = A + members[k].column * N;
        tp_fast_powers(model->poles[k].z, N, powers);
        cblas_zaxpy(N, &factor, powers, 1, column, 1);
        if (!ties[k].real)
            cblas_zaxpy(N, &(double complex){I * factor}, powers, 1, column + N, 1);
    }
    memcpy(x, samples->c, 2 * N * sizeof *x);
    const lapack_int info =
        LAPACKE_dgels(LAPACK_COL_MAJOR, 'N', 2 * N, columns, 1, (double *)A, 2 * N, x, 2 * N);
    if (info > 0)
        return TP_FAIL(ctx, TP_SINGULAR, "two poles coincide, so their amplitudes are undefined");
    TP_TRY(tp_fast_lapack(ctx, "dgels", info));
    for (size_t k = 0; k < K; k++) {
        const double *own = x + members[k].column;
        model->poles[k].g = (own[0] + I * (ties[k].real ? 0 : own[1])) * cexp(members[k].gain);
    }
    model->residual_norm = cblas_dnrm2(2 * N - columns, x + columns, 1);
    model->freedom = N > 2 * K ? N - 2 * K : 0;
    return TP_OK;
}
