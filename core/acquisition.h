#ifndef TP_CORE_ACQUISITION_H
#define TP_CORE_ACQUISITION_H

#include "core/numbers.h"

#include <truepole/acquisition.h>

enum { TP_SETTING_COUNT = TP_CENTRE_PPM + 1, TP_NUCLEUS_SIZE = 8 };

struct tp_acquisition {
    tp_numbers settings; /* by tp_setting; NaN until set */
    char nucleus[TP_NUCLEUS_SIZE];
};

/* A `dwell_s` of 0 leaves it unknown. */
TP_CHECKED tp_status tp_acquisition_new(tp_context *ctx, double dwell_s,
                                        tp_acquisition **acquisition);
void tp_acquisition_free(tp_acquisition *acquisition);

/* "dwell_s", "begin_time_s", "frequency_mhz" or "centre_ppm". */
const char *tp_setting_key(tp_setting setting);

/* False where tp_acquisition_get gives only a default. */
bool tp_acquisition_is_set(const tp_acquisition *acquisition, tp_setting setting);

#endif
