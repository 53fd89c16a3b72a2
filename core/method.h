/* How a method is declared. Each file of core/methods/ defines one family: a table
 * `tp_family_NAME` that ends with an empty entry. The build lists the files in registry.h. */
#ifndef TP_CORE_METHOD_H
#define TP_CORE_METHOD_H

#include "core/branch.h"
#include "core/input.h"
#include "core/result.h"

#include <truepole/options.h>

typedef struct {
    tp_method about;
    size_t options_size;
    const void *defaults; /* an options struct, where the name presets something; or NULL */
    /* Checks the options against the input and replaces each "default" by its value. */
    tp_status (*prepare)(tp_context *ctx, const tp_input *input, void *options);
    tp_kernel_id kernel;
    tp_kernel *compose; /* in place of a kernel, for a method made of public calls alone */
} tp_method_entry;

#define TP_DECLARE_FAMILY(name) extern const tp_method_entry tp_family_##name[];
TP_FAMILIES(TP_DECLARE_FAMILY)

/* Runs a method on the caller's options struct, which may be NULL or from another release. */
TP_CHECKED tp_status tp_method_run(tp_context *ctx, const tp_method_entry *method,
                                   const tp_input *input, const void *options, tp_result **result);

#define TP_INPUT(...) (&(const tp_input){.size = sizeof(tp_input), __VA_ARGS__})

/* The first as the signal, and the others as further ones. */
tp_input tp_input_of_signals(const tp_signal *const *signals, size_t count);

/* Rows of an options table. `T` is the options struct; the member gives the option its name. */
#define TP_COUNT_OPTION(T, member, placeholder, least, most, help)                                 \
    { #member, TP_OPTION_COUNT, offsetof(T, member), placeholder, help, least, most, NULL }
#define TP_REAL_OPTION(T, member, placeholder, least, most, help)                                  \
    { #member, TP_OPTION_REAL, offsetof(T, member), placeholder, help, least, most, NULL }
#define TP_CHOICE_OPTION(T, member, choices, help)                                                 \
    { #member, TP_OPTION_CHOICE, offsetof(T, member), NULL, help, 0, 0, choices }
#define TP_FLAG_OPTION(T, member, help)                                                            \
    { #member, TP_OPTION_FLAG, offsetof(T, member), NULL, help, 0, 0, NULL }
#define TP_TEXT_OPTION(T, member, placeholder, help)                                               \
    { #member, TP_OPTION_TEXT, offsetof(T, member), placeholder, help, 0, 0, NULL }

extern const char *const tp_switch_choices[];

/* Rows that many methods share. */
#define TP_ROWS_OPTION(T)                                                                          \
    TP_COUNT_OPTION(T, rows, "L", 1, TP_MAX_POINTS, "rows of the Hankel matrix (default N/2)")
#define TP_RCOND_OPTION(T)                                                                         \
    TP_REAL_OPTION(T, rcond, "R", 1e-300, 0.999,                                                   \
                   "singular values below R times the largest count as zero (default: the "        \
                   "rounding level of the samples)")
#define TP_NOISE_OPTION(T)                                                                         \
    TP_REAL_OPTION(T, sigma, "S", 0, 1e300,                                                        \
                   "noise of the real and of the imaginary part, each (default: estimated)")
#define TP_BOUNDS_OPTION(T)                                                                        \
    TP_CHOICE_OPTION(T, bounds, tp_switch_choices,                                                 \
                     "Cramer-Rao bounds of the genuine lines (default on)")

#endif
