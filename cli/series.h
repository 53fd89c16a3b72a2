/* One fit of all the signals of a call. */
#ifndef TP_CLI_SERIES_H
#define TP_CLI_SERIES_H

#include "cli/estimate.h"

extern const cli_flag cli_series_flag[];

/* Fits the signals of all operands, in their order, and prints the result. */
TP_CHECKED tp_status cli_fit_series(const cli_call *call, const cli_estimator *estimator);

#endif
