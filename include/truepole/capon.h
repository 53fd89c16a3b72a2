/* Capon and APES over damping and frequency (Stoica and Sundin 2001; Frigo 2004). */
#ifndef TRUEPOLE_CAPON_H
#define TRUEPOLE_CAPON_H

#include <truepole/coils.h>
#include <truepole/lines.h>

TP_BEGIN_DECLS

typedef enum {
    TP_SURFACE_CAPON,
    TP_SURFACE_APES,
    TP_SURFACE_CAPES /* Capon's surface, with the APES amplitude at its peaks */
} tp_surface_form;

typedef enum { TP_COILS_SIGNAL, TP_COILS_SPECTRUM, TP_COILS_STACKED } tp_coil_mode;
typedef enum { TP_ROUTE_AUTO, TP_ROUTE_POLYNOMIAL, TP_ROUTE_QR } tp_surface_route;

/* Ranges are written "FROM:TO:COUNT", and include their ends. Rates are in 1/s. */
typedef struct {
    size_t size;
    size_t filter_length;      /* M; default an eighth of the points, at most 512 */
    size_t snapshots;          /* N; default all, which is points - M + 1 */
    size_t fit_length;         /* K; default N */
    const char *damping;       /* default 40 values from 0 to 5/(M dt) */
    const char *frequency;     /* in Hz; default the whole band */
    const char *ppm;           /* in place of `frequency` */
    double alpha, alpha_slope; /* the fit is weighted at the rate alpha + alpha_slope damping */
    double beta, beta_slope;   /* and the covariance likewise */
    double gamma;              /* between Capon (0) and APES (1); default by `form` */
    double loading;            /* times the mean of the covariance's diagonal is added to it */
    double threshold;          /* peaks lie above this amplitude */
    size_t noise_start;        /* as in tp_coils_options, like `gains` */
    tp_gain_rule gains;
    tp_coil_mode coil_mode;
    tp_surface_form form;
    tp_surface_route route; /* of the fast branch */
    bool frequency_domain;  /* beta = damping + 2 alpha */
    bool enhance;           /* also give "enhanced", which is zero away from the peaks */
} tp_surface_options;
TP_DEFINE_DEFAULTS(tp_surface)

/* The complex "amplitude" by damping and frequency of one or more coils, with "peaks" and
 * projections. Unless `truth` is NULL, "merit" scores the peaks against those lines. */
TP_API TP_CHECKED tp_status tp_surface(tp_context *ctx, const tp_signal *const *coils, size_t count,
                                       const tp_lines *truth, const tp_surface_options *options,
                                       tp_result **result);

typedef struct {
    size_t size;
    size_t filter_length; /* default a quarter of the points, at most 256 */
    size_t order;         /* at most this many lines; default all */
    double loading;
    double sigma;     /* noise of each real part; estimated by default */
    tp_switch bounds; /* Cramer-Rao bounds of the genuine lines; on by default */
    bool apes;        /* move each pole on from Capon's peak to the least APES residual */
} tp_capon_options;
TP_DEFINE_DEFAULTS(tp_capon)

/* Peaks refined off any grid, as lines with their APES amplitudes. */
TP_API TP_CHECKED tp_status tp_capon(tp_context *ctx, const tp_signal *signal,
                                     const tp_capon_options *options, tp_fit **fit);

TP_END_DECLS
#endif
