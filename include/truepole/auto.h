/* The lines that the data support, by maximum likelihood, with no order and no starting values. */
#ifndef TRUEPOLE_AUTO_H
#define TRUEPOLE_AUTO_H

#include <truepole/options.h>
#include <truepole/result.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

/* Whether lines may be spent on the shapes of larger ones. By default the search is strict, unless
 * the signal shows that its lines are not Lorentzian. */
typedef enum {
    TP_LINESHAPE_RULE_AUTO,
    TP_LINESHAPE_RULE_STRICT,
    TP_LINESHAPE_RULE_LENIENT
} tp_lineshape_rule;

typedef struct {
    size_t size;
    size_t max_lines;      /* of one joint fit; default 100 */
    double false_alarm;    /* the chance of a line in pure noise; default 0.002 */
    double sigma;          /* noise of each real part; from the residual by default */
    const char *ppm_range; /* "LO:HI" lists only the lines in that range */
    const char *hz_range;  /* the same in Hz */
    tp_lineshape_rule lineshape_rule;
    tp_switch bands;  /* band by band; by default if the signal is long and crowded */
    tp_switch bounds; /* Cramer-Rao bounds; on by default */
    bool heights;     /* also T2* and the peak heights, as in tp_pade_options */
} tp_auto_options;
TP_DEFINE_DEFAULTS(tp_auto)

/* The fit may have no lines. The reference takes the choice of lines from the fast branch, and
 * proves that minimum. */
TP_API TP_CHECKED tp_status tp_auto(tp_context *ctx, const tp_signal *signal,
                                    const tp_auto_options *options, tp_fit **fit);

TP_END_DECLS
#endif
