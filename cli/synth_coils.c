#include "cli/synth_coils.h"

#include "cli/input.h"
#include "core/decimal.h"

#include <math.h>
#include <stdio.h>

enum { GAIN, PHASE, NOISE, LISTS, MOST_COILS = 1024 };

const cli_flag cli_synth_coil_flags[] = {
    [GAIN] = {"coil-gains", "G,...", "the gain of each of several coils (default 1)"},
    [PHASE] = {"coil-phases-deg", "DEG,...", "the phase of each (default 0)"},
    [NOISE] = {"coil-noise", "R,...", "the noise of each, as a multiple of --sigma (default 1)"},
    {"coils", "C", "the number of coils (default: the length of those lists)"},
    {0},
};

typedef struct {
    size_t count;
    double values[LISTS][MOST_COILS];
    tp_request *request;
    tp_lines *lines;
    tp_result *plain; /* of one coil with gain 1, for the options as the library read them */
    tp_dataset *dataset;
} coil_array;

bool cli_wants_coils(const cli_call *call) { return cli_first_given(call, cli_synth_coil_flags); }

static tp_status read_list(const cli_call *call, size_t list, coil_array *array) {
    const char *flag = cli_synth_coil_flags[list].name, *text = cli_value(call, flag);
    double *values = array->values[list];
    size_t count = 0;
    for (size_t i = 0; i < MOST_COILS; i++)
        values[i] = list != PHASE;
    if (!text)
        return TP_OK;
    do {
        char number[128];
        const size_t length = strcspn(text, ",");
        snprintf(number, sizeof number, "%.*s", (int)length, text);
        if (count == MOST_COILS || length >= sizeof number ||
            !tp_decimal_parse(number, &values[count]) || (list != PHASE && values[count] < 0))
            return TP_FAIL(call->ctx, TP_INVALID,
                           "--%s takes up to %d numbers%s between commas, not '%.40s'", flag,
                           MOST_COILS, list == PHASE ? "" : " of at least 0", number);
        count++;
        text += length;
    } while (*text++);
    if (array->count > 0 && count != array->count)
        return TP_FAIL(call->ctx, TP_INVALID, "--%s has %zu values for %zu coils", flag, count,
                       array->count);
    array->count = count;
    return TP_OK;
}

/* A parameter that the coil leaves as it is keeps its decimal. */
static tp_status coil_lines(tp_context *ctx, const coil_array *array, size_t i, tp_lines **lines) {
    const size_t count = tp_lines_count(array->lines);
    const double gain = array->values[GAIN][i], phase = array->values[PHASE][i] * M_PI / 180;
    const bool changed[TP_PARAMETERS] = {[TP_AMPLITUDE] = gain != 1, [TP_PHASE] = phase != 0};
    TP_NEW(ctx, tp_line, values, count);
    for (size_t k = 0; k < count; k++) {
        values[k] = tp_lines_get(array->lines, k);
        values[k].amplitude *= gain;
        values[k].phase_rad += phase;
    }
    TP_TRY(tp_lines_new(ctx, count, values, 0, lines));
    for (size_t k = 0; k < count; k++)
        for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
            if (!changed[p] && tp_lines_decimal(array->lines, k, p))
                TP_TRY(
                    tp_lines_set_decimal(ctx, *lines, k, p, tp_lines_decimal(array->lines, k, p)));
    return tp_acquisition_merge(ctx, tp_lines_acquisition(*lines),
                                tp_lines_acquisition(array->lines));
}

static tp_status add_coil(tp_context *ctx, const coil_array *array, size_t i) {
    tp_synth_options options = tp_synth_defaults();
    options.points = tp_dataset_points(array->dataset);
    options.sigma = tp_result_value(array->plain, "options.sigma", 0) * array->values[NOISE][i];
    options.seed = (size_t)tp_result_value(array->plain, "options.seed", 0);
    options.stream = (size_t)tp_result_value(array->plain, "options.stream", 0) * array->count + i;
    tp_lines *lines = NULL;
    tp_signal *signal = NULL;
    tp_status status = coil_lines(ctx, array, i, &lines);
    if (status == TP_OK)
        status = tp_synth(ctx, lines, &options, &signal);
    if (status == TP_OK)
        status = tp_dataset_set_signal(ctx, array->dataset, i, signal);
    tp_lines_free(lines);
    tp_signal_free(signal);
    return status;
}

static tp_status make(const cli_call *call, coil_array *array) {
    tp_context *ctx = call->ctx;
    TP_TRY(cli_count(call, "coils", 1, MOST_COILS, &array->count));
    for (size_t list = 0; list < LISTS; list++)
        TP_TRY(read_list(call, list, array));
    TP_TRY(cli_request(call, "synth", &array->request));
    TP_TRY(cli_load_lines(call, array->request, &array->lines));
    TP_TRY(tp_run(ctx, array->request, &(tp_input){.size = sizeof(tp_input), .lines = array->lines},
                  &array->plain));
    const tp_shape shape = {.sizes[TP_SPATIAL_AXES] = array->count,
                            .tags[TP_SPATIAL_AXES] = "DIM_COIL"};
    TP_TRY(tp_dataset_new(ctx, &shape, tp_result_field(array->plain, "samples")->count,
                          &array->dataset));
    TP_TRY(tp_acquisition_merge(ctx, tp_dataset_acquisition(array->dataset),
                                tp_lines_acquisition(array->lines)));
    for (size_t i = 0; i < array->count; i++)
        TP_TRY(add_coil(ctx, array, i));
    cli_clear_progress();
    return tp_dataset_write(ctx, array->dataset, cli_value(call, "output"));
}

tp_status cli_synth_coils(const cli_call *call) {
    if (!cli_value(call, "output") || cli_for_programs(call))
        return TP_FAIL(
            call->ctx, TP_INVALID,
            "several coils go to a file, as with -o coils.nii.gz, and not to --json or --csv");
    TP_SCOPE(call->ctx);
    TP_NEW(call->ctx, coil_array, array, 1);
    const tp_status status = make(call, array);
    tp_request_free(array->request);
    tp_lines_free(array->lines);
    tp_result_free(array->plain);
    tp_dataset_free(array->dataset);
    return status;
}
