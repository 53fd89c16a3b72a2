/* `truepole synth` for several coils. */
#ifndef TP_CLI_SYNTH_COILS_H
#define TP_CLI_SYNTH_COILS_H

#include "cli/command.h"

extern const cli_flag cli_synth_coil_flags[];

bool cli_wants_coils(const cli_call *call);
TP_CHECKED tp_status cli_synth_coils(const cli_call *call);

#endif
