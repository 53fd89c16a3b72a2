/* Ranges of frequency or shift, written "LO:HI; LO:HI". */
#ifndef TP_CORE_BANDS_H
#define TP_CORE_BANDS_H

#include "core/context.h"

#include <truepole/acquisition.h>

typedef struct {
    double low, high;
} tp_band;

typedef struct {
    size_t count;
    tp_band *bands;
} tp_bands;

/* `text` may be NULL, and the ends may come in either order. `flag` is named in errors. The bands
 * are scratch. */
TP_CHECKED tp_status tp_bands_parse(tp_context *ctx, const char *flag, const char *text,
                                    tp_bands *bands);

/* That the acquisition gives a ppm axis, which `flag` needs. */
TP_CHECKED tp_status tp_check_ppm_axis(tp_context *ctx, const tp_acquisition *acquisition,
                                       const char *flag);

#endif
