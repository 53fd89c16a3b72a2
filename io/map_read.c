#include "io/formats.h"
#include "io/map.h"
#include "io/nifti_header.h"

#include <math.h>
#include <nifti2_io.h>

static size_t voxels_of(const tp_dataset *grid) {
    return grid->shape.sizes[0] * grid->shape.sizes[1] * grid->shape.sizes[2];
}

static nifti_dmat44 affine_of(const tp_geometry *g) {
    const double *q = g->quaternion, *o = g->offset, *d = g->pixdim;
    nifti_dmat44 affine =
        nifti_quatern_to_dmat44(q[0], q[1], q[2], o[0], o[1], o[2], d[1], d[2], d[3], d[0]);
    if (g->sform_code > 0)
        memcpy(affine.m, g->rows, sizeof g->rows);
    return affine;
}

/* Whether both say where they are, and some voxel may be a tenth of its side from its twin. */
static bool is_displaced(const tp_dataset *grid, const tp_geometry *image) {
    const tp_geometry *own = &grid->geometry;
    if (TP_MAX(own->qform_code, own->sform_code) <= 0 ||
        TP_MAX(image->qform_code, image->sform_code) <= 0)
        return false;
    const nifti_dmat44 a = affine_of(own), b = affine_of(image);
    double distance = 0, side = INFINITY;
    for (size_t k = 0; k < 4; k++) {
        const double steps = k < 3 ? (double)grid->shape.sizes[k] - 1 : 1;
        for (size_t i = 0; i < 3; i++)
            distance += steps * fabs(a.m[i][k] - b.m[i][k]);
        if (k < 3)
            side = fmin(side, hypot(a.m[0][k], hypot(a.m[1][k], a.m[2][k])));
    }
    return !(distance <= side / 10);
}

static tp_status scalar_of(tp_context *ctx, int datatype, tp_scalar *type) {
    static const int codes[] = {
        [TP_INT8] = DT_INT8,      [TP_INT16] = DT_INT16,   [TP_INT32] = DT_INT32,
        [TP_INT64] = DT_INT64,    [TP_UINT8] = DT_UINT8,   [TP_UINT16] = DT_UINT16,
        [TP_UINT32] = DT_UINT32,  [TP_UINT64] = DT_UINT64, [TP_FLOAT32] = DT_FLOAT32,
        [TP_FLOAT64] = DT_FLOAT64};
    for (*type = 0; *type < TP_LENGTH(codes); ++*type)
        if (codes[*type] == datatype)
            return TP_OK;
    return TP_FAIL(ctx, TP_INVALID, "a map holds real numbers, not the NIfTI datatype %d",
                   datatype);
}

static tp_status read_image(tp_context *ctx, const tp_dataset *grid, const tp_bytes *bytes,
                            double *values, bool *displaced) {
    const size_t *sizes = grid->shape.sizes, voxels = voxels_of(grid);
    tp_nifti_header h;
    tp_scalar type;
    TP_TRY(tp_nifti_parse_header(ctx, bytes, &h));
    TP_TRY(scalar_of(ctx, h.datatype, &type));
    for (size_t i = 1; i < 8; i++)
        if (h.dim[i] != (i <= TP_SPATIAL_AXES ? (double)sizes[i - 1] : 1))
            return TP_FAIL(
                ctx, TP_INVALID, "it has %.0f x %.0f x %.0f voxels%s, and the grid %zu x %zu x %zu",
                h.dim[1], h.dim[2], h.dim[3], i > TP_SPATIAL_AXES ? " in several volumes" : "",
                sizes[0], sizes[1], sizes[2]);
    const size_t step = tp_scalar_size(type);
    if (!h.single_file || !(h.vox_offset >= (double)h.size) ||
        h.vox_offset + (double)(voxels * step) > (double)bytes->size)
        return TP_FAIL(ctx, TP_INVALID, "the file does not hold all the voxels of its header");
    const bool scaled = isfinite(h.slope) && h.slope != 0 && isfinite(h.intercept);
    for (size_t v = 0; v < voxels; v++) {
        values[v] = tp_load(bytes->data + (size_t)h.vox_offset + v * step, type, h.big_endian);
        values[v] = scaled ? h.slope * values[v] + h.intercept : values[v];
    }
    *displaced = is_displaced(grid, &h.geometry);
    return TP_OK;
}

static tp_status read_table(tp_context *ctx, const tp_dataset *grid, const char *path,
                            double *values) {
    const size_t columns = grid->shape.sizes[0], rows = voxels_of(grid) / columns;
    tp_array *table;
    TP_TRY(tp_array_read(ctx, path, &table));
    tp_status status = TP_OK;
    if (tp_array_rows(table) != rows || tp_array_columns(table) != columns ||
        tp_array_is_complex(table))
        status = TP_FAIL(ctx, TP_INVALID,
                         "%s: it has %zu rows of %zu, and the grid needs %zu rows of %zu real "
                         "numbers",
                         path, tp_array_rows(table), tp_array_columns(table), rows, columns);
    else
        memcpy(values, tp_array_values(table), rows * columns * sizeof *values);
    tp_array_free(table);
    return status;
}

tp_status tp_map_read(tp_context *ctx, const tp_dataset *grid, const char *path, double **values,
                      bool *displaced) {
    __attribute__((cleanup(tp_bytes_release))) tp_bytes stored = {0}, unpacked = {0};
    const size_t most = TP_MAX_HEADER_BYTES + voxels_of(grid) * sizeof(double);
    *displaced = false;
    TP_SCRATCH(ctx, *values, voxels_of(grid));
    TP_TRY(tp_bytes_read(ctx, path, &stored));
    if (tp_is_gzip(&stored))
        TP_TRY(tp_in_file(ctx, path, tp_inflate(ctx, &stored, most, &unpacked)));
    const tp_dataset file = {.bytes = tp_is_gzip(&stored) ? unpacked : stored};
    if (!tp_nifti_reader.recognises(&file))
        return read_table(ctx, grid, path, *values);
    return tp_in_file(ctx, path, read_image(ctx, grid, &file.bytes, *values, displaced));
}
