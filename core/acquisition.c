#include "core/acquisition.h"

#include "core/decimal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WATER_PPM 4.65
#define TEXT_OF(number) #number
#define DECIMAL_OF(macro) TEXT_OF(macro)

static const struct {
    const char *key, *name;
    bool positive;
} SETTINGS[TP_SETTING_COUNT] = {
    {"dwell_s", "the dwell time", true},
    {"begin_time_s", "the begin time", false},
    {"frequency_mhz", "the spectrometer frequency", true},
    {"centre_ppm", "the centre", false},
};

const char *tp_setting_key(tp_setting setting) { return SETTINGS[setting].key; }

tp_status tp_acquisition_new(tp_context *ctx, double dwell_s, tp_acquisition **acquisition) {
    static const double unknown[TP_SETTING_COUNT] = {NAN, NAN, NAN, NAN};
    *acquisition = NULL;
    tp_acquisition *made = calloc(1, sizeof *made);
    if (!made)
        return TP_OUT_OF_MEMORY(ctx);
    tp_status status = tp_numbers_init(ctx, &made->settings, TP_SETTING_COUNT, unknown);
    if (status == TP_OK && dwell_s != 0)
        status = tp_acquisition_set(ctx, made, TP_DWELL_S, dwell_s);
    if (status == TP_OK)
        *acquisition = made;
    else
        tp_acquisition_free(made);
    return status;
}

void tp_acquisition_free(tp_acquisition *acquisition) {
    if (acquisition)
        tp_numbers_clear(&acquisition->settings);
    free(acquisition);
}

bool tp_acquisition_is_set(const tp_acquisition *acquisition, tp_setting setting) {
    return (size_t)setting < TP_SETTING_COUNT && !isnan(acquisition->settings.values[setting]);
}

static bool is_centred_on_water(const tp_acquisition *acquisition) {
    const char *nucleus = acquisition->nucleus;
    return !*nucleus || strcmp(nucleus, "1H") == 0 || strcmp(nucleus, "2H") == 0;
}

double tp_acquisition_get(const tp_acquisition *acquisition, tp_setting setting) {
    if (tp_acquisition_is_set(acquisition, setting))
        return acquisition->settings.values[setting];
    if (setting == TP_CENTRE_PPM)
        return is_centred_on_water(acquisition) ? WATER_PPM : 0;
    return setting == TP_BEGIN_TIME_S ? 0 : NAN;
}

const char *tp_acquisition_decimal(const tp_acquisition *acquisition, tp_setting setting) {
    if (setting == TP_CENTRE_PPM && !tp_acquisition_is_set(acquisition, setting))
        return is_centred_on_water(acquisition) ? DECIMAL_OF(WATER_PPM) : NULL;
    return tp_numbers_decimal(&acquisition->settings, setting);
}

static tp_status set(tp_context *ctx, tp_acquisition *acquisition, tp_setting setting, double value,
                     const char *decimal) {
    if ((size_t)setting >= TP_SETTING_COUNT)
        return TP_FAIL(ctx, TP_INVALID, "there is no setting %d", (int)setting);
    const char *name = SETTINGS[setting].name;
    if (decimal && !tp_decimal_parse(decimal, &value))
        return TP_FAIL(ctx, TP_INVALID, "%s must be a number, not '%.40s'", name, decimal);
    if (!isfinite(value))
        return TP_FAIL(ctx, TP_INVALID, "%s must be finite", name);
    if (SETTINGS[setting].positive && !(value > 0 && isnormal(value)))
        return TP_FAIL(ctx, TP_INVALID, "%s must be positive, not %g", name, value);
    return tp_numbers_set(ctx, &acquisition->settings, setting, value, decimal);
}

tp_status tp_acquisition_set(tp_context *ctx, tp_acquisition *acquisition, tp_setting setting,
                             double value) {
    return set(ctx, acquisition, setting, value, NULL);
}

tp_status tp_acquisition_set_decimal(tp_context *ctx, tp_acquisition *acquisition,
                                     tp_setting setting, const char *decimal) {
    return set(ctx, acquisition, setting, NAN, decimal);
}

const char *tp_acquisition_nucleus(const tp_acquisition *acquisition) {
    return *acquisition->nucleus ? acquisition->nucleus : NULL;
}

tp_status tp_acquisition_set_nucleus(tp_context *ctx, tp_acquisition *acquisition,
                                     const char *nucleus) {
    char mass[4], symbol[3], extra;
    if (sscanf(nucleus, "%3[0-9]%2[A-Za-z]%c", mass, symbol, &extra) != 2 &&
        sscanf(nucleus, "%2[A-Za-z]%3[0-9]%c", symbol, mass, &extra) != 2)
        return TP_FAIL(ctx, TP_INVALID, "'%.20s' is not a nucleus such as 1H or 31P", nucleus);
    /* Capitals, as in NIfTI-MRS; toupper would depend on the locale. */
    for (char *letter = symbol; *letter; letter++)
        *letter = (char)(*letter >= 'a' ? *letter - 'a' + 'A' : *letter);
    snprintf(acquisition->nucleus, TP_NUCLEUS_SIZE, "%s%s", mass, symbol);
    return TP_OK;
}

tp_status tp_acquisition_merge(tp_context *ctx, tp_acquisition *to, const tp_acquisition *from) {
    for (tp_setting setting = 0; (size_t)setting < TP_SETTING_COUNT; setting++)
        if (tp_acquisition_is_set(from, setting))
            TP_TRY(set(ctx, to, setting, from->settings.values[setting],
                       tp_numbers_decimal(&from->settings, setting)));
    if (*from->nucleus)
        memmove(to->nucleus, from->nucleus, TP_NUCLEUS_SIZE);
    return TP_OK;
}
