/* The basis signals that --basis names. */
#ifndef TP_CLI_BASIS_H
#define TP_CLI_BASIS_H

#include "cli/signals.h"

extern const cli_flag cli_basis_flags[];

/* Reads them into `basis` and points `input` at them. Unless --names or a prior table names them,
 * the request gets the names of their files. */
TP_CHECKED tp_status cli_load_basis(const cli_call *call, tp_request *request, cli_signals *basis,
                                    tp_input *input);

#endif
