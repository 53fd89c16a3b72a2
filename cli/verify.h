/* The two forms of `truepole verify`. */
#ifndef TP_CLI_VERIFY_H
#define TP_CLI_VERIFY_H

#include "cli/command.h"

TP_CHECKED tp_status cli_verify_vectors(cli_call *call);
TP_CHECKED tp_status cli_verify_signals(cli_call *call);

#endif
