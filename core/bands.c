#include "core/bands.h"

#include "core/acquisition.h"
#include "core/decimal.h"

#include <string.h>

/* Reads the number at *rest, which must be followed by one of `marks` or, if `last`, by nothing. */
static bool take_end(char **rest, const char *marks, bool last, double *value) {
    char *start = *rest + strspn(*rest, " "), *end = start + strcspn(start, " :;,");
    char *mark = end + strspn(end, " ");
    if (*mark ? !strchr(marks, *mark) : !last)
        return false;
    *rest = *mark ? mark + 1 : NULL;
    *end = '\0';
    return tp_decimal_parse(start, value);
}

tp_status tp_bands_parse(tp_context *ctx, const char *flag, const char *text, tp_bands *bands) {
    *bands = (tp_bands){0};
    if (!text)
        return TP_OK;
    const size_t size = strlen(text) + 1;
    TP_NEW(ctx, char, rest, size);
    TP_SCRATCH(ctx, bands->bands, size);
    memcpy(rest, text, size);
    while (rest) {
        double a, b;
        if (!take_end(&rest, ":", false, &a) || !take_end(&rest, ";,", true, &b) || a == b)
            return TP_FAIL(ctx, TP_INVALID,
                           "%s takes two different numbers as LO:HI, such as 4.4:5.0, not '%.80s'",
                           flag, text);
        bands->bands[bands->count++] = (tp_band){TP_MIN(a, b), TP_MAX(a, b)};
    }
    return TP_OK;
}

tp_status tp_check_ppm_axis(tp_context *ctx, const tp_acquisition *acquisition, const char *flag) {
    if (!tp_acquisition_is_set(acquisition, TP_FREQUENCY_MHZ))
        return TP_FAIL(ctx, TP_INVALID, "%s needs the spectrometer frequency: give it with --mhz F",
                       flag);
    return TP_OK;
}
