/* The residual of a tied fit, and its first and second derivatives. */
#include "fast/dense.h"
#include "fast/tied.h"

#include <math.h>

enum { BLOCK = 32, MOST_JACOBIAN_ENTRIES = 1 << 23 };

/* Below this, a line is taken as 0, which keeps products clear of slow subnormal numbers. */
static const double LEAST_EXPONENT = -150;

/* Without the checks for infinities that the operator makes. */
static inline double complex times(double complex a, double complex b) {
    return __builtin_complex(creal(a) * creal(b) - cimag(a) * cimag(b),
                             creal(a) * cimag(b) + cimag(a) * creal(b));
}

static double complex exp_or_zero(double complex z) {
    return creal(z) < LEAST_EXPONENT ? 0 : cexp(z);
}

/* The exponential part is a product of two exact values, so errors do not build up along n. */
static void set_shape(const tp_fast_tied *m, const double *p, const double complex *basis,
                      double complex *e) {
    const double gauss = p[TP_DAMPING] * p[TP_PRIOR_G];
    const double complex rate =
        -p[TP_DAMPING] * (1 - p[TP_PRIOR_G]) + 2 * M_PI * I * p[TP_FREQUENCY];
    double complex within[BLOCK];
    for (size_t j = 0; j < BLOCK; j++)
        within[j] = exp_or_zero(rate * ((double)j * m->dt));
    for (size_t first = 0; first < m->N; first += BLOCK) {
        const double complex anchor = exp_or_zero(rate * m->t[first] + I * p[TP_PHASE]);
        for (size_t j = 0; j < TP_MIN(BLOCK, m->N - first); j++)
            e[first + j] = times(anchor, within[j]);
    }
    for (size_t n = 0; gauss != 0 && n < m->N; n++) {
        const double exponent = -gauss * m->t[n] * m->t[n];
        e[n] *= exponent < LEAST_EXPONENT ? 0 : exp(exponent);
    }
    for (size_t n = 0; basis && n < m->N; n++)
        e[n] = times(e[n], basis[n]);
}

void tp_fast_tied_evaluate(tp_fast_tied *m, const double *x, size_t signal) {
    double *p = m->parameters + signal * m->K * TP_PRIOR_PARAMETERS;
    for (size_t i = 0; i < m->K * TP_PRIOR_PARAMETERS; i++) {
        const size_t j = tp_tied_variable(m->tied, signal, i);
        p[i] = m->offset[i] + (j == TP_NO_SLOT ? 0 : m->slope[i] * x[j]) +
               (i % TP_PRIOR_PARAMETERS == TP_FREQUENCY ? m->table_shift : 0);
    }
    for (size_t k = 0; k < m->K; k++)
        set_shape(m, p + k * TP_PRIOR_PARAMETERS, m->basis ? m->basis + k * m->N : NULL,
                  m->shapes + (signal * m->K + k) * m->N);
}

void tp_fast_tied_add_model(const tp_fast_tied *m, size_t signal, double complex *sum) {
    const size_t first = signal * m->K;
    cblas_dgemv(CblasColMajor, CblasNoTrans, 2 * m->N, m->K, 1,
                (const double *)(m->shapes + first * m->N), 2 * m->N,
                m->parameters + first * TP_PRIOR_PARAMETERS + TP_AMPLITUDE, TP_PRIOR_PARAMETERS, 1,
                (double *)sum, 1);
}

static tp_status residual(tp_context *ctx, void *model, const double *x, double *r) {
    tp_fast_tied *m = model;
    TP_NEW(ctx, double complex, sum, m->N);
    for (size_t s = 0; s < m->S; s++) {
        double complex *own = (double complex *)r + s * m->M;
        memset(sum, 0, m->N * sizeof *sum);
        tp_fast_tied_evaluate(m, x, s);
        tp_fast_tied_add_model(m, s, sum);
        tp_fast_tied_filter(m, 1, sum);
        for (size_t n = 0; n < m->M; n++)
            own[n] = sum[n] - m->target[s * m->M + n];
        tp_fast_tied_weigh(m, 1, own);
    }
    return TP_OK;
}

