#include "verify/standard.h"

#include <math.h>
#include <truepole/synth.h>

/* Two slices of 4 x 3 voxels, or the first alone. */
enum { WIDTH = 4, HEIGHT = 3, SLICE = WIDTH * HEIGHT, POINTS = 24, MODELS = 4, TISSUES = 3 };

static const char KEYS[] = "correlations labels ranks tissues bins first_bin";

static size_t tissue_at(size_t voxel) {
    return (size_t)("001100122222"
                    "211100110002"[voxel] -
                    '0');
}

static double deviate(size_t stream, size_t index) {
    double pair[2];
    tp_noise_pair(6, stream, index, pair);
    return round(64 * pair[0]) / 64;
}

/* Three peaks whose heights tell the tissue, and which vary with the stream. */
static double height(size_t tissue, size_t peak, size_t stream) {
    static const double heights[TISSUES][3] = {{4, 1, 0.5}, {2, 2, 1.5}, {1, 0.5, 4}};
    return heights[tissue][peak] * (1 + deviate(stream, 1000 + peak) / 8);
}

/* Rounded, to keep the file short. */
static json_t *number(double value) { return json_real(round(1024 * value) / 1024 + 0.0); }

static json_t *spectrum(size_t tissue, size_t stream, double sigma) {
    json_t *bins = json_array();
    for (size_t n = 0; n < POINTS; n++) {
        double sum = sigma * deviate(stream, n);
        for (size_t peak = 0; peak < 3; peak++) {
            const double offset = (double)n - 5 - 6 * (double)peak + deviate(stream, 2000) / 2;
            sum += height(tissue, peak, stream) / (1 + offset * offset / 2);
        }
        json_array_append_new(bins, number(sum));
    }
    return bins;
}

/* The powers of three poles, by arithmetic alone. */
static json_t *samples(size_t tissue, size_t stream, double sigma) {
    static const double poles[3][2] = {{0.125, -0.875}, {0.875, 0.25}, {0.375, 0.8125}};
    double terms[3][2] = {{0}};
    json_t *pairs = json_array();
    for (size_t peak = 0; peak < 3; peak++)
        terms[peak][0] = height(tissue, peak, stream);
    for (size_t n = 0; n < POINTS; n++) {
        double re = sigma * deviate(stream, 2 * n), im = sigma * deviate(stream, 2 * n + 1);
        for (size_t peak = 0; peak < 3; peak++) {
            const double *z = poles[peak], a = terms[peak][0], b = terms[peak][1];
            re += a, im += b;
            terms[peak][0] = a * z[0] - b * z[1];
            terms[peak][1] = a * z[1] + b * z[0];
        }
        json_array_append_new(pairs, json_pack("[oo]", number(re), number(im)));
    }
    return pairs;
}

static json_t *grid_input(bool signals, size_t voxels) {
    json_t *(*make)(size_t, size_t, double) = signals ? samples : spectrum;
    json_t *x = json_array(), *y = json_array();
    for (size_t v = signals; v < voxels; v++)
        json_array_append_new(x, make(tissue_at(v), v, 0.25));
    for (size_t i = 0; i < (size_t)TISSUES * MODELS; i++)
        json_array_append_new(y, make(i / MODELS, 100 + i, 0));
    if (!signals)
        return json_pack("{s{so}s{so}}", "x", "real", x, "y", "real", y);
    return json_pack("{sfsfsfsososo}", "dwell_s", 0x1p-10, "frequency_mhz", 128.0, "centre_ppm",
                     4.65, "samples", samples(tissue_at(0), 0, 0.25), "signals", x, "basis", y);
}

typedef struct {
    const char *name, *guards, *options;
    bool signals, two_slices;
} variant;

static const char NEIGHBOURS[] = "Wrong neighbours, x and y exchanged, or a border of full rank.";

static const variant VARIANTS[] = {
    {"symmetric", NEIGHBOURS, "{}"},
    {"symmetric-cross", NEIGHBOURS, "{\"spatial\": \"symmetric-cross\"}"},
    {"full", NEIGHBOURS, "{\"spatial\": \"full\"}"},
    {"cross", NEIGHBOURS, "{\"spatial\": \"cross\"}"},
    {"single", "A subspace that is not cut to the mean.", "{\"spatial\": \"single\"}"},
    {"plain", "A correlation that has lost its sign.", "{\"spatial\": \"plain\"}"},
    {"taylor-3", "Differences that wrap around at the ends.", "{\"subspace_size\": 3}"},
    {"pca", "Principal components of models that keep their mean.",
     "{\"subspace\": \"pca\", \"subspace_size\": 3}"},
    {"given", "Models that are averaged.", "{\"subspace\": \"given\", \"subspace_size\": 2}"},
    {"omit", "Outer voxels that are repeated.", "{\"border\": \"omit\"}"},
    {"mask", "Masked voxels that serve as neighbours.", "{\"mask\": \"011110111101\"}"},
    {"masked-neighbours", "Masked voxels that do not serve as neighbours.",
     "{\"mask\": \"011110111101\", \"masked_neighbours\": true}"},
    {"threshold", "Labels on voxels that match nothing well.",
     "{\"spatial\": \"single\", \"min_correlation\": 0.93}"},
    {"slices", "Neighbours from another slice.", "{}", .two_slices = true},
    {"magnitude", "Bins that are not in the order of frequency.", "{}", .signals = true},
    {"real", "A mirrored spectrum or range, or no zero filling.",
     "{\"spectrum\": \"real\", \"zero_fill\": 45, \"ppm_range\": \"2:7\", \"subspace\": \"pca\"}",
     .signals = true},
};

tp_status tp_cases_segment(tp_case_list *list) {
    for (const variant *v = VARIANTS; v < VARIANTS + TP_LENGTH(VARIANTS); v++) {
        json_t *options = json_loads(v->options, 0, NULL);
        json_object_update_new(
            options, json_pack("{sisiss}", "width", WIDTH, "height", HEIGHT, "groups", "4,4,4"));
        TP_TRY(tp_case_add(
            list, (tp_case_plan){v->signals ? "segment" : "segment-spectra", v->name, v->guards,
                                 TP_ESTIMATOR, KEYS, options,
                                 grid_input(v->signals, v->two_slices ? 2 * SLICE : SLICE)}));
    }
    return TP_OK;
}
