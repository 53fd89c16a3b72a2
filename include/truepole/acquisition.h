/* How a signal is sampled. Every signal and table of lines owns one such record. */
#ifndef TRUEPOLE_ACQUISITION_H
#define TRUEPOLE_ACQUISITION_H

#include <truepole/context.h>

TP_BEGIN_DECLS

typedef struct tp_acquisition tp_acquisition;

typedef enum {
    TP_DWELL_S,       /* time between samples */
    TP_BEGIN_TIME_S,  /* time of the first sample; 0 unless set */
    TP_FREQUENCY_MHZ, /* spectrometer frequency */
    TP_CENTRE_PPM     /* shift at 0 Hz; unless set, 4.65 for 1H, 2H or no nucleus, otherwise 0 */
} tp_setting;

/* NaN where the setting is unknown. */
TP_API double tp_acquisition_get(const tp_acquisition *acquisition, tp_setting setting);

/* The decimal text that the value stands for, or NULL if it is exactly the double. */
TP_API const char *tp_acquisition_decimal(const tp_acquisition *acquisition, tp_setting setting);

TP_API TP_CHECKED tp_status tp_acquisition_set(tp_context *ctx, tp_acquisition *acquisition,
                                               tp_setting setting, double value);
TP_API TP_CHECKED tp_status tp_acquisition_set_decimal(tp_context *ctx, tp_acquisition *acquisition,
                                                       tp_setting setting, const char *decimal);

/* Such as "1H" or "31P"; NULL where unknown. The setter also takes "H1" and "31p". */
TP_API const char *tp_acquisition_nucleus(const tp_acquisition *acquisition);
TP_API TP_CHECKED tp_status tp_acquisition_set_nucleus(tp_context *ctx, tp_acquisition *acquisition,
                                                       const char *nucleus);

/* Overwrites `to` with each setting that was set in `from`. */
TP_API TP_CHECKED tp_status tp_acquisition_merge(tp_context *ctx, tp_acquisition *to,
                                                 const tp_acquisition *from);

TP_END_DECLS
#endif
