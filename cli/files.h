/* The names of a call's files. */
#ifndef TP_CLI_FILES_H
#define TP_CLI_FILES_H

#include "cli/command.h"

#include <limits.h>

/* The pattern, in which {} becomes "scan" for the input data/scan.nii.gz. */
TP_CHECKED tp_status cli_output_name(tp_context *ctx, const char *pattern, const char *input,
                                     char path[PATH_MAX]);

/* That no output would replace an input or another output, under any of their names. */
TP_CHECKED tp_status cli_check_files(const cli_call *call);

#endif
