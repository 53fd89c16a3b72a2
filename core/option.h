/* One option of an options struct, handled through its row of the table. */
#ifndef TP_CORE_OPTION_H
#define TP_CORE_OPTION_H

#include "core/method.h"

/* A text option points at memory of its own afterwards, which tp_option_clear frees. */
TP_CHECKED tp_status tp_option_parse(tp_context *ctx, const tp_option *option, const char *text,
                                     void *options);
void tp_option_clear(const tp_option *option, void *options);

TP_CHECKED tp_status tp_option_check(tp_context *ctx, const tp_option *option, const void *options);

/* Adds "options.NAME", unless the option is a text or a number that stands for "not given". */
TP_CHECKED tp_status tp_option_record(tp_context *ctx, const tp_option *option, const void *options,
                                      tp_result *result);

#endif
