#include "verify/cases/common.h"

#include <string.h>

#define SPECTRUM " spectrum.frequency_hz spectrum.ppm spectrum.dft "
#define ENVELOPES " spectrum.non_parametric spectrum.parametric spectrum.ersatz lines.kept b0 "
#define HEIGHTS                                                                                    \
    " lines.t2_star_s lines.height_usual lines.height_ersatz lines.height_usual_finite "           \
    "lines.height_ersatz_finite "
#define AVERAGE "spectrum.averaged samples passes poles_kept"
#define STABLE                                                                                     \
    TP_LINE_KEYS " lines.spread poles.order poles.line poles.frequency_hz poles.damping_per_s "    \
                 "poles.amplitude"
#define ROBUST " numerator_degree denominator_degree p q "

typedef struct {
    const char *method, *scene, *name;
    size_t points;
    const char *keys, *options, *guards; /* the options are JSON, with ' for " */
} entry;

static const entry CASES[] = {
    {"envelope", "three-lines", "plus", 32, TP_LINE_KEYS SPECTRUM ENVELOPES HEIGHTS, "{'order': 6}",
     "A mirrored or shifted grid, and heights in the limit of narrow lines."},
    {"envelope", "odd-length", "minus", 25, TP_LINE_KEYS SPECTRUM ENVELOPES HEIGHTS,
     "{'order': 6, 'variant': 'minus'}",
     "The constant of FPT(-) left out, and a grid of odd length."},
    {"envelope", "water", "region", 40, TP_LINE_KEYS ENVELOPES,
     "{'order': 8, 'bins': 24, 'ppm_range': '2:4.2; 6:7.5', 'poles': 'damped'}",
     "A region that cuts the envelope, and so keeps the tail of the water, instead of choosing "
     "poles."},
    {"envelope", "begin-time", "components", 40,
     TP_LINE_KEYS ENVELOPES "usual_components ersatz_components",
     "{'order': 8, 'bins': 12, 'poles': 'genuine', 'sigma': 0.01, 'components': true}",
     "Ersatz components that keep their phase, and amplitudes referred to t = 0."},
    {"envelope", "growing", "zero-filled", 16, TP_LINE_KEYS SPECTRUM ENVELOPES HEIGHTS,
     "{'order': 10, 'solver': 'square', 'zero_fill': 24, 'stability': 'off'}",
     "Growing poles dropped from the envelope, and heights for the wrong length of record."},
    {"box-window", "three-lines", "ends", 32, SPECTRUM "spectrum.windowed samples",
     "{'hz_range': '100:325', 'zero_fill': 40}", "Bins on the ends of the region, which are kept."},
    {"box-window", "odd-length", "two-bands", 21, "spectrum.windowed samples",
     "{'ppm_range': '1:2; 5.5:7'}", "A ppm axis that runs the wrong way, and a factor 1/N."},
    {"averaging", "three-lines", "finite", 24, SPECTRUM AVERAGE, "{'orders': '9:12'}",
     "Growing poles that are kept, or a missing factor 1 - z^N."},
    {"averaging", "water", "zero-filled", 16, AVERAGE,
     "{'orders': '9:13:2', 'zero_fill': 32, 'hz_range': '-400:-30; 30:400'}",
     "An envelope that is cut at the region, or a step that is ignored."},
    {"averaging", "three-lines", "literal", 16, AVERAGE,
     "{'orders': '9:13', 'zero_fill': 32, 'ppm_range': '0.7:8.1', 'mode': 'literal'}",
     "Growing poles that are dropped."},
    /* With a region, a second pass amplifies the rounding of the first one's signal, which
     * tolerances that are measured on the input cannot see. */
    {"averaging", "low-band", "two-passes", 16, AVERAGE,
     "{'orders': '9:13', 'zero_fill': 32, 'mode': 'literal', 'passes': 2}",
     "A signal that is cut back to its acquired length between passes."},
    {"stability", "three-lines", "least-squares", 48, STABLE, "{'orders': '6:10:2'}",
     "A spread divided by n instead of n - 1, and poles that are followed too far."},
    {"stability", "begin-time", "minus", 48, STABLE, "{'orders': '7:9', 'variant': 'minus'}",
     "Amplitudes and phases referred to the first sample."},
    {"stability", "phases", "square", 32, STABLE, "{'orders': '12:16:2', 'solver': 'square'}",
     "Square systems that use more than their first samples."},
    {"continuation", "three-lines", "after", 32, "samples spectrum.continued",
     "{'order': 8, 'after': 12}",
     "A recurrence that starts a sample early, or runs with its coefficients reversed."},
    {"continuation", "growing", "truncated", 24, "samples",
     "{'order': 6, 'solver': 'minimum-norm', 'rank': 2, 'after': 8}",
     "Growing poles that are reflected."},
    {"robust-envelope", "three-lines", "lowered", 24, ROBUST "spectrum.non_parametric",
     "{'order': 12, 'tolerance': 0.02}",
     "A tolerance that is taken against the largest singular value, or ignored."},
    {"robust-envelope", "tiny-scale", "type", 16, ROBUST "spectrum.non_parametric",
     "{'type': '7:4'}", "Degrees that are swapped, and absolute thresholds."},
    {"pade-robust", "three-lines", "lowered", 24, TP_LINE_KEYS ROBUST,
     "{'order': 12, 'tolerance': 0.02}",
     "A denominator whose degree is lowered without that of the numerator."},
    {"pade-robust", "low-band", "full-rank", 16, TP_LINE_KEYS ROBUST, "{'order': 8}",
     "Poles in 1/z, and residues in place of amplitudes."},
};

static tp_status add(tp_case_list *list, const entry *e) {
    char options[256];
    snprintf(options, sizeof options, "%s", e->options);
    for (char *c = options; (c = strchr(c, '\''));)
        *c = '"';
    TP_TRY(tp_case_add_scene(list, tp_scene_named(e->scene), TP_NOISY, e->points,
                             (tp_case_plan){e->method, e->name, e->guards, TP_ESTIMATOR, e->keys,
                                            json_loads(options, 0, NULL), NULL}));
    tp_give_ppm_axis(list, 4.5);
    return TP_OK;
}

tp_status tp_cases_spectrum(tp_case_list *list) {
    for (size_t i = 0; i < TP_LENGTH(CASES); i++)
        TP_TRY(add(list, &CASES[i]));
    return tp_case_add_scene(list, tp_scene_named("three-lines"), TP_NOISE_FREE, 24,
                             (tp_case_plan){"pade-robust", "exact-over-modelled",
                                            "Spurious poles that survive the SVD.", TP_RECOVERY,
                                            TP_LINE_KEYS, json_pack("{si}", "order", 10), NULL});
}
