#include "cli/maps.h"

#include "io/map.h"

#include <math.h>
#include <stdlib.h>

tp_status cli_grid_shape(const cli_call *call, const char *flag, tp_shape *shape) {
    const char *text = cli_value(call, flag), *rest = text;
    if (!text)
        return TP_FAIL(call->ctx, TP_INVALID, "tissues need a grid: give --%s NXxNY", flag);
    for (size_t axis = 0; axis < TP_SPATIAL_AXES; axis++) {
        const size_t digits = strspn(rest, "0123456789");
        if (digits == 0 || digits > 8 || !(shape->sizes[axis] = strtoul(rest, NULL, 10)))
            break;
        if (!rest[digits] && axis > 0)
            return TP_OK;
        if (rest[digits] != 'x')
            break;
        rest += digits + 1;
    }
    return TP_FAIL(call->ctx, TP_INVALID, "--%s takes sizes such as 16x12 or 16x12x4, not '%.40s'",
                   flag, text);
}

tp_status cli_read_map(const cli_call *call, const tp_dataset *grid, const char *path,
                       double **values) {
    bool displaced;
    TP_TRY(tp_map_read(call->ctx, grid, path, values, &displaced));
    if (displaced)
        cli_message(
            "warning: %s lies elsewhere in space than the grid; it is applied voxel by voxel",
            path);
    return TP_OK;
}

tp_status cli_read_labels(const cli_call *call, const tp_dataset *grid, const char *path,
                          size_t tissues, double **labels) {
    const size_t *sizes = tp_dataset_shape(grid)->sizes;
    TP_TRY(cli_read_map(call, grid, path, labels));
    for (size_t v = 0; v < sizes[0] * sizes[1] * sizes[2]; v++) {
        const double label = (*labels)[v];
        if (!(label >= 0 && label <= (double)tissues) || label != floor(label))
            return TP_FAIL(call->ctx, TP_INVALID,
                           "%s: voxel %zu has the label %g, but the tissues are 1 to %zu, and 0 is "
                           "none",
                           path, v, label, tissues);
    }
    return TP_OK;
}
