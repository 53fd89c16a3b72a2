/* Maps: a real number for each voxel of a dataset's grid, with x varying fastest. */
#ifndef TP_IO_MAP_H
#define TP_IO_MAP_H

#include <truepole/io.h>

typedef struct {
    bool is_labels; /* one volume, in which k stands for name k - 1; or else a volume a name */
    const double *values;
    const char *const *names;
    size_t name_count;
} tp_map;

/* That the name is one of a NIfTI file, and that such a file can be made. */
TP_CHECKED tp_status tp_map_check_write(tp_context *ctx, const char *path);

/* A NIfTI-2 image with the grid's geometry: int32 for labels, and otherwise float64. The names are
 * JSON in a comment extension. */
TP_CHECKED tp_status tp_map_write(tp_context *ctx, const tp_dataset *grid, const tp_map *map,
                                  const char *path);

/* From a NIfTI image of the grid's shape, or a table with a row for each y and z. The values are
 * scratch. `displaced` tells that the image's header puts its voxels elsewhere than the grid's. */
TP_CHECKED tp_status tp_map_read(tp_context *ctx, const tp_dataset *grid, const char *path,
                                 double **values, bool *displaced);

#endif
