#ifndef TP_CLI_PRINT_SUMS_H
#define TP_CLI_PRINT_SUMS_H

#include "cli/print.h"

/* What a tied fit has besides its lines, for people: shapes, sums, ratios and the noise. */
void cli_print_sums(FILE *stream, const tp_result *result);

#endif
