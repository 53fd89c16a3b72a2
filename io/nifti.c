/* Reads NIfTI-MRS. nifti_clib gives the header's layout; its own reader would print, and would
 * load the whole image. */
#include "io/formats.h"
#include "io/nifti_header.h"
#include "io/nifti_keys.h"
#include "io/number.h"
#include "io/words.h"

#include <nifti2_io.h>

enum { NIFTI1_SIZE = 348, NIFTI2_SIZE = 540, MRS_EXTENSION = 44, TIME = 4 };

typedef tp_nifti_header header;

static size_t header_size(const tp_bytes *bytes, bool big_endian) {
    const double size = bytes->size >= 4 ? tp_load(bytes->data, TP_INT32, big_endian) : 0;
    return size == NIFTI1_SIZE || size == NIFTI2_SIZE ? (size_t)size : 0;
}

static bool is_nifti(const tp_dataset *dataset) {
    const tp_bytes *bytes = &dataset->bytes;
    const size_t size = header_size(bytes, false) + header_size(bytes, true);
    return size > 0 &&
           (bytes->size < size || tp_bytes_match(bytes, size == NIFTI1_SIZE ? 344 : 4, "n"));
}

/* The two versions name their members alike. */
#define WIDEN(h, raw)                                                                              \
    do {                                                                                           \
        memcpy(&(raw), bytes->data, sizeof(raw));                                                  \
        if ((h)->big_endian != TP_HOST_IS_BIG_ENDIAN)                                              \
            swap_nifti_header(&(raw), (h)->size == NIFTI1_SIZE ? 1 : 2);                           \
        (h)->single_file = (raw).magic[1] == '+';                                                  \
        (h)->datatype = (raw).datatype;                                                            \
        (h)->time_units = XYZT_TO_TIME((raw).xyzt_units);                                          \
        for (int i = 0; i < 8; i++)                                                                \
            (h)->dim[i] = i <= (raw).dim[0] || i == 0 ? (double)(raw).dim[i] : 1;                  \
        (h)->dwell = (raw).pixdim[TIME];                                                           \
        (h)->vox_offset = (double)(raw).vox_offset;                                                \
        (h)->slope = (raw).scl_slope;                                                              \
        (h)->intercept = (raw).scl_inter;                                                          \
        (h)->claims_standard = memcmp((raw).intent_name, "mrs_v", 5) == 0;                         \
        (h)->geometry = (tp_geometry){(raw).qform_code,                                            \
                                      (raw).sform_code,                                            \
                                      XYZT_TO_SPACE((raw).xyzt_units),                             \
                                      {0},                                                         \
                                      {(raw).quatern_b, (raw).quatern_c, (raw).quatern_d},         \
                                      {(raw).qoffset_x, (raw).qoffset_y, (raw).qoffset_z}};        \
        for (int i = 0; i < 4; i++) {                                                              \
            (h)->geometry.pixdim[i] = (raw).pixdim[i];                                             \
            (h)->geometry.rows[0][i] = (raw).srow_x[i];                                            \
            (h)->geometry.rows[1][i] = (raw).srow_y[i];                                            \
            (h)->geometry.rows[2][i] = (raw).srow_z[i];                                            \
        }                                                                                          \
    } while (0)

static tp_status check_header(tp_context *ctx, const header *h) {
    if (!h->single_file)
        return TP_FAIL(ctx, TP_INVALID, "a NIfTI .hdr and .img pair must be saved as one .nii");
    if (h->datatype != DT_COMPLEX64 && h->datatype != DT_COMPLEX128)
        return TP_FAIL(ctx, TP_INVALID,
                       "NIfTI-MRS holds complex64 or complex128, but this NIfTI file has the "
                       "datatype %d; is it an image?",
                       h->datatype);
    if (h->dim[0] < TIME || h->dim[0] > 7)
        return TP_FAIL(ctx, TP_INVALID, "NIfTI-MRS has 4 to 7 dimensions, not %.0f", h->dim[0]);
    for (int i = 1; i < 8; i++)
        if (h->dim[i] < 1)
            return TP_FAIL(ctx, TP_INVALID, "dimension %d has the size %.0f", i, h->dim[i]);
    if (!(h->vox_offset >= (double)h->size))
        return TP_FAIL(ctx, TP_INVALID, "vox_offset puts the samples inside the NIfTI header");
    return tp_check_size(ctx, "the header", h->vox_offset, TP_MAX_HEADER_BYTES);
}

