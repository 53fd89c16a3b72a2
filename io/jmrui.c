/* jMRUI's text and binary files. Times are in milliseconds and the frequency is in Hz. */
#include "io/formats.h"
#include "io/number.h"
#include "io/parameters.h"
#include "io/sample_list.h"
#include "io/words.h"

#include <math.h>
#include <string.h>

static const char TITLE[] = "jMRUI Data Textfile";

/* The first five are in the order of jMRUI's codes, from 1. */
enum { CODED_NUCLEI = 5 };
static const struct {
    const char *name;
    double mhz_per_tesla;
} NUCLEI[] = {{"1H", 42.577478}, {"31P", 17.235}, {"13C", 10.7084}, {"19F", 40.078},
              {"23NA", 11.262},  {"2H", 6.536},   {"129XE", 11.777}};

/* Writers disagree on the codes, so the field comes first. A nominal 3 T may be 2.89 T. */
static void infer_nucleus(tp_context *ctx, double tesla, double code, tp_dataset *dataset) {
    const double ratio = tp_acquisition_get(dataset->acquisition, TP_FREQUENCY_MHZ) / tesla;
    const char *coded = NULL, *matching = NULL;
    size_t matches = 0;
    for (size_t i = 0; i < TP_LENGTH(NUCLEI); i++) {
        const double share = ratio / NUCLEI[i].mhz_per_tesla;
        if (share > 0.96 && share < 1.01)
            matching = NUCLEI[i].name, matches++;
        if (i < CODED_NUCLEI && code == (double)i + 1)
            coded = NUCLEI[i].name;
    }
    const char *nucleus = matches == 1 ? matching : coded;
    tp_take_nucleus(ctx, dataset, nucleus);
    if (nucleus)
        tp_dataset_add_note(dataset, "the nucleus was inferred from %s",
                            matches == 1 ? "the frequency and the field" : "its code");
}

static bool is_jmrui_text(const tp_dataset *dataset) {
    char start[256];
    tp_ascii_start(&dataset->bytes, start, sizeof start);
    return tp_starts_with(start + strspn(start, " \t\r\n"), TITLE);
}

/* The writer keeps "key=value;" in AdditionalInfo for what jMRUI has no key for. */
static tp_status read_additional(tp_context *ctx, const char *info, tp_dataset *dataset) {
    if (!info || !tp_starts_with(info, "truepole;"))
        return TP_OK;
    TP_NEW(ctx, char, text, strlen(info) + 1);
    for (size_t i = 0; info[i]; i++)
        text[i] = (char)(info[i] == ';' ? '\n' : info[i]);
    tp_parameters keys = {0};
    TP_TRY(tp_parameters_split(ctx, text, '=', &keys));
    return tp_take_own_settings(ctx, &keys, dataset);
}

static tp_status read_acquisition(tp_context *ctx, const tp_parameters *keys, tp_dataset *dataset) {
    const double frequency = tp_parameter_real(ctx, keys, "TransmitterFrequency", 0);
    const int power = frequency < 1e4 ? 0 : -6; /* some writers give MHz */
    TP_TRY(
        tp_parameter_setting(ctx, keys, "TransmitterFrequency", dataset, TP_FREQUENCY_MHZ, power));
    TP_TRY(tp_parameter_setting(ctx, keys, "SamplingInterval", dataset, TP_DWELL_S, -3));
    TP_TRY(tp_parameter_setting(ctx, keys, "BeginTime", dataset, TP_BEGIN_TIME_S, -3));
    TP_TRY(read_additional(ctx, tp_parameter_text(keys, "AdditionalInfo"), dataset));
    if (tp_parameter_real(ctx, keys, "ZeroOrderPhase", 0) != 0)
        tp_dataset_add_note(dataset, "the header's ZeroOrderPhase was not applied");
    const char *name = tp_parameter_text(keys, "TypeOfNucleus");
    const double code = tp_parameter_real(ctx, keys, "TypeOfNucleus", NAN);
    if (name && isnan(code))
        tp_take_nucleus(ctx, dataset, name);
    if (!tp_acquisition_nucleus(dataset->acquisition))
        infer_nucleus(ctx, tp_parameter_real(ctx, keys, "MagneticField", 0), code, dataset);
    return TP_OK;
}

/* Any third and fourth columns are the spectrum. All rows are as wide as the first. */
static tp_status read_row(tp_context *ctx, char *row, size_t line, size_t *width,
                          tp_sample_list *list) {
    size_t count = 0;
    char *rest;
    for (char *cell = strtok_r(row, " \t", &rest); cell; cell = strtok_r(NULL, " \t", &rest))
        if (count++ < 2)
            TP_TRY(tp_sample_list_add(ctx, list, cell, line));
    *width = *width ? *width : TP_MAX(count, 2);
    if (count != *width)
        return TP_FAIL(ctx, TP_INVALID,
                       "line %zu: it has %zu cells where %zu belong; is the file truncated?", line,
                       count, *width);
    return TP_OK;
}

