/* The problem that AMARES, Lothgren's fit and basis fitting all pose: minimise the sum over the
 * signals of |W (model - signal)|^2, with
 *
 *     model[n] = sum over k of a exp(i phi) exp((2 pi i f - d (1 - g + g t)) t) basis_k[n]
 *
 * Each parameter is constant or an affine function of one variable. W is a FIR filter, and then
 * the weights that eliminate a baseline; either may be absent, and so may the basis. */
#ifndef TP_CORE_TIED_H
#define TP_CORE_TIED_H

#include "core/bands.h"
#include "core/method.h"
#include "core/prior.h"

#include <truepole/amares.h>

#define TP_NO_SLOT SIZE_MAX

/* What is fitted in one signal. */
typedef struct {
    size_t entry;   /* the root parameter, numbered as in tp_prior_value */
    bool carries;   /* it is added to the table's values, whatever their ties */
    bool unbounded; /* the table's bounds do not apply. A g stays within 0 .. 1 regardless */
    bool shared;    /* one variable serves all signals */
} tp_tied_slot;

/* What the fast branch finds, and the reference starts from. */
typedef struct {
    double *x;
    double table_shift_hz; /* added to every frequency of the table */
    double baseline_hz;
    double seen_shift_hz; /* of the spectrum from the table if that is visible, otherwise 0 */
} tp_tied_guess;

typedef struct {
    tp_amares_options options;
    const tp_prior *prior;
    const tp_prior_value *values;
    const tp_acquisition *acquisition;
    size_t lines, points, signal_count;
    const tp_signal **signals;
    const tp_signal *const *basis; /* or NULL */
    bool rigid;                    /* Lothgren's fit */

    size_t slot_count, variable_count;
    tp_tied_slot *slots;
    size_t *slot_of;     /* by parameter; TP_NO_SLOT holds it at the table's value */
    size_t *variable_of; /* by signal, then slot */

    tp_bands stop_hz, stop_ppm;
    size_t taps, rows; /* 1 and `points` without a filter */

    size_t sum_count, divisor; /* the sum that ratios refer to, or TP_NO_SLOT */
    const char **sum_names;
    bool *members; /* by sum, then line */

    tp_tied_guess *guess;
} tp_tied;

/* Checks the signals and fills in the defaults that the three methods share. */
TP_CHECKED tp_status tp_tied_prepare(tp_context *ctx, const tp_input *input,
                                     tp_amares_options *options);

/* Poses the problem and has the context's branch solve it. */
TP_CHECKED tp_status tp_tied_fit(tp_context *ctx, const tp_input *input,
                                 const tp_amares_options *options, bool rigid, tp_result *result);

/* Completes a problem whose options, prior and sizes are set. */
TP_CHECKED tp_status tp_tied_pose(tp_context *ctx, const tp_input *input, tp_tied *tied);
TP_CHECKED tp_status tp_tied_choose_variables(tp_context *ctx, tp_tied *tied);
TP_CHECKED tp_status tp_tied_choose_sums(tp_context *ctx, tp_tied *tied);

/* The variable behind a parameter of one signal, or TP_NO_SLOT. */
static inline size_t tp_tied_variable(const tp_tied *tied, size_t signal, size_t entry) {
    const size_t slot = tied->slot_of[entry];
    return slot == TP_NO_SLOT ? slot : tied->variable_of[signal * tied->slot_count + slot];
}

/* Whether any g may differ from 0. */
bool tp_tied_has_shapes(const tp_tied *tied);

/* Whether the result needs "model", because the lines alone do not give it. */
bool tp_tied_gives_model(const tp_tied *tied);

/* The rows of "lines", as signal * lines + line: by signal, then by ascending frequency unless the
 * frequencies are corrections to a basis. `frequency` is in step with that numbering. */
void tp_tied_order(const tp_tied *tied, const double *frequency, size_t *order);

/* The names of the lines and sums, where sigma came from, and the warnings. `side` is by variable,
 * and not 0 on a bound. */
TP_CHECKED tp_status tp_tied_put_labels(tp_context *ctx, const tp_tied *tied, const size_t *order,
                                        const int *side, bool noise_at_floor, tp_result *result);

/* For a finished result. The bounds are those of a linearised model, which a weak basis component
 * with a shift or width of its own does not follow. */
TP_CHECKED tp_status tp_tied_warn_of_weak_components(tp_context *ctx, const tp_tied *tied,
                                                     tp_result *result);

/* The parameter that tp_prior_word calls so, or TP_PRIOR_PARAMETERS. */
size_t tp_tied_parameter_named(const char *word);

/* Rows of the options tables. */
extern const char *const tp_lineshape_choices[], *const tp_search_choices[];
#define TP_TIED_OPTIONS(T)                                                                         \
    TP_NOISE_OPTION(T),                                                                            \
        TP_REAL_OPTION(T, max_shift_hz, "HZ", 0, 1e300,                                            \
                       "how far to look for a shift of the whole spectrum (default 5% of the "     \
                       "spectral width; all of it for lothgren)"),                                 \
        TP_TEXT_OPTION(T, sum, "NAME=A+B", "also report this sum of amplitudes; may be repeated"), \
        TP_TEXT_OPTION(T, ratio_to, "NAME", "divide the sums by this multiplet or sum"),           \
        TP_TEXT_OPTION(T, shared, "LIST",                                                          \
                       "what a series has in common: any of frequency, linewidth, amplitude, "     \
                       "phase, g and LINE.WORD, or none (default all but amplitude)"),             \
        TP_TEXT_OPTION(T, filter_hz, "LO:HI", "leave this band out with a FIR filter"),            \
        TP_TEXT_OPTION(T, filter_ppm, "LO:HI", "the same in ppm; both may be repeated"),           \
        TP_COUNT_OPTION(T, filter_length, "L", 2, 1024,                                            \
                        "taps of the filter (default 64, and at most N/4)"),                       \
        TP_REAL_OPTION(T, filter_db, "DB", 1, 160, "suppression of those bands (default 80)"),     \
        TP_CHOICE_OPTION(T, baseline, tp_switch_choices,                                           \
                         "a penalised spline under the spectrum (default on only for basis)"),     \
        TP_REAL_OPTION(T, baseline_hz, "HZ", 0, 1e12,                                              \
                       "period of the ripple that the baseline follows by half (default: chosen "  \
                       "from the data)")
#define TP_FREE_SHAPE_OPTIONS(T)                                                                   \
    TP_CHOICE_OPTION(T, lineshape, tp_lineshape_choices,                                           \
                     "table (default): a g of 0 or 1 is held; voigt: every g is fitted"),          \
        TP_CHOICE_OPTION(                                                                          \
            T, search, tp_search_choices,                                                          \
            "shift (default): find shift, phase and scale first; align: and move the "             \
            "table's bounds too; off: take its values as they are")

#endif
