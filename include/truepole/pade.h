/* The fast Pade transform, with detection of Froissart doublets. */
#ifndef TRUEPOLE_PADE_H
#define TRUEPOLE_PADE_H

#include <truepole/options.h>
#include <truepole/result.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

typedef enum { TP_PADE_PLUS, TP_PADE_MINUS } tp_pade_variant;

typedef enum {
    TP_SOLVER_AUTO, /* square when the points just suffice, otherwise least squares */
    TP_SOLVER_SQUARE,
    TP_SOLVER_LEAST_SQUARES,
    TP_SOLVER_MINIMUM_NORM
} tp_solver;

typedef struct {
    size_t size;
    size_t order; /* default N/4, at most 512; for the square solver, all that the points allow */
    tp_pade_variant variant;
    tp_solver solver;
    size_t rank;         /* minimum norm: keep at most this many singular values */
    double rcond;        /* minimum norm: drop those below rcond times the largest */
    double sigma;        /* noise of each real part; estimated by default */
    tp_switch stability; /* the test over lower orders; by default for square systems only */
    tp_switch bounds;    /* Cramer-Rao bounds of the genuine lines; on by default */
    bool heights;        /* also T2*, the peak heights and, for FPT(-), the constant "b0" */
} tp_pade_options;
TP_DEFINE_DEFAULTS(tp_pade)

/* Every pole is a line of the fit; "lines.verdict" says why one is not genuine. */
TP_API TP_CHECKED tp_status tp_pade(tp_context *ctx, const tp_signal *signal,
                                    const tp_pade_options *options, tp_fit **fit);

TP_END_DECLS
#endif
