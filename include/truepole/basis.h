/* A signal as a sum of basis signals over a smooth baseline. See docs/methods/basis.md. */
#ifndef TRUEPOLE_BASIS_H
#define TRUEPOLE_BASIS_H

#include <truepole/amares.h>

TP_BEGIN_DECLS

/* The members that tp_amares_options has too mean the same. */
typedef struct {
    size_t size;
    double sigma;
    tp_lineshape lineshape;
    tp_search search;
    double max_shift_hz;
    const char *sum, *ratio_to, *shared, *filter_hz, *filter_ppm;
    size_t filter_length;
    double filter_db;
    tp_switch baseline; /* on by default */
    double baseline_hz;

    /* These stand in for a prior table. Without a table, the search also aligns the basis. */
    const char *names;         /* of the basis signals: "NAA; Cr"; default their numbers */
    const char *common;        /* the corrections that all share; default "phase" */
    double correction_hz;      /* the most that one signal shifts from the rest; default 5 */
    const char *broadening_hz; /* the range of the added linewidth; default "-2:20" */
} tp_basis_options;
TP_DEFINE_DEFAULTS(tp_basis)

/* `prior` is NULL, or has a column for each basis signal. */
TP_API TP_CHECKED tp_status tp_basis(tp_context *ctx, const tp_signal *signal,
                                     const tp_signal *const *basis, size_t basis_count,
                                     const tp_prior *prior, const tp_basis_options *options,
                                     tp_fit **fit);

TP_END_DECLS
#endif
