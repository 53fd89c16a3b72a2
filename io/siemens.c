/* Siemens .rda: a text header, then little-endian doubles. */
#include "io/formats.h"
#include "io/parameters.h"

#include <math.h>

static const char BEGIN[] = ">>> Begin of header <<<", END[] = ">>> End of header <<<";

static bool is_rda(const tp_dataset *dataset) {
    return tp_bytes_match(&dataset->bytes, 0, ">>> Begin");
}

static tp_status find_samples(tp_context *ctx, const tp_bytes *bytes, size_t *offset) {
    const size_t searched = TP_MIN(bytes->size, TP_MAX_HEADER_BYTES);
    const size_t at = tp_bytes_find(bytes, searched, END) + sizeof END - 1;
    *offset = at + (tp_bytes_match(bytes, at, "\r\n") ? 2 : 1);
    if (!tp_bytes_match(bytes, 0, BEGIN) || at > searched ||
        !tp_bytes_match(bytes, *offset - 1, "\n"))
        return TP_FAIL(ctx, TP_INVALID, "the file is truncated: its .rda header has no end");
    return TP_OK;
}

static double component(tp_context *ctx, const tp_parameters *header, const char *name, size_t i) {
    char key[32];
    snprintf(key, sizeof key, "%s[%zu]", name, i);
    return tp_parameter_real(ctx, header, key, NAN);
}

/* DICOM counts towards the left and the back, NIfTI the other way. PositionVector is the corner of
 * the first voxel in its plane. */
static void read_geometry(tp_context *ctx, const tp_parameters *header, tp_dataset *dataset) {
    static const char *const CENTRE[] = {"VOIPositionSag", "VOIPositionCor", "VOIPositionTra"};
    const char *depth = dataset->shape.sizes[2] > 1 ? "PixelSpacing3D" : "SliceThickness";
    double along[3], down[3], rows[3][4];
    for (size_t i = 0; i < 3; i++) {
        along[i] = component(ctx, header, "RowVector", i);
        down[i] = component(ctx, header, "ColumnVector", i);
    }
    for (size_t i = 0; i < 3; i++) {
        const size_t j = (i + 1) % 3, k = (i + 2) % 3;
        const double sign = i < 2 ? -1 : 1, normal = along[j] * down[k] - along[k] * down[j];
        double *row = rows[i];
        row[0] = sign * along[i] * tp_parameter_real(ctx, header, "PixelSpacingCol", NAN);
        row[1] = sign * down[i] * tp_parameter_real(ctx, header, "PixelSpacingRow", NAN);
        row[2] = sign * normal * tp_parameter_real(ctx, header, depth, NAN);
        row[3] = dataset->count == 1
                     ? sign * tp_parameter_real(ctx, header, CENTRE[i], NAN)
                     : sign * component(ctx, header, "PositionVector", i) + (row[0] + row[1]) / 2;
    }
    tp_geometry_set(&dataset->geometry, rows);
}

static tp_status read_header(tp_context *ctx, const tp_parameters *header, tp_dataset *dataset) {
    static const char *const SIZES[] = {"CSIMatrixSize[0]", "CSIMatrixSize[1]", "CSIMatrixSize[2]"};
    tp_shape shape = {0};
    size_t points;
    for (size_t axis = 0; axis < TP_SPATIAL_AXES; axis++)
        TP_TRY(tp_parameter_count(ctx, header, SIZES[axis], 1, &shape.sizes[axis]));
    TP_TRY(tp_parameter_count(ctx, header, "VectorSize", 0, &points));
    TP_TRY(tp_dataset_set_shape(ctx, dataset, &shape, points));
    TP_TRY(tp_parameter_setting(ctx, header, "DwellTime", dataset, TP_DWELL_S, -6));
    TP_TRY(tp_parameter_setting(ctx, header, "MRFrequency", dataset, TP_FREQUENCY_MHZ, 0));
    tp_take_nucleus(ctx, dataset, tp_parameter_text(header, "Nucleus"));
    read_geometry(ctx, header, dataset);
    TP_TRY(tp_parameter_to_header(ctx, header, "TE", 1e3, dataset, "EchoTime"));
    TP_TRY(tp_parameter_to_header(ctx, header, "TM", 1e3, dataset, "MixingTime"));
    TP_TRY(tp_parameter_to_header(ctx, header, "TI", 1e3, dataset, "InversionTime"));
    return tp_parameter_to_header(ctx, header, "TR", 1e3, dataset, "RepetitionTime");
}

static tp_status read_rda(tp_context *ctx, tp_dataset *dataset) {
    size_t offset;
    TP_TRY(find_samples(ctx, &dataset->bytes, &offset));
    /* The values that matter are ASCII, whatever the encoding of the names. */
    TP_NEW(ctx, char, text, offset + 1);
    for (size_t i = 0; i < offset; i++)
        text[i] = (char)(dataset->bytes.data[i] ? dataset->bytes.data[i] : ' ');
    tp_parameters header = {0};
    TP_TRY(tp_parameters_split(ctx, text, ':', &header));
    TP_TRY(read_header(ctx, &header, dataset));
    const tp_layout layout = tp_layout_of_pairs(dataset, TP_FLOAT64, false, offset, 0);
    TP_TRY(tp_dataset_set_layout(ctx, dataset, &layout));
    if (dataset->bytes.size - offset >= (dataset->count * dataset->points + 1) * layout.time_stride)
        tp_dataset_add_note(dataset, "the file is longer than its header says; the rest is unread");
    return TP_OK;
}

const tp_reader tp_siemens_reader = {"Siemens .rda", is_rda, read_rda};
