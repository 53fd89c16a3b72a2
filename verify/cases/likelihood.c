#include "verify/standard.h"

#include <complex.h>
#include <math.h>
#include <truepole/synth.h>

/* Only sums and products, so that no libm changes the inputs. */
static double complex noise(size_t seed, size_t index) {
    double pair[2];
    tp_noise_pair(seed, 0, index, pair);
    return pair[0] + I * pair[1];
}

static json_t *pair_of(double complex y) { return json_pack("[ff]", creal(y), cimag(y)); }

typedef enum { COMPLEX, MAGNITUDES, REAL_PARTS } column_form;

typedef struct {
    const char *method, *name, *options; /* as JSON text */
    column_form form;
    size_t count, seed;
    double complex mean;
    double sigma;
    const char *guards;
} column_case;

static json_t *column_input(const column_case *c) {
    json_t *x = json_array();
    for (size_t i = 0; i < c->count; i++) {
        const double complex y = c->mean + c->sigma * noise(c->seed, i);
        const double z = sqrt(creal(y) * creal(y) + cimag(y) * cimag(y));
        json_array_append_new(x, c->form == COMPLEX
                                     ? pair_of(y)
                                     : json_pack("[f]", c->form == MAGNITUDES ? z : creal(y)));
    }
    return c->form == COMPLEX ? json_pack("{so}", "x", x) : json_pack("{s{so}}", "x", "real", x);
}

static const column_case COLUMNS[] = {
    {"rice", "moderate", "{}", MAGNITUDES, 24, 1, 2.5, 1,
     "Moments in place of the maximum, or sigma2 taken over both channels."},
    {"rice", "boundary", "{}", MAGNITUDES, 24, 34, 0, 1, "A search that cannot end at r = 0."},
    {"rice", "interior-wins", "{}", MAGNITUDES, 24, 370, 1.25, 1,
     "The shortcut that r is 0 whenever m4 is at least 2 m2^2."},
    {"rice", "boundary-wins", "{}", MAGNITUDES, 24, 327, 1.25, 1,
     "A local maximum that r = 0 beats."},
    {"rice", "snr-60", "{}", MAGNITUDES, 16, 2, 60e3, 1e3, "Bessel functions that overflow."},
    {"rice", "snr-1e6", "{}", MAGNITUDES, 16, 3, 1e-3, 1e-9,
     "sigma2 as (m2 - r^2)/2, which cancels."},
    {"rice", "complex", "{}", COMPLEX, 16, 4, 2 - 3 * I, 1, "Real parts in place of magnitudes."},
    {"rice", "known", "{\"sigma\": 0.5}", MAGNITUDES, 16, 5, 1, 0.5,
     "A known deviation taken as a variance."},
    {"rice", "known-boundary", "{\"sigma2\": 2}", MAGNITUDES, 16, 6, 0, 1,
     "A root sought where m2 is below 2 sigma2."},
    {"rayleigh", "noise", "{}", MAGNITUDES, 24, 7, 0, 3,
     "The variance of both channels, or one from the mean."},
    {"rice-ecm", "from-start",
     "{\"mu1\": 1, \"mu2\": -0.5, \"start_sigma2\": 2, \"iterations\": 5}", MAGNITUDES, 16, 8, 2, 1,
     "A variance step that uses the old mean."},
    {"rice-ecm", "default-start", "{\"iterations\": 30}", MAGNITUDES, 16, 9, 40, 1,
     "Bessel functions that overflow."},
    {"rice-density", "low-snr", "{\"r\": 0.75, \"sigma2\": 2.25}", MAGNITUDES, 8, 10, 1, 2,
     "A deviation taken as a variance."},
    {"rice-density", "high-snr", "{\"r\": 80}", MAGNITUDES, 8, 11, 80, 3,
     "Bessel functions that overflow."},
    {"phase-density", "around", "{\"r\": 1.5, \"psi\": -2, \"sigma2\": 0.5}", COMPLEX, 12, 12, 0, 1,
     "A phase of the wrong sign."},
    {"phase-density", "far-side", "{\"r\": 12, \"psi\": 3}", COMPLEX, 8, 13, 4, 2,
     "The published marginal, which cancels opposite the mean."},
    {"phase-magnitude", "moderate", "{}", COMPLEX, 24, 14, 1 + 2 * I, 1,
     "The mean magnitude as r, or sigma2 over N - 1."},
    {"phase-magnitude", "snr-1e7", "{}", COMPLEX, 16, 15, -6e6 + 8e6 * I, 1,
     "sigma2 as a difference of mean squares."},
    {"phase-magnitude", "at-the-cut", "{\"resamples\": 200, \"seed\": 7}", COMPLEX, 24, 16, -2, 1,
     "An interval of phases that is torn at pi."},
    {"phase-only", "low-snr", "{}", COMPLEX, 24, 17, -0.5 + 0.5 * I, 1,
     "The mean direction in place of the maximum."},
    {"phase-only", "angles", "{}", REAL_PARTS, 16, 18, 3.1, 0.05, "Angles averaged across pi."},
    {"jarque-bera", "skewed", "{}", MAGNITUDES, 48, 19, 0, 1,
     "Excess kurtosis, or moments over n - 1."},
    {"jarque-bera", "offset", "{}", REAL_PARTS, 32, 20, 1e5, 1,
     "Moments that are not centred first."},
};

