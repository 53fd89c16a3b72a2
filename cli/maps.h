/* The grids and maps that flags name. */
#ifndef TP_CLI_MAPS_H
#define TP_CLI_MAPS_H

#include "cli/command.h"

/* Sets the spatial sizes from a flag's NXxNY or NXxNYxNZ. */
TP_CHECKED tp_status cli_grid_shape(const cli_call *call, const char *flag, tp_shape *shape);

/* A map whose values are 0 or the numbers of tissues, as scratch. */
TP_CHECKED tp_status cli_read_labels(const cli_call *call, const tp_dataset *grid, const char *path,
                                     size_t tissues, double **labels);

/* tp_map_read, with a warning if the map lies elsewhere. */
TP_CHECKED tp_status cli_read_map(const cli_call *call, const tp_dataset *grid, const char *path,
                                  double **values);

#endif
