#include "core/methods/resize.h"

#include "core/input.h"
#include "core/result.h"
#include "fast/branch.h"

#include <math.h>

tp_status tp_fast_resize(tp_context *ctx, const tp_input *input, const void *untyped,
                         tp_result *result) {
    const tp_resize_options *options = untyped;
    const tp_acquisition *acquisition = input->signal->acquisition;
    return tp_result_put_number(ctx, result, "begin_time_s", TP_REAL,
                                fma((double)options->first,
                                    tp_acquisition_get(acquisition, TP_DWELL_S),
                                    tp_acquisition_get(acquisition, TP_BEGIN_TIME_S)));
}