enum { POINTS = 24, SCANS = 6, TAIL_POINTS = 96 };

/* Lines near 205 and -290 Hz; the first is weaker in the later scans. */
static json_t *scan(size_t j) {
    json_t *samples = json_array();
    double complex a = j < SCANS ? 1.5 : 1, b = -0.8 + 0.1 * I;
    for (size_t n = 0; n < POINTS; n++) {
        json_array_append_new(samples, pair_of(a + b + 0.9 * noise(100 + j, n)));
        a *= 0.26 + 0.9 * I;
        b *= -0.235 - 0.92 * I;
    }
    return samples;
}

static tp_status add_scans(tp_case_list *list, const char *name, size_t count, const char *options,
                           const char *guards) {
    json_t *others = json_array();
    for (size_t j = 1; j < count; j++)
        json_array_append_new(others, scan(j));
    return tp_case_add(
        list, (tp_case_plan){
                  "scans", name, guards, TP_ESTIMATOR,
                  "peaks.bin peaks.r peaks.psi peaks.sigma2 peaks.sd peaks.low peaks.high bins "
                  "later.r later.change later.low differences.r differences.psi "
                  "differences.sigma2 ratios.value ratios.change ratios.low ratios.high",
                  json_loads(options, 0, NULL),
                  json_pack("{sfsfsfsoso}", "dwell_s", 0.001, "frequency_mhz", 100.0, "centre_ppm",
                            4.5, "samples", scan(0), "signals", others)});
}

/* Noise with a memory, and with `leak` of the real part in the imaginary. */
static tp_status add_noise(tp_case_list *list, const char *name, double memory, double leak,
                           const char *options, const char *guards) {
    json_t *samples = json_array();
    double complex y = 0;
    for (size_t n = 0; n < TAIL_POINTS; n++) {
        y = memory * y + noise(200, n);
        json_array_append_new(samples, pair_of(0.5 + y + I * (leak * creal(y))));
    }
    return tp_case_add(
        list, (tp_case_plan){"diagnostics", name, guards, TP_ESTIMATOR,
                             "sigma variance_ratio correlation autocorrelation tests",
                             json_loads(options, 0, NULL), json_pack("{so}", "samples", samples)});
}

tp_status tp_cases_likelihood(tp_case_list *list) {
    static const char keys[] = "r psi sigma2 snr mu1 mu2 boundary sd low high log_likelihood "
                               "information points moments variance skewness kurtosis statistic p";
    for (const column_case *c = COLUMNS; c < COLUMNS + TP_LENGTH(COLUMNS); c++)
        TP_TRY(tp_case_add(list, (tp_case_plan){c->method, c->name, c->guards, TP_ESTIMATOR, keys,
                                                json_loads(c->options, 0, NULL), column_input(c)}));
    TP_TRY(tp_case_add(
        list, (tp_case_plan){"rice", "threshold", "Silence where rounding decides whether r is 0.",
                             TP_ILL_CONDITIONED, "r boundary", json_pack("{sf}", "sigma2", 12.5),
                             json_pack("{s{s[[f][f]]}}", "x", "real", 1.0, 7.0)}));
    TP_TRY(add_scans(list, "method-1", SCANS,
                     "{\"peak\": \"A=1.5:3.4; B=6.5:8.5\", \"resamples\": 200}",
                     "A mirrored axis, a DFT that is not unitary, or magnitudes averaged."));
    TP_TRY(add_scans(
        list, "method-2", SCANS,
        "{\"peak\": \"A=110:300; B=-400:-200\", \"unit\": \"hz\", \"sampling\": \"each\", "
        "\"ratio\": \"B/A+B\", \"resamples\": 100, \"confidence\": 0.8}",
        "One bin for all scans, or peaks resampled apart."));
    TP_TRY(add_scans(list, "paired", 2 * (size_t)SCANS,
                     "{\"peak\": \"A=3:7; B=15:19\", \"unit\": \"bin\", \"paired\": true, "
                     "\"resamples\": 100, \"seed\": 3}",
                     "Magnitudes subtracted in place of complex values."));
    TP_TRY(add_noise(list, "white", 0, 0, "{}",
                     "A tail of another length, or with its mean left in."));
    TP_TRY(add_noise(list, "coloured", 0.6, 0, "{\"tail\": 80, \"lags\": 4}",
                     "Coloured noise, which passes every test of normality."));
    return add_noise(list, "leaking", 0, 0.8, "{\"tail\": 61}", "Channels that are correlated.");
}
