#include "cli/input.h"

#include "core/decimal.h"

#include <stdio.h>
#include <unistd.h>

const cli_flag cli_acquisition_flags[] = {
    {"dwell", "SECONDS", "time between samples: 1 over the spectral width in Hz"},
    {"begin-time", "SECONDS", "time of the first sample (default: the file's, or 0)"},
    {"mhz", "F", "spectrometer frequency in MHz, for ppm"},
    {"nucleus", "NAME", "such as 1H or 31P"},
    {"centre", "PPM", "shift at 0 Hz (default: the file's, or 4.65 for 1H and 2H, otherwise 0)"},
    {0},
};

const cli_flag cli_signal_flags[] = {
    {"points", "N", "use the first N samples"},
    {"conjugate", NULL, "mirror the spectrum, as when NAA shows near 7.3 ppm"},
    {0},
};

const cli_flag cli_preset_flag[] = {{"preset", "NAME", "a built-in table, in place of LINES"}, {0}};

static double number_given(const cli_call *call, const char *flag) {
    double value;
    return cli_value(call, flag) && tp_decimal_parse(cli_value(call, flag), &value) ? value : 0;
}

/* No NMR magnet reaches 2 GHz, and no spectrometer samples a band of under 10 Hz. A signal without
 * --mhz may be of any kind, and its dwell time is often set to 1. */
void cli_warn_of_units(const cli_call *call) {
    const double dwell = number_given(call, "dwell"), mhz = number_given(call, "mhz");
    if (dwell > (mhz > 0 ? 0.1 : 1))
        cli_message(
            "warning: --dwell is in seconds, so %.9g gives a spectral width of %.3g Hz; for "
            "%.9g %s give %.9g",
            dwell, 1 / dwell, dwell, dwell > 10 ? "Hz" : "ms",
            dwell > 10 ? 1 / dwell : dwell / 1e3);
    if (mhz > 2000)
        cli_message("warning: --mhz is in MHz, and %.12g is beyond any NMR magnet; for %.12g %s "
                    "give %.12g",
                    mhz, mhz, mhz > 2e6 ? "Hz" : "kHz", mhz / (mhz > 2e6 ? 1e6 : 1e3));
}

tp_status cli_override(const cli_call *call, tp_acquisition *acquisition) {
    static const char *const flags[] = {[TP_DWELL_S] = "dwell",
                                        [TP_BEGIN_TIME_S] = "begin-time",
                                        [TP_FREQUENCY_MHZ] = "mhz",
                                        [TP_CENTRE_PPM] = "centre"};
    tp_context *ctx = call->ctx;
    for (size_t setting = 0; setting < TP_LENGTH(flags); setting++) {
        const char *value = cli_value(call, flags[setting]);
        const tp_status status =
            value ? tp_acquisition_set_decimal(ctx, acquisition, setting, value) : TP_OK;
        if (status != TP_OK)
            return TP_FAIL(ctx, status, "--%s: %s", flags[setting], tp_context_error(ctx));
    }
    const char *nucleus = cli_value(call, "nucleus");
    return nucleus ? tp_acquisition_set_nucleus(ctx, acquisition, nucleus) : TP_OK;
}

tp_status cli_open(const cli_call *call, const char *path, tp_dataset **dataset) {
    size_t points;
    *dataset = NULL;
    TP_TRY(cli_count(call, "points", 1, TP_MAX_POINTS, &points));
    TP_TRY(tp_dataset_open(call->ctx, path, dataset));
    const tp_status status = cli_override(call, tp_dataset_acquisition(*dataset));
    if (status != TP_OK) {
        tp_dataset_free(*dataset);
        *dataset = NULL;
    }
    return status;
}

tp_status cli_signal(const cli_call *call, tp_context *ctx, const tp_dataset *dataset, size_t index,
                     tp_signal **signal) {
    size_t points = 0;
    *signal = NULL;
    TP_TRY(cli_count(call, "points", 1, TP_MAX_POINTS, &points));
    TP_TRY(tp_dataset_signal(ctx, dataset, index, signal));
    tp_status status = TP_OK;
    if (points > 0) {
        tp_signal *whole = *signal;
        status = tp_signal_slice(ctx, whole, 0, points, signal);
        tp_signal_free(whole);
    }
    if (status == TP_OK && cli_value(call, "conjugate"))
        status = tp_signal_conjugate(ctx, *signal);
    if (status != TP_OK) {
        tp_signal_free(*signal);
        *signal = NULL;
    }
    return status;
}

static tp_status load_preset(const cli_call *call, const char *name, tp_request *request,
                             tp_lines **lines) {
    const tp_preset *preset = tp_preset_find(name);
    if (!preset)
        return TP_FAIL(call->ctx, TP_INVALID, "there is no preset '%.40s'; see truepole %s --help",
                       name, call->command->name);
    char length[32];
    snprintf(length, sizeof length, "%zu", preset->points);
    if (!cli_option_value(call, "points"))
        TP_TRY(tp_request_set(call->ctx, request, "points", length));
    return tp_lines_preset(call->ctx, name, lines);
}

tp_status cli_load_lines(const cli_call *call, tp_request *request, tp_lines **lines) {
    const char *preset = cli_value(call, "preset"), *path = call->operands[0];
    size_t skipped = 0;
    *lines = NULL;
    TP_TRY(cli_expect_operands(call, !preset, !preset));
    if (!preset && tp_preset_find(path) && access(path, F_OK) != 0)
        preset = path;
    if (!preset && !strpbrk(path, "./") && strcmp(path, "-") != 0 && access(path, F_OK) != 0)
        return TP_FAIL(call->ctx, TP_IO,
                       "there is no file or preset '%.40s'; see truepole %s --help", path,
                       call->command->name);
    TP_TRY(preset ? load_preset(call, preset, request, lines)
                  : tp_lines_read(call->ctx, path, lines, &skipped));
    if (skipped > 0)
        cli_message("%s: left out %zu line%s marked as not genuine", path, skipped,
                    skipped == 1 ? "" : "s");
    return cli_override(call, tp_lines_acquisition(*lines));
}
