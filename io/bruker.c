/* Bruker fid and ser, with their parameters in acqus. */
#include "core/decimal.h"
#include "io/formats.h"
#include "io/number.h"
#include "io/parameters.h"
#include "io/words.h"

#include <math.h>

enum { BLOCK = 1024 };
enum { SINGLE_CHANNEL = 0, SEQUENTIAL = 2 }; /* of AQ_mod */

/* The filter still rings after its delay, so this many more points are dropped. */
enum { SETTLING_POINTS = 8 };

static bool is_bruker(const tp_dataset *dataset) {
    const char *name = tp_base_name(dataset->path);
    return (tp_same_word(name, "fid") || tp_same_word(name, "ser")) &&
           !tp_looks_like_text(&dataset->bytes);
}

static double delay_of_version_12(double decimation) {
    static const double DELAYS[][2] = {
        {2, 46},          {3, 36.5},          {4, 48},         {6, 50 + 1. / 6},
        {8, 53.25},       {12, 69.5},         {16, 71.625},    {24, 70 + 1. / 6},
        {32, 72.125},     {48, 70.5},         {64, 72.375},    {96, 70 + 2. / 3},
        {128, 72.5},      {192, 71 + 1. / 3}, {256, 72.25},    {384, 71 + 2. / 3},
        {512, 72.125},    {768, 71 + 5. / 6}, {1024, 72.0625}, {1536, 71 + 11. / 12},
        {2048, 72.03125},
    };
    for (size_t i = 0; i < TP_LENGTH(DELAYS); i++)
        if (DELAYS[i][0] == decimation)
            return DELAYS[i][1];
    return NAN;
}

/* In samples, for the firmware that does not state it; NaN where it is not known. */
static double tabulated_delay(double version, double decimation) {
    const double usual = delay_of_version_12(decimation);
    if (isnan(usual) || version == 12)
        return usual;
    if (version == 10 && decimation < 4)
        return decimation == 2 ? 44.75 : 33.5;
    if (version == 10)
        return (fmod(decimation, 3) == 0 ? 61 + 2. / 3 : 70.5) - 15.5 / decimation;
    if (version == 11)
        return decimation == 16 ? 72.25 : decimation == 32 ? 72.75 : decimation == 64 ? 73 : usual;
    return version == 13 ? 3 - 1 / (2 * decimation) : NAN;
}

static double group_delay(tp_context *ctx, const tp_parameters *acqus) {
    const double stated = tp_parameter_real(ctx, acqus, "##$GRPDLY", -1);
    const double version = tp_parameter_real(ctx, acqus, "##$DSPFVS", 0);
    const double decimation = tp_parameter_real(ctx, acqus, "##$DECIM", 1);
    if (stated > 0 || (stated == 0 && version > 13))
        return stated;
    if (decimation <= 1 || tp_parameter_real(ctx, acqus, "##$DIGMOD", 1) == 0)
        return 0;
    return tabulated_delay(version, decimation);
}

/* Stored sample n is at (n - delay) dwell times. */
static tp_status drop_filter(tp_context *ctx, double delay, size_t points, tp_dataset *dataset,
                             size_t *dropped) {
    *dropped = 0;
    if (isnan(delay))
        tp_dataset_add_note(dataset, "the delay of this digital filter is not known, so its points "
                                     "were kept: amplitudes and phases will be wrong");
    if (!(delay > 0))
        return TP_OK;
    if (ceil(delay) + SETTLING_POINTS >= (double)points)
        return TP_FAIL(ctx, TP_INVALID, "all %zu points are the digital filter's response", points);
    *dropped = (size_t)ceil(delay) + SETTLING_POINTS;
    char text[TP_DOUBLE_TEXT_SIZE];
    tp_dataset_add_note(dataset,
                        "the digital filter delays by %s points: the first %zu of %zu were "
                        "dropped, and the begin time refers the rest to t = 0",
                        tp_decimal_format(tp_round_to_digits(delay, 6), text), *dropped, points);
    const double dwell = tp_acquisition_get(dataset->acquisition, TP_DWELL_S);
    return tp_set_stored(ctx, dataset->acquisition, TP_BEGIN_TIME_S,
                         tp_round_to_digits(((double)*dropped - delay) * dwell, 15), false, 0);
}