/* (c[0] + c[1] t + c[2] t^2), times i if `turned`. */
typedef struct {
    double c[3];
    bool turned;
} factor;

/* The derivative of a line's exponent by a parameter, and 1 for the amplitude. */
static factor factor_of(const double *p, size_t parameter) {
    const double d = p[TP_DAMPING], g = p[TP_PRIOR_G];
    const factor factors[] = {[TP_FREQUENCY] = {{0, 2 * M_PI, 0}, true},
                              [TP_DAMPING] = {{0, g - 1, -g}, false},
                              [TP_AMPLITUDE] = {{1, 0, 0}, false},
                              [TP_PHASE] = {{1, 0, 0}, true},
                              [TP_PRIOR_G] = {{0, d, -d}, false}};
    return factors[parameter];
}

static void add_derivative(const tp_fast_tied *m, factor f, double size,
                           const double complex *restrict e, double complex *restrict column) {
    const double c0 = size * f.c[0], c1 = size * f.c[1], c2 = size * f.c[2], *t = m->t;
    if (f.turned)
        for (size_t n = 0; n < m->N; n++)
            column[n] += (c0 + c1 * t[n]) * __builtin_complex(-cimag(e[n]), creal(e[n]));
    else
        for (size_t n = 0; n < m->N; n++)
            column[n] += (c0 + (c1 + c2 * t[n]) * t[n]) * e[n];
}

void tp_fast_tied_columns(const tp_fast_tied *m, size_t signal, double complex *J) {
    for (size_t i = 0; i < m->K * TP_PRIOR_PARAMETERS; i++) {
        const size_t line = signal * m->K + i / TP_PRIOR_PARAMETERS, slot = m->tied->slot_of[i];
        const size_t parameter = i % TP_PRIOR_PARAMETERS;
        const double *p = m->parameters + line * TP_PRIOR_PARAMETERS;
        if (slot != TP_NO_SLOT)
            add_derivative(m, factor_of(p, parameter),
                           m->slope[i] * (parameter == TP_AMPLITUDE ? 1 : p[TP_AMPLITUDE]),
                           m->shapes + line * m->N, J + slot * m->N);
    }
    tp_fast_tied_filter(m, m->tied->slot_count, J);
    tp_fast_tied_weigh(m, m->tied->slot_count, J);
}

static void add_upper(double *A, size_t order, size_t i, size_t j, double value) {
    A[TP_MAX(i, j) * order + TP_MIN(i, j)] += value;
}

tp_status tp_fast_tied_add_gram(tp_context *ctx, const tp_fast_tied *m, size_t signal, size_t rows,
                                const double complex *J, double *A) {
    TP_SCOPE(ctx);
    const size_t L = m->tied->slot_count, *variable = m->tied->variable_of + signal * L;
    TP_NEW(ctx, double, block, (L * L));
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, L, 2 * rows, 1, (const double *)J, 2 * rows,
                0, block, L);
    for (size_t j = 0; j < L; j++)
        for (size_t i = 0; i <= j; i++)
            add_upper(A, m->P, variable[i], variable[j], block[j * L + i]);
    return TP_OK;
}

static tp_status normal(tp_context *ctx, void *model, const double *x, const double *r, double *JtJ,
                        double *Jtr) {
    (void)x;
    const tp_fast_tied *m = model;
    const size_t L = m->tied->slot_count;
    for (size_t s = 0; s < m->S; s++) {
        TP_SCOPE(ctx);
        TP_NEW(ctx, double complex, J, (m->N * L));
        tp_fast_tied_columns(m, s, J);
        TP_TRY(tp_fast_tied_add_gram(ctx, m, s, m->M, J, JtJ));
        for (size_t j = 0; j < L; j++)
            Jtr[m->tied->variable_of[s * L + j]] +=
                cblas_ddot(2 * m->M, (const double *)(J + j * m->M), 1, r + 2 * s * m->M, 1);
    }
    return TP_OK;
}