tp_status tp_nifti_parse_header(tp_context *ctx, const tp_bytes *bytes, header *h) {
    *h = (header){.big_endian = header_size(bytes, true) > 0};
    h->size = header_size(bytes, h->big_endian);
    if (bytes->size < h->size)
        return TP_FAIL(ctx, TP_INVALID, "the file is truncated inside its NIfTI header");
    nifti_1_header first;
    nifti_2_header second;
    if (h->size == NIFTI1_SIZE)
        WIDEN(h, first);
    else
        WIDEN(h, second);
    return TP_OK;
}

static tp_status read_header(tp_context *ctx, const tp_bytes *bytes, header *h) {
    TP_TRY(tp_nifti_parse_header(ctx, bytes, h));
    return check_header(ctx, h);
}

static tp_scalar part_type(const header *h) {
    return h->datatype == DT_COMPLEX64 ? TP_FLOAT32 : TP_FLOAT64;
}

tp_status tp_nifti_size(tp_context *ctx, const tp_bytes *start, double *size) {
    header h;
    TP_TRY(read_header(ctx, start, &h));
    *size = 2 * (double)tp_scalar_size(part_type(&h));
    for (int i = 1; i < 8; i++)
        *size *= h.dim[i];
    *size += h.vox_offset;
    return TP_OK;
}

/* `text` stays NULL if there is no MRS extension. */
static tp_status read_extension(tp_context *ctx, const tp_bytes *bytes, const header *h,
                                char **text) {
    const size_t end = (size_t)h->vox_offset;
    if (end > bytes->size)
        return TP_FAIL(ctx, TP_INVALID, "the file is truncated before its samples");
    if (end < h->size + 4 || bytes->data[h->size] == 0)
        return TP_OK;
    for (size_t at = h->size + 4; at + 8 <= end;) {
        const double size = tp_load(bytes->data + at, TP_INT32, h->big_endian);
        if (size == 0)
            break;
        if (size < 8 || size > (double)(end - at))
            return TP_FAIL(ctx, TP_INVALID, "a NIfTI header extension has an impossible size");
        if (tp_load(bytes->data + at + 4, TP_INT32, h->big_endian) == MRS_EXTENSION) {
            unsigned char *json = bytes->data + at + 8;
            const tp_bytes unpadded = {json, strnlen((char *)json, (size_t)size - 8)};
            return tp_decode_text(ctx, &unpadded, text, NULL);
        }
        at += (size_t)size;
    }
    return TP_OK;
}

static const char *find_sidecar(tp_context *ctx, const char *path) {
    size_t keep = strlen(path) - (tp_ends_with(path, ".gz") ? strlen(".gz") : 0);
    if (tp_ends_with(path, ".nii") || tp_ends_with(path, ".nii.gz"))
        keep -= strlen(".nii");
    return tp_file_beside(ctx, path, keep, ".json");
}

