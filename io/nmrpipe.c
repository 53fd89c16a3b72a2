/* NMRPipe: 512 floats of header, then each trace's real parts and its imaginary parts. */
#include "io/formats.h"
#include "io/number.h"
#include "io/parameters.h"
#include "io/words.h"

#include <math.h>

enum { HEADER_BYTES = 2048, LABEL_AT = 64, LABEL_SIZE = 8 };
enum {
    BYTE_ORDER_MARK = 2,
    DIMENSIONS = 9,
    THIRD_SIZE = 15,
    FOURTH_SIZE = 32,
    FILTER_DELAY = 40,
    IS_REAL = 56,
    IS_STREAM = 57,
    CARRIER_PPM = 66,
    POINTS = 99,
    WIDTH_HZ = 100,
    FREQUENCY_MHZ = 119,
    TRACES = 219,
    IS_SPECTRUM = 220,
    IS_TRANSPOSED = 221
};

static bool has_mark(const tp_bytes *bytes, bool big_endian) {
    return bytes->size >= 12 && tp_load(bytes->data, TP_UINT32, false) == 0 &&
           tp_load(bytes->data + 4 * BYTE_ORDER_MARK, TP_FLOAT32, big_endian) == 2.345F;
}

static bool is_nmrpipe(const tp_dataset *dataset) {
    return has_mark(&dataset->bytes, false) || has_mark(&dataset->bytes, true);
}

static double word(const tp_dataset *dataset, size_t index) {
    return tp_load(dataset->bytes.data + 4 * index, TP_FLOAT32, has_mark(&dataset->bytes, true));
}

static tp_status read_size(tp_context *ctx, const tp_dataset *dataset, size_t index, size_t *size) {
    const double value = word(dataset, index);
    if (!(value >= 1 && value <= UINT32_MAX) || value != floor(value))
        return TP_FAIL(ctx, TP_INVALID, "word %zu of the NMRPipe header is not a size", index);
    *size = (size_t)value;
    return TP_OK;
}

static tp_status read_shape(tp_context *ctx, tp_dataset *dataset) {
    static const size_t SIZES[] = {TRACES, THIRD_SIZE, FOURTH_SIZE};
    size_t points, dimensions;
    TP_TRY(read_size(ctx, dataset, POINTS, &points));
    TP_TRY(read_size(ctx, dataset, DIMENSIONS, &dimensions));
    /* A file that is not a stream holds one plane. */
    dimensions = TP_MIN(dimensions, word(dataset, IS_STREAM) == 0 ? 2 : 4);
    tp_shape shape = {0};
    for (size_t i = 0; i + 1 < dimensions; i++) {
        TP_TRY(read_size(ctx, dataset, SIZES[i], &shape.sizes[TP_SPATIAL_AXES + i]));
        snprintf(shape.tags[TP_SPATIAL_AXES + i], TP_TAG_SIZE, "DIM_INDIRECT_%d", (int)i);
    }
    return tp_dataset_set_shape(ctx, dataset, &shape, points);
}

static tp_status read_acquisition(tp_context *ctx, tp_dataset *dataset) {
    tp_acquisition *acquisition = dataset->acquisition;
    if (word(dataset, WIDTH_HZ) != 0)
        TP_TRY(tp_set_width(ctx, acquisition, word(dataset, WIDTH_HZ), 0x1p-24));
    if (word(dataset, FREQUENCY_MHZ) != 0)
        TP_TRY(tp_set_stored(ctx, acquisition, TP_FREQUENCY_MHZ, word(dataset, FREQUENCY_MHZ), true,
                             0));
    char label[LABEL_SIZE + 1];
    snprintf(label, sizeof label, "%.*s", LABEL_SIZE, (char *)dataset->bytes.data + LABEL_AT);
    tp_take_nucleus(ctx, dataset, tp_name_in(label, "h hn hx") ? "1H" : *label ? label : NULL);
    if (word(dataset, FILTER_DELAY) > 0)
        tp_dataset_add_note(dataset, "the header records a digital filter, whose points were kept; "
                                     "the Bruker folder would be read without them");
    return tp_set_stored(ctx, acquisition, TP_CENTRE_PPM, word(dataset, CARRIER_PPM), true, 0);
}

static tp_status read_nmrpipe(tp_context *ctx, tp_dataset *dataset) {
    if (dataset->bytes.size < HEADER_BYTES)
        return TP_FAIL(ctx, TP_INVALID, "the file is truncated inside its NMRPipe header");
    if (word(dataset, IS_SPECTRUM) != 0)
        return TP_FAIL(ctx, TP_INVALID, "it holds a spectrum, but a signal in time is needed");
    if (word(dataset, IS_TRANSPOSED) != 0)
        return TP_FAIL(ctx, TP_INVALID, "it is transposed; undo that with nmrPipe -fn TP");
    TP_TRY(read_shape(ctx, dataset));
    TP_TRY(read_acquisition(ctx, dataset));
    const size_t run = 4 * dataset->points, parts = word(dataset, IS_REAL) == 0 ? 2 : 1;
    tp_layout layout = tp_layout_of_pairs(dataset, TP_FLOAT32, has_mark(&dataset->bytes, true),
                                          HEADER_BYTES, parts * run);
    layout.time_stride = 4;
    layout.imaginary = (parts - 1) * run;
    dataset->conjugated = true;
    return tp_dataset_set_layout(ctx, dataset, &layout);
}

const tp_reader tp_nmrpipe_reader = {"NMRPipe", is_nmrpipe, read_nmrpipe};
