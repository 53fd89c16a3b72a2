/* The two forms of `truepole verify`. */
#ifndef TP_CLI_VERIFY_H
#define TP_CLI_VERIFY_H

#include "cli/command.h"

#include <jansson.h>

/* The cases of --vectors, or else of $TRUEPOLE_VECTORS or the folder that came with the command. */
TP_CHECKED tp_status cli_read_vectors(const cli_call *call, json_t **cases);

TP_CHECKED tp_status cli_verify_vectors(cli_call *call);
TP_CHECKED tp_status cli_verify_signals(cli_call *call);

#endif
