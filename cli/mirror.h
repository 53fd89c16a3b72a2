/* A guess at whether a file has the other sign of frequency. */
#ifndef TP_CLI_MIRROR_H
#define TP_CLI_MIRROR_H

#include "cli/task.h"

/* Warns if the fit is of a brain's protons with NAA, creatine and choline on the wrong side. */
void cli_warn_of_mirror(cli_task *task, const tp_signal *signal, const tp_fit *fit);

#endif