static tp_status read_acquisition(tp_context *ctx, const tp_parameters *acqus,
                                  tp_dataset *dataset) {
    TP_TRY(tp_parameter_width(ctx, acqus, "##$SW_h", dataset));
    TP_TRY(tp_parameter_setting(ctx, acqus, "##$SFO1", dataset, TP_FREQUENCY_MHZ, 0));
    tp_take_nucleus(ctx, dataset, tp_parameter_text(acqus, "##$NUC1"));
    const double centre =
        tp_parameter_real(ctx, acqus, "##$O1", NAN) / tp_parameter_real(ctx, acqus, "##$BF1", NAN);
    if (!isfinite(centre))
        return TP_OK;
    return tp_set_stored(ctx, dataset->acquisition, TP_CENTRE_PPM, tp_round_to_digits(centre, 12),
                         false, 0);
}

/* `found` is false, and no error, if there is no such file beside the data. */
static tp_status read_parameters(tp_context *ctx, const tp_dataset *dataset, const char *name,
                                 tp_parameters *parameters, bool *found) {
    const char *path = tp_file_in_folder_of(ctx, dataset->path, name);
    *found = path != NULL;
    if (!path)
        return TP_OK;
    char *text;
    TP_TRY(tp_read_header_text(ctx, path, &text));
    return tp_parameters_split(ctx, tp_whole_lines(text), '=', parameters);
}

/* Each FID of a ser file starts on a new block. */
static tp_status count_fids(tp_context *ctx, const tp_dataset *dataset, size_t spacing,
                            size_t *count) {
    *count = 1;
    if (!tp_same_word(tp_base_name(dataset->path), "ser"))
        return TP_OK;
    tp_parameters second = {0};
    bool found;
    TP_TRY(read_parameters(ctx, dataset, "acqu2s", &second, &found));
    TP_TRY(tp_parameter_count(ctx, &second, "##$TD", 1, count));
    *count = TP_MAX(*count, (dataset->bytes.size + spacing - 1) / spacing);
    return TP_OK;
}

static tp_status read_storage(tp_context *ctx, const tp_parameters *acqus, tp_scalar *type,
                              size_t *parts) {
    const double mode = tp_parameter_real(ctx, acqus, "##$AQ_mod", 3);
    const double code = tp_parameter_real(ctx, acqus, "##$DTYPA", 0);
    if (mode == SEQUENTIAL)
        return TP_FAIL(ctx, TP_INVALID, "sequential sampling (AQ_mod 2) gives no complex signal");
    if (code != 0 && code != 1 && code != 2)
        return TP_FAIL(ctx, TP_INVALID, "DTYPA in acqus is not 0, 1 or 2");
    *type = code == 0 ? TP_INT32 : code == 1 ? TP_FLOAT32 : TP_FLOAT64;
    *parts = mode == SINGLE_CHANNEL ? 1 : 2;
    return TP_OK;
}

static tp_status read_bruker(tp_context *ctx, tp_dataset *dataset) {
    tp_parameters acqus = {0};
    bool found;
    TP_TRY(read_parameters(ctx, dataset, "acqus", &acqus, &found));
    if (!found)
        TP_TRY(read_parameters(ctx, dataset, "acqu", &acqus, &found));
    if (!found)
        return TP_FAIL(ctx, TP_IO, "a Bruker fid needs the file acqus beside it");
    size_t reals, parts, count, dropped;
    tp_scalar type;
    TP_TRY(tp_in_file(ctx, "acqus", tp_parameter_count(ctx, &acqus, "##$TD", 0, &reals)));
    TP_TRY(tp_in_file(ctx, "acqus", read_acquisition(ctx, &acqus, dataset)));
    TP_TRY(read_storage(ctx, &acqus, &type, &parts));
    TP_TRY(drop_filter(ctx, group_delay(ctx, &acqus), reals / parts, dataset, &dropped));
    const size_t size = tp_scalar_size(type), spacing = (reals * size + BLOCK - 1) / BLOCK * BLOCK;
    TP_TRY(count_fids(ctx, dataset, spacing, &count));
    const tp_shape shape = tp_shape_of_series(count);
    TP_TRY(tp_dataset_set_shape(ctx, dataset, &shape, reals / parts - dropped));
    const bool big_endian = tp_parameter_real(ctx, &acqus, "##$BYTORDA", 0) == 1;
    tp_layout layout =
        tp_layout_of_pairs(dataset, type, big_endian, dropped * parts * size, spacing);
    layout.imaginary = (parts - 1) * size;
    layout.time_stride = parts * size;
    dataset->conjugated = true;
    return tp_dataset_set_layout(ctx, dataset, &layout);
}

const tp_reader tp_bruker_reader = {"Bruker", is_bruker, read_bruker};