static tp_status read_lines(tp_context *ctx, char *text, tp_parameters *keys,
                            tp_sample_list *list) {
    bool in_samples = false;
    size_t width = 0;
    char *line;
    for (size_t number = 1; (line = tp_next_line(&text)); number++) {
        line = tp_trim(line);
        if (tp_starts_with(line, "Signal ") || tp_starts_with(line, "sig(real)")) {
            in_samples |= strstr(line, "out of") || strchr(line, '(');
            TP_TRY(tp_sample_list_end_block(ctx, list));
        } else if (in_samples && *line) {
            TP_TRY(read_row(ctx, line, number, &width, list));
        } else {
            TP_TRY(tp_parameters_split(ctx, line, ':', keys));
        }
    }
    return TP_OK;
}

static tp_status read_text(tp_context *ctx, tp_dataset *dataset) {
    char *text;
    TP_TRY(tp_decode_text(ctx, &dataset->bytes, &text, NULL));
    const bool ended = tp_ends_in_space(text);
    tp_parameters keys = {0};
    tp_sample_list list = {0};
    size_t points, count;
    TP_TRY(read_lines(ctx, text, &keys, &list));
    TP_TRY(ended ? TP_OK : tp_sample_list_check_end(ctx, &list));
    TP_TRY(tp_parameter_count(ctx, &keys, "PointsInDataset", 0, &points));
    TP_TRY(tp_parameter_count(ctx, &keys, "DatasetsInFile", 1, &count));
    TP_TRY(read_acquisition(ctx, &keys, dataset));
    dataset->conjugated = true;
    TP_TRY(tp_sample_list_store(ctx, &list, points, dataset));
    if (dataset->count < count)
        return TP_FAIL(ctx, TP_INVALID, "the file is truncated: it has %zu of its %zu signals",
                       dataset->count, count);
    return TP_OK;
}

const tp_reader tp_jmrui_text_reader = {"jMRUI text", is_jmrui_text, read_text};

enum { POINTS = 1, INTERVAL, BEGIN_TIME, PHASE, FREQUENCY, FIELD, NUCLEUS, REFERENCE_PPM = 9 };
enum { HEADER_BYTES = 512, SAMPLE_BYTES = 16 };

static double word(const tp_bytes *bytes, size_t index) {
    return tp_load(bytes->data + 8 * index, TP_FLOAT64, true);
}

/* There is no signature, but few other files start with these numbers. */
static bool is_mrui(const tp_dataset *dataset) {
    const tp_bytes *b = &dataset->bytes;
    return b->size >= 8 * (FREQUENCY + 1) && word(b, 0) == floor(word(b, 0)) &&
           word(b, POINTS) >= 1 && word(b, POINTS) <= UINT32_MAX &&
           word(b, POINTS) == floor(word(b, POINTS)) && word(b, INTERVAL) > 1e-6 &&
           word(b, INTERVAL) < 1e4 && word(b, FREQUENCY) >= 0 && word(b, FREQUENCY) < 1e11;
}

/* Names may follow the last signal, each after its length; half a signal is no such text. */
static bool is_trailer(const tp_bytes *bytes, size_t from) {
    size_t others = 0;
    for (size_t i = from; i < bytes->size; i++)
        others += bytes->data[i] >= 0x80;
    return 8 * others <= bytes->size - from;
}