/* dcm2niix puts the keys in a file beside the image. A file with none predates the standard. */
static tp_status read_keys(tp_context *ctx, const header *h, tp_dataset *dataset, tp_shape *shape) {
    char *text = NULL;
    TP_TRY(read_extension(ctx, &dataset->bytes, h, &text));
    if (text)
        return tp_nifti_read_keys(ctx, text, dataset, shape);
    const char *sidecar = find_sidecar(ctx, dataset->path);
    if (sidecar) {
        TP_TRY(tp_read_header_text(ctx, sidecar, &text));
        TP_TRY(tp_in_file(ctx, sidecar, tp_nifti_read_keys(ctx, text, dataset, shape)));
        if (h->dim[0] > TIME && !*shape->tags[TP_SPATIAL_AXES])
            strcpy(shape->tags[TP_SPATIAL_AXES], "DIM_DYN");
        tp_dataset_add_note(dataset, "the header keys are from the .json file beside it");
    } else if (h->claims_standard ||
               (h->size == NIFTI1_SIZE && h->time_units != 0 && h->datatype == DT_COMPLEX64)) {
        tp_dataset_add_note(dataset,
                            "it has no MRS header and no .json file beside it, so the "
                            "frequency and nucleus are unknown; the samples are as stored");
    } else {
        dataset->conjugated = true;
        tp_dataset_add_note(dataset, "it has no MRS header and no .json file beside it, and was "
                                     "taken for NIfTI from before the standard");
    }
    return TP_OK;
}

static tp_status read_dwell(tp_context *ctx, const header *h, tp_dataset *dataset) {
    if (h->time_units > NIFTI_UNITS_USEC)
        return TP_FAIL(ctx, TP_INVALID,
                       "its fourth axis is in Hz, ppm or rad/s, but a signal in time is needed");
    const int power = h->time_units == NIFTI_UNITS_MSEC   ? -3
                      : h->time_units == NIFTI_UNITS_USEC ? -6
                                                          : 0;
    const double width = json_number_value(json_object_get(dataset->header, "SpectralWidth"));
    if (h->dwell > 0) {
        TP_TRY(tp_set_stored(ctx, dataset->acquisition, TP_DWELL_S, h->dwell,
                             h->size == NIFTI1_SIZE, power));
        if (width > 0 && fabs(width * h->dwell * pow(10, power) - 1) > 1e-3)
            tp_dataset_add_note(dataset, "SpectralWidth disagrees with pixdim[4], which was taken");
    } else if (width > 0) {
        TP_TRY(tp_set_stored(ctx, dataset->acquisition, TP_DWELL_S, 1 / width, false, 0));
    }
    return TP_OK;
}

static tp_layout layout_of(const header *h, const tp_dataset *dataset) {
    tp_layout layout = {part_type(h), h->big_endian, (size_t)h->vox_offset,
                        .imaginary = tp_scalar_size(part_type(h))};
    size_t stride = 2 * layout.imaginary;
    for (size_t axis = 0; axis < TP_AXES; axis++) {
        if (axis == TP_SPATIAL_AXES) {
            layout.time_stride = stride;
            stride *= dataset->points;
        }
        layout.strides[axis] = stride;
        stride *= dataset->shape.sizes[axis];
    }
    if (isfinite(h->slope) && isfinite(h->intercept) && (h->slope != 1 || h->intercept != 0))
        layout.slope = h->slope, layout.intercept = h->intercept;
    return layout;
}

static tp_status read_nifti(tp_context *ctx, tp_dataset *dataset) {
    header h;
    TP_TRY(read_header(ctx, &dataset->bytes, &h));
    tp_shape shape = {0};
    for (size_t axis = 0; axis < TP_AXES; axis++)
        shape.sizes[axis] = (size_t)h.dim[axis < TP_SPATIAL_AXES ? axis + 1 : axis + 2];
    TP_TRY(read_keys(ctx, &h, dataset, &shape));
    TP_TRY(tp_dataset_set_shape(ctx, dataset, &shape, (size_t)h.dim[TIME]));
    TP_TRY(read_dwell(ctx, &h, dataset));
    dataset->geometry = h.geometry;
    const tp_layout layout = layout_of(&h, dataset);
    return tp_dataset_set_layout(ctx, dataset, &layout);
}

const tp_reader tp_nifti_reader = {"NIfTI-MRS", is_nifti, read_nifti};
