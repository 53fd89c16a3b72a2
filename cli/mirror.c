/* Only a pattern that is known can tell the sign. Here the three singlets must stand at their
 * spacing in the mirror image, and each must be taller than anything where they belong. */
#include "cli/mirror.h"

#include <math.h>

/* In ppm: NAA, creatine and choline; how far a bad reference moves all, and each from the rest. */
static const double SINGLETS[] = {2.01, 3.03, 3.21}, COMMON_SHIFT = 0.25, OWN_SHIFT = 0.04;

/* The least height of each, as a part of the tallest line among them. */
static const double LEAST_PART = 0.125;

typedef struct {
    const tp_fit *fit;
    double centre_ppm, ppm_per_hz, duration_s;
} spectrum;

typedef struct {
    double ppm, height;
} peak;

static peak tallest(const spectrum *s, double low, double high) {
    peak best = {NAN, 0};
    for (size_t k = 0; k < tp_fit_count(s->fit); k++) {
        const tp_line line = tp_fit_line(s->fit, k);
        const peak p = {s->centre_ppm + s->ppm_per_hz * line.frequency_hz,
                        line.amplitude / fmax(line.damping_per_s, 1 / s->duration_s)};
        if (tp_fit_genuine(s->fit, k) && low <= p.ppm && p.ppm <= high && p.height > best.height)
            best = p;
    }
    return best;
}

/* The shift of NAA in the mirror image, or NaN. */
static double mirrored_naa(const spectrum *as_read) {
    const double low = SINGLETS[0] - COMMON_SHIFT, high = SINGLETS[2] + COMMON_SHIFT;
    spectrum mirrored = *as_read;
    mirrored.ppm_per_hz *= -1;
    const double least =
        fmax(tallest(as_read, low, high).height, LEAST_PART * tallest(&mirrored, low, high).height);
    const double naa = tallest(&mirrored, low, SINGLETS[0] + COMMON_SHIFT).ppm;
    for (size_t i = 0; i < TP_LENGTH(SINGLETS); i++) {
        const double place = naa + SINGLETS[i] - SINGLETS[0];
        if (!(tallest(&mirrored, place - OWN_SHIFT, place + OWN_SHIFT).height > least))
            return NAN;
    }
    return naa;
}

void cli_warn_of_mirror(cli_task *task, const tp_signal *signal, const tp_fit *fit) {
    const tp_acquisition *acquisition = tp_signal_acquisition(signal);
    const char *nucleus = tp_acquisition_nucleus(acquisition);
    const spectrum s = {fit, tp_acquisition_get(acquisition, TP_CENTRE_PPM),
                        -1 / tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ),
                        (double)tp_signal_points(signal) *
                            tp_acquisition_get(acquisition, TP_DWELL_S)};
    const double naa = !nucleus || strcmp(nucleus, "1H") == 0 ? mirrored_naa(&s) : NAN;
    if (!isnan(naa))
        json_array_append_new(
            task->warnings,
            json_sprintf("the spectrum looks mirrored, with NAA at %.2f ppm and creatine and "
                         "choline to match: %s --conjugate",
                         2 * s.centre_ppm - naa,
                         cli_value(task->call, "conjugate") ? "leave out" : "try"));
}
