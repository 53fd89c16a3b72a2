/* LCModel .RAW: Fortran namelists, then the samples. */
#include "core/decimal.h"
#include "io/formats.h"
#include "io/number.h"
#include "io/parameters.h"
#include "io/sample_list.h"
#include "io/words.h"

#include <math.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

static bool opens_namelist(const char *line) {
    line += strspn(line, " \t");
    return (*line == '$' || *line == '&') && tp_is_letter(line[1]);
}

static bool is_raw(const tp_dataset *dataset) {
    char start[TP_SNIFFED_BYTES];
    tp_ascii_start(&dataset->bytes, start, sizeof start);
    for (char *rest = start, *line; (line = tp_next_line(&rest));) {
        line = tp_trim(line);
        if (opens_namelist(line) &&
            (tp_starts_with(line + 1, "NMID") || tp_starts_with(line + 1, "SEQPAR")))
            return true;
    }
    return false;
}

static char *copy_span(tp_context *ctx, const char *text, size_t length) {
    char *copy = tp_scratch(ctx, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

static size_t value_length(const char *at) {
    const char *close = *at == '\'' || *at == '"' ? strchr(at + 1, *at) : NULL;
    return close ? (size_t)(close + 1 - at) : strcspn(at, " \t,/$&");
}

/* Takes each "key = value" of a line, also in a comment, where the writer keeps what LCModel has
 * no key for. `inside` tells whether a namelist is open. */
static tp_status read_assignments(tp_context *ctx, const char *at, tp_parameters *keys,
                                  bool *inside) {
    bool comment = false;
    while (*(at += strspn(at, " \t,"))) {
        const size_t length = strcspn(at + 1, " \t,=$&") + 1;
        const char *after = at + length + strspn(at + length, " \t");
        if (*at == '!') {
            comment = true, at++;
        } else if (*after == '=') {
            after += 1 + strspn(after + 1, " \t");
            char *key = copy_span(ctx, at, length);
            char *value = copy_span(ctx, after, value_length(after));
            TP_TRY(key && value ? tp_parameters_add(ctx, keys, key, value) : TP_NO_MEMORY);
            at = after + value_length(after);
        } else {
            if (!comment && strchr("$&/", *at))
                *inside = opens_namelist(at) && !tp_starts_with(at + 1, "END");
            at += TP_MAX(length, value_length(at));
        }
    }
    return TP_OK;
}

/* Fixed fields may touch, as in "1.5E+00-2.5E+00", and an exponent of three digits loses its E. */
static tp_status read_numbers(tp_context *ctx, const char *at, size_t line, char **room,
                              tp_sample_list *list) {
    while (*(at += strspn(at, " \t,"))) {
        TP_TRY(tp_sample_list_add(ctx, list, *room, line));
        char *out = *room;
        for (*out++ = *at++; *at && !strchr(" \t,", *at); *out++ = *at++) {
            if ((*at != '+' && *at != '-') || tp_is_letter(at[-1]))
                continue;
            if (strspn(at + 1, DIGITS) != 3 || at[4] == '.' || !strchr(*room, '.') ||
                strpbrk(*room, "eEdD"))
                break;
            *out++ = 'e';
        }
        *room = out + 1;
    }
    return TP_OK;
}

static tp_status read_lines(tp_context *ctx, char *text, tp_parameters *keys,
                            tp_sample_list *list) {
    TP_NEW(ctx, char, room, 2 * strlen(text) + 2);
    bool inside = false, started = false;
    char *line;
    for (size_t number = 1; (line = tp_next_line(&text)); number++) {
        if (inside || opens_namelist(line)) {
            TP_TRY(list ? tp_sample_list_end_block(ctx, list) : TP_OK);
            TP_TRY(read_assignments(ctx, line, keys, &inside));
            started = true;
        } else if (started && list && line[strspn(line, " \t")] != '!') {
            TP_TRY(read_numbers(ctx, line, number, &room, list));
        }
    }
    return inside ? TP_FAIL(ctx, TP_INVALID, "a namelist has no $END; is the file truncated?")
                  : TP_OK;
}

/* LCModel itself keeps the dwell time and the frequency in a control file. */
static tp_status read_control(tp_context *ctx, tp_dataset *dataset, tp_parameters *keys) {
    const char *path = dataset->path, *dot = strrchr(tp_base_name(path), '.');
    const char *control =
        tp_file_beside(ctx, path, dot ? (size_t)(dot - path) : strlen(path), ".control");
    if (!control || strcmp(control, path) == 0)
        return TP_OK;
    char *text;
    TP_TRY(tp_read_header_text(ctx, control, &text));
    tp_dataset_add_note(dataset, "what its header lacks is from the .control file beside it");
    return tp_in_file(ctx, tp_base_name(control), read_lines(ctx, text, keys, NULL));
}

static tp_status read_acquisition(tp_context *ctx, const tp_parameters *keys, tp_dataset *dataset) {
    const bool exact = tp_parameter_text(keys, "deltat") != NULL;
    TP_TRY(tp_parameter_setting(ctx, keys, exact ? "deltat" : "dwellTime", dataset, TP_DWELL_S, 0));
    TP_TRY(tp_parameter_setting(ctx, keys, "hzpppm", dataset, TP_FREQUENCY_MHZ, 0));
    TP_TRY(tp_take_own_settings(ctx, keys, dataset));
    const char *dwell = tp_acquisition_decimal(dataset->acquisition, TP_DWELL_S);
    const double width = 1 / tp_acquisition_get(dataset->acquisition, TP_DWELL_S);
    if (dwell && tp_decimal_significant_digits(dwell) <= 3 && fabs(width - round(width)) > 1e-6)
        tp_dataset_add_note(dataset, "the dwell time %.20s may be rounded; --dwell overrides it",
                            dwell);
    return tp_parameter_to_header(ctx, keys, "echot", 1e3, dataset, "EchoTime");
}

static tp_status read_raw(tp_context *ctx, tp_dataset *dataset) {
    char *text;
    TP_TRY(tp_decode_text(ctx, &dataset->bytes, &text, NULL));
    const bool ended = tp_ends_in_space(text);
    tp_parameters keys = {0};
    tp_sample_list list = {0};
    TP_TRY(read_lines(ctx, text, &keys, &list));
    TP_TRY(ended ? TP_OK : tp_sample_list_check_end(ctx, &list));
    TP_TRY(read_control(ctx, dataset, &keys));
    TP_TRY(read_acquisition(ctx, &keys, dataset));
    const char *key = tp_parameter_text(&keys, "NumberOfPoints") ? "NumberOfPoints" : "nunfil";
    size_t points = 0;
    if (tp_parameter_text(&keys, key))
        TP_TRY(tp_parameter_count(ctx, &keys, key, 0, &points));
    return tp_sample_list_store(ctx, &list, points, dataset);
}

const tp_reader tp_lcmodel_reader = {"LCModel .RAW", is_raw, read_raw};
