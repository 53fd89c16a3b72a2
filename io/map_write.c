#include "io/formats.h"
#include "io/json.h"
#include "io/map.h"
#include "io/nifti_header.h"
#include "io/output.h"
#include "io/words.h"

#include <stdlib.h>
#include <string.h>

enum { COMMENT_EXTENSION = 6 };

/* What the writer gets in place of a dataset. */
typedef struct {
    tp_dataset grid;
    const tp_map *map;
    const char *names;
} image;

static nifti_2_header header_of(const image *m) {
    const bool labels = m->map->is_labels;
    nifti_2_header h = tp_nifti_header_of(&m->grid);
    h.datatype = labels ? DT_INT32 : DT_FLOAT64;
    h.bitpix = labels ? 32 : 64;
    h.dim[0] = labels ? 3 : 4;
    h.dim[4] = labels ? 1 : (int64_t)m->map->name_count;
    h.dim[5] = h.dim[6] = h.dim[7] = 1;
    h.pixdim[4] = 1;
    h.xyzt_units = m->grid.geometry.units;
    h.intent_code = labels ? NIFTI_INTENT_LABEL : NIFTI_INTENT_NONE;
    memset(h.intent_name, 0, sizeof h.intent_name);
    return h;
}

static tp_status write_image(tp_context *ctx, const tp_dataset *grid, tp_sink *sink) {
    (void)ctx;
    const image *m = (const image *)grid;
    const size_t *sizes = grid->shape.sizes, voxels = sizes[0] * sizes[1] * sizes[2];
    tp_put_nifti_header(sink, header_of(m), COMMENT_EXTENSION, m->names);
    if (!m->map->is_labels)
        tp_put(sink, m->map->values, voxels * m->map->name_count * sizeof(double));
    for (size_t v = 0; m->map->is_labels && v < voxels; v++)
        tp_put(sink, &(int32_t){(int32_t)m->map->values[v]}, sizeof(int32_t));
    return TP_OK;
}

tp_status tp_map_check_write(tp_context *ctx, const char *path) {
    if (!tp_ends_with(path, ".nii") && !tp_ends_with(path, ".nii.gz"))
        return TP_FAIL(ctx, TP_INVALID, "a map is NIfTI, so %s must end in .nii or .nii.gz", path);
    tp_output trial;
    TP_TRY(tp_output_open(ctx, path, &trial));
    const tp_status discarded = tp_output_close(ctx, &trial, TP_CANCELLED);
    return discarded == TP_CANCELLED ? TP_OK : discarded;
}

tp_status tp_map_write(tp_context *ctx, const tp_dataset *grid, const tp_map *map,
                       const char *path) {
    static const tp_writer writer = {.write = write_image};
    json_auto_t *list = json_array();
    for (size_t i = 0; i < map->name_count; i++)
        json_array_append_new(list, tp_json_text(map->names[i]));
    char *names = json_dumps(list, JSON_ENSURE_ASCII);
    if (!names)
        return TP_OUT_OF_MEMORY(ctx);
    const image m = {*grid, map, names};
    const tp_status status = tp_write_with(ctx, &writer, &m.grid, path);
    free(names);
    return status;
}
