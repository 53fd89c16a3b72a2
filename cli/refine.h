/* --refine and --start, which hand lines to a least-squares fit. */
#ifndef TP_CLI_REFINE_H
#define TP_CLI_REFINE_H

#include "cli/estimate.h"

extern const cli_flag cli_refine_flags[];

/* Gives the estimator the table that --start names, as scratch. */
TP_CHECKED tp_status cli_load_start(const cli_call *call, cli_estimator *estimator);

/* With --refine, replaces the fit by that of its genuine lines. The caller frees it either way. */
TP_CHECKED tp_status cli_refine(const cli_call *call, const tp_signal *signal, tp_fit **fit);

#endif
