/* The place of a dataset's voxels. */
#include "io/dataset.h"

#include <nifti2_io.h>

void tp_geometry_set(tp_geometry *geometry, double rows[3][4]) {
    for (size_t k = 0; k < 3; k++)
        if (tp_first_nonfinite(rows[k], 4) < 4 ||
            (rows[0][k] == 0 && rows[1][k] == 0 && rows[2][k] == 0))
            return;
    nifti_dmat44 matrix = {.m[3][3] = 1};
    memcpy(matrix.m, rows, sizeof geometry->rows);
    memcpy(geometry->rows, rows, sizeof geometry->rows);
    double *q = geometry->quaternion, *o = geometry->offset, *d = geometry->pixdim;
    nifti_dmat44_to_quatern(matrix, &q[0], &q[1], &q[2], &o[0], &o[1], &o[2], &d[1], &d[2], &d[3],
                            &d[0]);
    geometry->qform_code = geometry->sform_code = NIFTI_XFORM_ALIGNED_ANAT;
    geometry->units = NIFTI_UNITS_MM;
}

void tp_geometry_move(tp_geometry *geometry, size_t axis, double voxels) {
    const double *q = geometry->quaternion, *d = geometry->pixdim;
    const nifti_dmat44 steps =
        nifti_quatern_to_dmat44(q[0], q[1], q[2], 0, 0, 0, d[1], d[2], d[3], d[0]);
    for (size_t i = 0; i < 3; i++) {
        geometry->offset[i] += voxels * steps.m[i][axis];
        geometry->rows[i][3] += voxels * geometry->rows[i][axis];
    }
}

void tp_geometry_merge(tp_geometry *geometry, size_t axis, size_t size) {
    tp_geometry_move(geometry, axis, ((double)size - 1) / 2);
    for (size_t i = 0; i < 3; i++)
        geometry->rows[i][axis] *= (double)size;
    geometry->pixdim[axis + 1] *= (double)size;
}