static tp_status jacobian(tp_context *ctx, void *model, const double *x, double *whole) {
    (void)x;
    const tp_fast_tied *m = model;
    const size_t L = m->tied->slot_count;
    for (size_t s = 0; s < m->S; s++) {
        TP_SCOPE(ctx);
        TP_NEW(ctx, double complex, J, (m->N * L));
        tp_fast_tied_columns(m, s, J);
        for (size_t j = 0; j < L; j++)
            memcpy(whole + 2 * m->M * (m->tied->variable_of[s * L + j] * m->S + s), J + j * m->M,
                   m->M * sizeof *J);
    }
    return TP_OK;
}

/* Re u^H times the second derivative of a line by parameters i <= j, from the moments u^H t^m e. */
static double second_derivative(const double *p, size_t i, size_t j,
                                const double complex *moments) {
    if (i == TP_AMPLITUDE && j == TP_AMPLITUDE)
        return 0;
    const factor a = factor_of(p, i), b = factor_of(p, j);
    double complex sum = i == TP_DAMPING && j == TP_PRIOR_G ? moments[1] - moments[2] : 0;
    for (size_t k = 0; k < 3; k++)
        for (size_t l = 0; l < 3; l++)
            sum += a.c[k] * b.c[l] * moments[k + l];
    const double turned[] = {creal(sum), -cimag(sum), -creal(sum)};
    return turned[a.turned + b.turned] *
           (i == TP_AMPLITUDE || j == TP_AMPLITUDE ? 1 : p[TP_AMPLITUDE]);
}

static void add_line_curvature(const tp_fast_tied *m, size_t signal, size_t k,
                               const double complex *u, double *C) {
    const size_t line = signal * m->K + k, first = k * TP_PRIOR_PARAMETERS;
    const double complex *e = m->shapes + line * m->N;
    double complex moments[5] = {0};
    for (size_t n = 0; n < m->N; n++) {
        const double t = m->t[n], square = t * t;
        const double complex term = times(conj(u[n]), e[n]), late = term * square;
        moments[0] += term;
        moments[1] += term * t;
        moments[2] += late;
        moments[3] += late * t;
        moments[4] += late * square;
    }
    for (size_t j = 0; j < TP_PRIOR_PARAMETERS; j++)
        for (size_t i = 0; i <= j; i++) {
            const size_t a = tp_tied_variable(m->tied, signal, first + i);
            const size_t b = tp_tied_variable(m->tied, signal, first + j);
            if (a != TP_NO_SLOT && b != TP_NO_SLOT)
                add_upper(C, m->P, a, b,
                          m->slope[first + i] * m->slope[first + j] *
                              second_derivative(m->parameters + line * TP_PRIOR_PARAMETERS, i, j,
                                                moments));
        }
}

static tp_status curvature(tp_context *ctx, void *model, const double *x, const double *r,
                           double *C) {
    (void)x;
    const tp_fast_tied *m = model;
    for (size_t s = 0; s < m->S; s++) {
        TP_SCOPE(ctx);
        double complex *u;
        TP_TRY(tp_fast_tied_adjoint(ctx, m, (const double complex *)r + s * m->M, &u));
        for (size_t k = 0; k < m->K; k++)
            add_line_curvature(m, s, k, u, C);
    }
    return TP_OK;
}

tp_fast_least_squares tp_fast_tied_problem(tp_fast_tied *m) {
    const size_t residuals = 2 * m->M * m->S;
    return (tp_fast_least_squares){.parameters = m->P,
                                   .residuals = residuals,
                                   .lower = m->lower,
                                   .upper = m->upper,
                                   .data_norm = m->data_norm,
                                   .model = m,
                                   .residual = residual,
                                   .jacobian =
                                       residuals * m->P <= MOST_JACOBIAN_ENTRIES ? jacobian : NULL,
                                   .normal = normal,
                                   .curvature = curvature};
}
