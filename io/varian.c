/* Varian and Agilent fid, with its parameters in procpar. */
#include "io/formats.h"
#include "io/number.h"
#include "io/parameters.h"
#include "io/words.h"

#include <math.h>
#include <string.h>

enum { FILE_HEADER = 32, BLOCK_HEADER = 28, STATUS_AT = 26 };
enum { BLOCKS, TRACES, REALS, ELEMENT_BYTES, TRACE_BYTES, BLOCK_BYTES, BLOCK_HEADERS = 7 };
enum { IS_SPECTRUM = 2, IS_32_BIT = 4, IS_FLOAT = 8 };

static double word(const tp_bytes *bytes, size_t index) {
    return tp_load(bytes->data + 4 * index, TP_INT32, true);
}

/* There is no signature, but the sizes must agree with each other. */
static bool is_varian(const tp_dataset *dataset) {
    const tp_bytes *b = &dataset->bytes;
    return b->size >= FILE_HEADER && word(b, BLOCKS) >= 1 && word(b, TRACES) >= 1 &&
           word(b, REALS) >= 2 && (word(b, ELEMENT_BYTES) == 2 || word(b, ELEMENT_BYTES) == 4) &&
           word(b, TRACE_BYTES) == word(b, REALS) * word(b, ELEMENT_BYTES) &&
           word(b, BLOCK_HEADERS) >= 0 &&
           word(b, BLOCK_BYTES) ==
               word(b, TRACES) * word(b, TRACE_BYTES) + word(b, BLOCK_HEADERS) * BLOCK_HEADER;
}

/* A parameter is a line that starts with its name, then a line with a count and the values. */
static tp_status split_procpar(tp_context *ctx, char *text, tp_parameters *procpar) {
    for (char *name; (name = tp_next_line(&text));) {
        char *values = tp_is_letter(*name) ? tp_next_line(&text) : NULL;
        if (!values)
            continue;
        name[strcspn(name, " ")] = '\0';
        values = tp_trim(values + strcspn(values, " "));
        if (*values != '"')
            values[strcspn(values, " ")] = '\0';
        TP_TRY(tp_parameters_add(ctx, procpar, name, values));
    }
    return TP_OK;
}

static tp_status read_centre(tp_context *ctx, const tp_parameters *procpar, tp_dataset *dataset) {
    const double line = tp_parameter_real(ctx, procpar, "rfl", 0);
    const double shift = tp_parameter_real(ctx, procpar, "rfp", 0);
    const double mhz = tp_acquisition_get(dataset->acquisition, TP_FREQUENCY_MHZ);
    const double centre = (tp_parameter_real(ctx, procpar, "sw", NAN) / 2 - line + shift) /
                          tp_parameter_real(ctx, procpar, "reffrq", mhz);
    if (!isfinite(centre) || fabs(centre) < 1e-3 || (line == 0 && shift == 0)) {
        tp_dataset_add_note(dataset, "procpar is not referenced, so the centre is the default");
        return TP_OK;
    }
    return tp_set_stored(ctx, dataset->acquisition, TP_CENTRE_PPM, tp_round_to_digits(centre, 12),
                         false, 0);
}

static tp_status read_procpar(tp_context *ctx, tp_dataset *dataset) {
    const char *path = tp_file_in_folder_of(ctx, dataset->path, "procpar");
    if (!path) {
        tp_dataset_add_note(dataset, "there is no procpar beside it to give the acquisition");
        return TP_OK;
    }
    char *text;
    tp_parameters procpar = {0};
    TP_TRY(tp_read_header_text(ctx, path, &text));
    TP_TRY(split_procpar(ctx, tp_whole_lines(text), &procpar));
    TP_TRY(tp_in_file(ctx, "procpar", tp_parameter_width(ctx, &procpar, "sw", dataset)));
    TP_TRY(tp_parameter_setting(ctx, &procpar, "sfrq", dataset, TP_FREQUENCY_MHZ, 0));
    tp_take_nucleus(ctx, dataset, tp_parameter_text(&procpar, "tn"));
    return read_centre(ctx, &procpar, dataset);
}

static tp_status read_varian(tp_context *ctx, tp_dataset *dataset) {
    const tp_bytes *bytes = &dataset->bytes;
    const unsigned status = (unsigned)tp_load(bytes->data + STATUS_AT, TP_UINT16, true);
    const tp_scalar type = status & IS_FLOAT    ? TP_FLOAT32
                           : status & IS_32_BIT ? TP_INT32
                                                : TP_INT16;
    if (status & IS_SPECTRUM)
        return TP_FAIL(ctx, TP_INVALID, "it holds a spectrum, but a signal in time is needed");
    if ((double)tp_scalar_size(type) != word(bytes, ELEMENT_BYTES))
        return TP_FAIL(ctx, TP_INVALID, "the Varian header disagrees on the size of a number");
    const size_t blocks = (size_t)word(bytes, BLOCKS), traces = (size_t)word(bytes, TRACES);
    const bool both = blocks > 1 && traces > 1;
    const tp_shape shape = both ? (tp_shape){{1, 1, 1, traces, blocks}, {[3] = "DIM_USER_0"}}
                                : tp_shape_of_series(blocks * traces);
    TP_TRY(tp_dataset_set_shape(ctx, dataset, &shape, (size_t)word(bytes, REALS) / 2));
    const size_t offset = FILE_HEADER + (size_t)word(bytes, BLOCK_HEADERS) * BLOCK_HEADER;
    tp_layout layout = tp_layout_of_pairs(dataset, type, true, offset, word(bytes, TRACE_BYTES));
    layout.strides[TP_SPATIAL_AXES + (traces > 1)] = (size_t)word(bytes, BLOCK_BYTES);
    TP_TRY(tp_dataset_set_layout(ctx, dataset, &layout));
    return read_procpar(ctx, dataset);
}

const tp_reader tp_varian_reader = {"Varian", is_varian, read_varian};