static tp_status read_binary(tp_context *ctx, tp_dataset *dataset) {
    const tp_bytes *bytes = &dataset->bytes;
    if (bytes->size < HEADER_BYTES)
        return TP_FAIL(ctx, TP_INVALID, "the file is truncated inside its jMRUI header");
    const size_t points = (size_t)word(bytes, POINTS), spacing = SAMPLE_BYTES * points;
    size_t count = (bytes->size - HEADER_BYTES) / spacing;
    count += count == 0 || !is_trailer(bytes, HEADER_BYTES + count * spacing);
    const tp_shape shape = tp_shape_of_series(count);
    TP_TRY(tp_dataset_set_shape(ctx, dataset, &shape, points));
    tp_acquisition *acquisition = dataset->acquisition;
    TP_TRY(tp_set_stored(ctx, acquisition, TP_DWELL_S, word(bytes, INTERVAL), false, -3));
    if (word(bytes, BEGIN_TIME) != 0)
        TP_TRY(
            tp_set_stored(ctx, acquisition, TP_BEGIN_TIME_S, word(bytes, BEGIN_TIME), false, -3));
    if (word(bytes, FREQUENCY) != 0)
        TP_TRY(
            tp_set_stored(ctx, acquisition, TP_FREQUENCY_MHZ, word(bytes, FREQUENCY), false, -6));
    if (word(bytes, REFERENCE_PPM) != 0)
        TP_TRY(
            tp_set_stored(ctx, acquisition, TP_CENTRE_PPM, -word(bytes, REFERENCE_PPM), false, 0));
    if (word(bytes, PHASE) != 0)
        tp_dataset_add_note(dataset, "the header's zero-order phase was not applied");
    infer_nucleus(ctx, word(bytes, FIELD), word(bytes, NUCLEUS), dataset);
    dataset->conjugated = true;
    const tp_layout layout = tp_layout_of_pairs(dataset, TP_FLOAT64, true, HEADER_BYTES, 0);
    return tp_dataset_set_layout(ctx, dataset, &layout);
}

const tp_reader tp_jmrui_binary_reader = {"jMRUI .mrui", is_mrui, read_binary};

static void put_nucleus(const tp_acquisition *acquisition, tp_sink *sink) {
    const char *name = tp_acquisition_nucleus(acquisition);
    double tesla = 0;
    size_t code = 0;
    for (size_t i = 0; name && i < TP_LENGTH(NUCLEI); i++)
        if (strcmp(name, NUCLEI[i].name) == 0) {
            tesla = tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ) / NUCLEI[i].mhz_per_tesla;
            code = i < CODED_NUCLEI ? i + 1 : 0;
        }
    char text[TP_DOUBLE_TEXT_SIZE];
    tp_put_format(sink, "MagneticField: %s\nTypeOfNucleus: %zu\n",
                  tp_decimal_format(tp_round_to_digits(tesla, 5), text), code);
}

static tp_status put_header(tp_context *ctx, const tp_dataset *dataset, tp_sink *sink) {
    const tp_acquisition *acquisition = dataset->acquisition;
    tp_put_format(sink, "%s\n\nFilename: \n\nPointsInDataset: %zu\nDatasetsInFile: %zu\n", TITLE,
                  dataset->points, dataset->count);
    TP_TRY(tp_put_setting(ctx, sink, "SamplingInterval:", acquisition, TP_DWELL_S, 3));
    tp_put_text(sink, "ZeroOrderPhase: 0\n");
    TP_TRY(tp_put_setting(ctx, sink, "BeginTime:", acquisition, TP_BEGIN_TIME_S, 3));
    TP_TRY(tp_put_setting(ctx, sink, "TransmitterFrequency:", acquisition, TP_FREQUENCY_MHZ, 6));
    put_nucleus(acquisition, sink);
    tp_put_text(sink, "NameOfPatient: \nDateOfExperiment: \nSpectrometer: \n"
                      "AdditionalInfo: truepole;");
    if (tp_acquisition_nucleus(acquisition))
        tp_put_format(sink, " nucleus= %s;", tp_acquisition_nucleus(acquisition));
    if (tp_acquisition_is_set(acquisition, TP_CENTRE_PPM))
        return tp_put_setting(ctx, sink, " centre_ppm=", acquisition, TP_CENTRE_PPM, 0);
    tp_put_text(sink, "\n");
    return TP_OK;
}

static tp_status write_jmrui(tp_context *ctx, const tp_dataset *dataset, tp_sink *sink) {
    TP_TRY(put_header(ctx, dataset, sink));
    tp_put_text(sink, "\n\nSignal\nsig(real)\tsig(imag)\n");
    for (size_t index = 0; index < dataset->count; index++) {
        tp_put_format(sink, "Signal %zu out of %zu in file\n", index + 1, dataset->count);
        for (size_t n = 0; n < dataset->points; n++) {
            tp_sample_text sample;
            TP_TRY(tp_sample_as_text(ctx, dataset, index, n, &sample));
            tp_put_text(sink, sample.re);
            tp_put_text(sink, *sample.im == '-' ? "\t" : "\t-"); /* the conjugate */
            tp_put_text(sink, sample.im + strspn(sample.im, "+-"));
            tp_put_text(sink, "\n");
        }
    }
    return TP_OK;
}

static tp_status check_jmrui(tp_context *ctx, const tp_dataset *dataset) {
    return tp_check_sampling(ctx, dataset, "jMRUI text");
}

const tp_writer tp_jmrui_writer = {"jmrui", {".jmrui.txt", ".jmrui"}, check_jmrui, write_jmrui};
