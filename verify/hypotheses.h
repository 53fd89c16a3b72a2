/* The mistakes that an inquiry tries. Each closes the exhibits that it explains. */
#ifndef TP_VERIFY_HYPOTHESES_H
#define TP_VERIFY_HYPOTHESES_H

#include "verify/inquiry.h"

TP_CHECKED tp_status tp_try_conventions(tp_inquiry *q);
TP_CHECKED tp_status tp_try_factors(tp_inquiry *q);
TP_CHECKED tp_status tp_try_scale(tp_inquiry *q);
TP_CHECKED tp_status tp_try_hankel_shapes(tp_inquiry *q);
TP_CHECKED tp_status tp_try_lost_lines(tp_inquiry *q);
TP_CHECKED tp_status tp_try_amplitude_step(tp_inquiry *q);
TP_CHECKED tp_status tp_try_precision(tp_inquiry *q);

/* Whether the answer would be right if the first sample were at t = 0. */
bool tp_ignores_begin_time(tp_context *ctx, const json_t *test_case, const json_t *answer,
                           double factor);

#endif
