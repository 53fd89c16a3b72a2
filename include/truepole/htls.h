/* HTLS, which solves HSVD's shift equation by total least squares, and its forms with prior
 * knowledge: HTLSPK, KNOB-SVD and KNOB-TLS. */
#ifndef TRUEPOLE_HTLS_H
#define TRUEPOLE_HTLS_H

#include <truepole/hsvd.h>
#include <truepole/prior.h>

TP_BEGIN_DECLS

/* How many principal vectors HTLSPK keeps to find the s lower lines of its multiplets. */
typedef enum { TP_INTERSECTION_S_PLUS_2, TP_INTERSECTION_PRINTED } tp_intersection;

typedef struct {
    size_t size;
    size_t order; /* default: the lines of the prior. Lowered to the numerical rank */
    size_t rows;  /* default N/2, and 2N/5 for KNOB */
    double rcond; /* singular values below rcond times the largest count as zero */
    double sigma; /* noise of each real part; estimated by default */
    tp_engine engine;
    tp_switch bounds;             /* Cramer-Rao bounds of the genuine lines; on by default */
    bool mdl;                     /* tp_mdl chooses the order, up to `order` if that is set */
    tp_intersection intersection; /* HTLSPK */
    double window_hz; /* KNOB: reach beyond a multiplet's outer lines; default 1.5 splittings */
} tp_htls_options;
TP_DEFINE_DEFAULTS(tp_htls)

TP_API TP_CHECKED tp_status tp_htls(tp_context *ctx, const tp_signal *signal,
                                    const tp_htls_options *options, tp_fit **fit);

/* These add "lines.name", and list under "not_imposed" what they could not use of the prior. */
TP_API TP_CHECKED tp_status tp_htlspk(tp_context *ctx, const tp_signal *signal,
                                      const tp_prior *prior, const tp_htls_options *options,
                                      tp_fit **fit);
TP_API TP_CHECKED tp_status tp_knob_svd(tp_context *ctx, const tp_signal *signal,
                                        const tp_prior *prior, const tp_htls_options *options,
                                        tp_fit **fit);
TP_API TP_CHECKED tp_status tp_knob_tls(tp_context *ctx, const tp_signal *signal,
                                        const tp_prior *prior, const tp_htls_options *options,
                                        tp_fit **fit);

TP_END_DECLS
#endif
