/* truepole synth --grid: a grid of voxels whose tissues are known. */
#ifndef TP_CLI_SYNTH_GRID_H
#define TP_CLI_SYNTH_GRID_H

#include "cli/tissues.h"

extern const cli_flag cli_grid_flags[];

/* Whether the call has any flag of a grid or of its tissues. */
bool cli_wants_grid(const cli_call *call);

TP_CHECKED tp_status cli_synth_grid(const cli_call *call);

#endif
