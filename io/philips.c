/* Philips SDAT, with its parameters in a SPAR file. */
#include "io/formats.h"
#include "io/parameters.h"
#include "io/words.h"

#include <math.h>
#include <string.h>

static bool is_sdat(const tp_dataset *dataset) { return tp_ends_with(dataset->path, ".sdat"); }

/* Turns each column of `rows` about one axis. */
static void rotate(double rows[3][4], size_t axis, double degrees) {
    const double c = cos(degrees * M_PI / 180), s = sin(degrees * M_PI / 180);
    double *first = rows[(axis + 1) % 3], *second = rows[(axis + 2) % 3];
    for (size_t k = 0; k < 3; k++) {
        const double turned = c * first[k] - s * second[k];
        second[k] = s * first[k] + c * second[k];
        first[k] = turned;
    }
}

static double of_axis(tp_context *ctx, const tp_parameters *spar, size_t axis, const char *what) {
    static const char *const AXES[] = {"lr", "ap", "cc"};
    char key[32];
    snprintf(key, sizeof key, "%s_%s", AXES[axis], what);
    return tp_parameter_real(ctx, spar, key, NAN);
}

/* Philips counts towards the left and the back, NIfTI the other way. */
static void read_voxel(tp_context *ctx, const tp_parameters *spar, tp_dataset *dataset) {
    const char *selected = tp_parameter_text(spar, "volume_selection_enable");
    if (!selected || !tp_same_word(selected, "yes"))
        return;
    double rows[3][4] = {{0}};
    for (size_t axis = 0; axis < 3; axis++) {
        rows[axis][axis] = of_axis(ctx, spar, axis, "size");
        rows[axis][3] = (axis < 2 ? -1 : 1) * of_axis(ctx, spar, axis, "off_center");
    }
    for (size_t axis = 3; axis-- > 0;) /* Rx Ry Rz */
        rotate(rows, axis, (axis < 2 ? -1 : 1) * of_axis(ctx, spar, axis, "angulation"));
    tp_geometry_set(&dataset->geometry, rows);
}

static tp_shape shape_of(tp_context *ctx, const tp_parameters *spar, size_t rows) {
    const char *encoded = tp_parameter_text(spar, "phase_encoding_enable");
    const double x =
        tp_parameter_real(ctx, spar, "dim2_pnts", tp_parameter_real(ctx, spar, "SUN_dim2_pnts", 0));
    const double y =
        tp_parameter_real(ctx, spar, "dim3_pnts", tp_parameter_real(ctx, spar, "SUN_dim3_pnts", 0));
    if (encoded && tp_same_word(encoded, "yes") && x >= 1 && y >= 1 && x * y <= (double)rows &&
        rows % ((size_t)x * (size_t)y) == 0)
        return (tp_shape){{(size_t)x, (size_t)y, rows / ((size_t)x * (size_t)y)}};
    return tp_shape_of_series(rows);
}

static tp_status read_spar(tp_context *ctx, char *text, tp_dataset *dataset) {
    tp_parameters spar = {0};
    size_t points, rows;
    TP_TRY(tp_parameters_split(ctx, text, ':', &spar));
    TP_TRY(tp_parameter_count(ctx, &spar, "samples", 0, &points));
    TP_TRY(tp_parameter_count(ctx, &spar, "rows", 0, &rows));
    const tp_shape shape = shape_of(ctx, &spar, rows);
    TP_TRY(tp_dataset_set_shape(ctx, dataset, &shape, points));
    TP_TRY(tp_parameter_width(ctx, &spar, "sample_frequency", dataset));
    TP_TRY(
        tp_parameter_setting(ctx, &spar, "synthesizer_frequency", dataset, TP_FREQUENCY_MHZ, -6));
    tp_take_nucleus(ctx, dataset, tp_parameter_text(&spar, "nucleus"));
    if (shape.sizes[0] * shape.sizes[1] * shape.sizes[2] <= 1)
        read_voxel(ctx, &spar, dataset);
    TP_TRY(tp_parameter_to_header(ctx, &spar, "echo_time", 1e3, dataset, "EchoTime"));
    return tp_parameter_to_header(ctx, &spar, "repetition_time", 1e3, dataset, "RepetitionTime");
}

static tp_status read_sdat(tp_context *ctx, tp_dataset *dataset) {
    const char *path = dataset->path;
    const char *spar = tp_file_beside(ctx, path, strlen(path) - strlen(".sdat"), ".spar");
    if (!spar)
        return TP_FAIL(ctx, TP_IO, "a Philips SDAT file needs the .SPAR file of the same name");
    char *text;
    TP_TRY(tp_read_header_text(ctx, spar, &text));
    TP_TRY(tp_in_file(ctx, tp_base_name(spar), read_spar(ctx, tp_whole_lines(text), dataset)));
    dataset->conjugated = true;
    const tp_layout layout = tp_layout_of_pairs(dataset, TP_VAX_FLOAT, false, 0, 0);
    TP_TRY(tp_dataset_set_layout(ctx, dataset, &layout));
    if (dataset->bytes.size != dataset->count * dataset->points * layout.time_stride)
        return TP_FAIL(ctx, TP_INVALID, "it is longer than the %zu x %zu samples of its .SPAR file",
                       dataset->count, dataset->points);
    return TP_OK;
}

const tp_reader tp_philips_reader = {"Philips SDAT", is_sdat, read_sdat};
