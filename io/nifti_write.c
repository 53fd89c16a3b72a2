/* Writes NIfTI-MRS: NIfTI-2 and complex128, in this machine's byte order. */
#include "io/formats.h"
#include "io/nifti_header.h"
#include "io/nifti_keys.h"

#include <string.h>

enum { MRS_EXTENSION = 44, EXTENSION_UNIT = 16, BUFFERED_SAMPLES = 1 << 18 };

_Static_assert(sizeof(nifti_2_header) == 540, "the header is packed");

nifti_2_header tp_nifti_header_of(const tp_dataset *dataset) {
    const tp_geometry *g = &dataset->geometry;
    nifti_2_header h = {
        .sizeof_hdr = sizeof h,
        .magic = {'n', '+', '2', '\0', '\r', '\n', '\032', '\n'},
        .datatype = DT_COMPLEX128,
        .bitpix = 128,
        .dim = {[0] = (int64_t)tp_shape_axes(&dataset->shape) + 1, [4] = (int64_t)dataset->points},
        .pixdim = {g->pixdim[0] < 0 ? -1 : 1, g->pixdim[1], g->pixdim[2], g->pixdim[3],
                   tp_acquisition_get(dataset->acquisition, TP_DWELL_S), 1, 1, 1},
        .scl_slope = 1,
        .qform_code = g->qform_code,
        .sform_code = g->sform_code,
        .quatern_b = g->quaternion[0],
        .quatern_c = g->quaternion[1],
        .quatern_d = g->quaternion[2],
        .qoffset_x = g->offset[0],
        .qoffset_y = g->offset[1],
        .qoffset_z = g->offset[2],
        .xyzt_units = g->units | NIFTI_UNITS_SEC,
        .intent_name = "mrs_v0_11",
    };
    for (size_t axis = 0; axis < TP_AXES; axis++)
        h.dim[axis < TP_SPATIAL_AXES ? axis + 1 : axis + 2] = (int64_t)dataset->shape.sizes[axis];
    for (size_t i = 0; i < 4; i++)
        h.srow_x[i] = g->rows[0][i], h.srow_y[i] = g->rows[1][i], h.srow_z[i] = g->rows[2][i];
    return h;
}

void tp_put_nifti_header(tp_sink *sink, nifti_2_header header, int32_t code, const char *text) {
    const size_t used = 8 + strlen(text);
    const size_t size = (used + EXTENSION_UNIT - 1) / EXTENSION_UNIT * EXTENSION_UNIT;
    header.vox_offset = (int64_t)(sizeof header + 4 + size);
    tp_put(sink, &header, sizeof header);
    tp_put(sink, "\1\0\0", 4);
    tp_put(sink, (const int32_t[]){(int32_t)size, code}, 8);
    tp_put_text(sink, text);
    tp_put_format(sink, "%*s", (int)(size - used), "");
}

/* Voxels vary faster than time, so the signals of a grid are transposed, some times at once. */
static tp_status put_samples(tp_context *ctx, const tp_dataset *dataset, tp_sink *sink) {
    const size_t *sizes = dataset->shape.sizes, voxels = sizes[0] * sizes[1] * sizes[2];
    const size_t times = TP_MIN(TP_MAX(BUFFERED_SAMPLES / voxels, 1), dataset->points);
    TP_NEW(ctx, double, block, 2 * voxels * times);
    TP_NEW(ctx, double, piece, 2 * times);
    for (size_t grid = 0; grid < dataset->count; grid += voxels)
        for (size_t first = 0; first < dataset->points; first += times) {
            const size_t count = TP_MIN(times, dataset->points - first);
            for (size_t voxel = 0; voxel < voxels; voxel++) {
                tp_dataset_samples(dataset, grid + voxel, first, count, piece);
                for (size_t n = 0; n < count; n++)
                    memcpy(block + 2 * (n * voxels + voxel), piece + 2 * n, 2 * sizeof *piece);
            }
            tp_put(sink, block, 2 * voxels * count * sizeof *block);
        }
    return TP_OK;
}

static tp_status write_nifti(tp_context *ctx, const tp_dataset *dataset, tp_sink *sink) {
    char *keys;
    TP_TRY(tp_nifti_write_keys(ctx, dataset, &keys));
    tp_put_nifti_header(sink, tp_nifti_header_of(dataset), MRS_EXTENSION, keys);
    return put_samples(ctx, dataset, sink);
}

static tp_status check_nifti(tp_context *ctx, const tp_dataset *dataset) {
    return tp_check_sampling(ctx, dataset, "NIfTI-MRS");
}

const tp_writer tp_nifti_writer = {"nifti", {".nii"}, check_nifti, write_nifti};
