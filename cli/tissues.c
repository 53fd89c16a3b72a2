#include "cli/tissues.h"

#include "core/decimal.h"

#include <Random123/philox.h>

const cli_flag cli_tissue_flags[] = {
    {"tissue", "NAME=LINES",
     "a tissue and its table of lines; repeat it for each, or give 'prostate' for four"},
    {"vary-amplitude", "PART", "each amplitude varies by up to this part of itself (default 0.2)"},
    {"vary-frequency", "HZ", "a signal's lines move together by up to this (default 1.25)"},
    {"vary-damping", "FACTOR", "their dampings grow by up to this (default 2; prostate 40)"},
    {0},
};

/* Laudadio (2005), table 5.1: choline, creatine and the citrate doublet, at 1.5 T. */
enum { PROSTATE_TISSUES = 4, PROSTATE_LINES = 4, PROSTATE_POINTS = 256 };

static tp_status load_prostate(tp_context *ctx, size_t index, cli_tissue *tissue) {
    static const char *const names[] = {"aggressive", "tumour", "mixed", "healthy"};
    static const double frequencies_hz[] = {-49.3, -38.9, -12.1, -9.6};
    static const double amplitudes[][PROSTATE_LINES] = {{4.3e6, 0.2e6, 0.2e6, 0.2e6},
                                                        {3.3e6, 1.6e6, 1.2e6, 1.2e6},
                                                        {3.3e6, 1.8e6, 2.4e6, 2.4e6},
                                                        {2.3e6, 1.8e6, 4.4e6, 4.4e6}};
    tp_line lines[PROSTATE_LINES];
    for (size_t k = 0; k < PROSTATE_LINES; k++)
        lines[k] = (tp_line){frequencies_hz[k], 2, amplitudes[index][k], 0};
    *tissue = (cli_tissue){names[index], .points = PROSTATE_POINTS, .variation.damping = 40};
    TP_TRY(tp_lines_new(ctx, PROSTATE_LINES, lines, 0.0008, &tissue->lines));
    tp_acquisition *acquisition = tp_lines_acquisition(tissue->lines);
    TP_TRY(tp_acquisition_set(ctx, acquisition, TP_FREQUENCY_MHZ, 63.87));
    TP_TRY(tp_acquisition_set(ctx, acquisition, TP_CENTRE_PPM, 2.43));
    return tp_acquisition_set_nucleus(ctx, acquisition, "1H");
}

static tp_status load_named(tp_context *ctx, const cli_setting *setting, cli_tissue *tissue) {
    const size_t length = strcspn(setting->value, "=");
    const bool has_lines = strcmp(setting->name, "tissue") == 0;
    if (length == 0 || !setting->value[length] || !setting->value[length + 1])
        return TP_FAIL(ctx, TP_INVALID, "--%s takes NAME=FILE%s, not '%.80s'", setting->name,
                       has_lines ? " or prostate" : "", setting->value);
    TP_NEW(ctx, char, name, length + 1);
    *tissue = (cli_tissue){memcpy(name, setting->value, length), setting->value + length + 1,
                           .variation.damping = 2};
    return has_lines ? tp_lines_read(ctx, tissue->path, &tissue->lines, NULL) : TP_OK;
}

static tp_status real_flag(const cli_call *call, const char *name, double least, double most,
                           double *value) {
    const char *text = cli_value(call, name);
    if (text && (!tp_decimal_parse(text, value) || *value < least || *value > most))
        return TP_FAIL(call->ctx, TP_INVALID, "--%s takes a number from %g to %g, not '%.40s'",
                       name, least, most, text);
    return TP_OK;
}

static tp_status complete(const cli_call *call, cli_tissues *tissues, size_t index) {
    cli_variation *variation = &tissues->list[index].variation;
    const char *name = tissues->names[index] = tissues->list[index].name;
    for (size_t t = 0; t < index; t++)
        if (strcmp(tissues->names[t], name) == 0)
            return TP_FAIL(call->ctx, TP_INVALID, "two tissues are named '%.80s'", name);
    variation->amplitude = 0.2;
    variation->frequency_hz = 1.25;
    TP_TRY(real_flag(call, "vary-amplitude", 0, 1, &variation->amplitude));
    TP_TRY(real_flag(call, "vary-frequency", 0, 1e9, &variation->frequency_hz));
    return real_flag(call, "vary-damping", 1, 1e6, &variation->damping);
}

static void clear_tissue(void *tissue) { tp_lines_free(((cli_tissue *)tissue)->lines); }

tp_status cli_load_tissues(const cli_call *call, cli_tissues *tissues) {
    tp_context *ctx = call->ctx;
    const size_t most = PROSTATE_TISSUES * call->setting_count + 1;
    *tissues = (cli_tissues){0, tp_scratch_objects(ctx, most, sizeof(cli_tissue), clear_tissue)};
    if (!tissues->list)
        return TP_NO_MEMORY;
    TP_SCRATCH(ctx, tissues->names, most);
    for (const cli_setting *s = call->settings; s < call->settings + call->setting_count; s++) {
        const bool has_lines = strcmp(s->name, "tissue") == 0;
        if (has_lines && strcmp(s->value, "prostate") == 0)
            for (size_t i = 0; i < PROSTATE_TISSUES; i++)
                TP_TRY(load_prostate(ctx, i, &tissues->list[tissues->count++]));
        else if (has_lines || strcmp(s->name, "tissue-examples") == 0)
            TP_TRY(load_named(ctx, s, &tissues->list[tissues->count++]));
    }
    if (tissues->count == 0)
        return TP_FAIL(ctx, TP_INVALID,
                       "the tissues are unknown: give each with --tissue NAME=LINES.csv; see "
                       "truepole %s --help",
                       call->command->name);
    for (size_t t = 0; t < tissues->count; t++)
        TP_TRY(complete(call, tissues, t));
    return TP_OK;
}

/* In [0, 1). The last word of the counter keeps these apart from the noise. */
static double uniform(cli_draw draw, size_t which) {
    const philox4x64_key_t key = {{draw.seed, draw.index}};
    const philox4x64_ctr_t counter = {{which, draw.model_of, 0, 1}};
    return (double)(philox4x64(counter, key).v[0] >> 11) * 0x1p-53;
}

tp_status cli_draw_lines(tp_context *ctx, const cli_tissue *tissue, cli_draw draw,
                         const tp_acquisition *acquisition, tp_lines **lines) {
    TP_SCOPE(ctx);
    const size_t count = tissue ? tp_lines_count(tissue->lines) : 1;
    *lines = NULL;
    TP_NEW(ctx, tp_line, varied, count);
    for (size_t k = 0; tissue && k < count; k++) {
        const cli_variation *by = &tissue->variation;
        varied[k] = tp_lines_get(tissue->lines, k);
        varied[k].frequency_hz += by->frequency_hz * (2 * uniform(draw, 0) - 1);
        varied[k].damping_per_s *= 1 + (by->damping - 1) * uniform(draw, 1);
        varied[k].amplitude *= 1 + by->amplitude * (2 * uniform(draw, 2 + k) - 1);
    }
    TP_TRY(tp_lines_new(ctx, count, varied, 0, lines));
    return tp_acquisition_merge(ctx, tp_lines_acquisition(*lines), acquisition);
}
