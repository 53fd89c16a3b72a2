/* One input for one parser: shared by the fuzzer and the test that replays what it found. */
#ifndef TP_TESTS_FUZZ_TARGETS_H
#define TP_TESTS_FUZZ_TARGETS_H

#include <stdio.h>
#include <stdlib.h>
#include <truepole/truepole.h>
#include <unistd.h>

/* What follows this in an input becomes the file of parameters beside the data. */
static const char BESIDE[] = "\n=beside=\n";

static const struct {
    const char *name, *file, *beside;
} FUZZ_TARGETS[] = {
    {"nifti", "a.nii", "a.json"}, {"philips", "a.sdat", "a.spar"},   {"bruker", "ser", "acqus"},
    {"varian", "fid", "procpar"}, {"lcmodel", "a.raw", "a.control"}, {"mat", "a.mat", "unused"},
    {NULL, "a", "unused"},
};

static inline void save_input(const char *path, const void *data, size_t size) {
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0)
        abort();
}

static inline tp_status exercise_dataset(tp_context *ctx, const char *path) {
    static const char *const FORMATS[] = {"text", "nifti", "npy", "raw", "jmrui"};
    tp_dataset *dataset, *derived = NULL;
    tp_signal *last = NULL;
    tp_status status = tp_dataset_open(ctx, path, &dataset);
    if (status == TP_OK)
        status = tp_dataset_signal(ctx, dataset, tp_dataset_count(dataset) - 1, &last);
    if (status == TP_OK)
        status = tp_dataset_derive(ctx, dataset, 2, 1U | 1U << TP_SPATIAL_AXES, &derived);
    if (status == TP_OK)
        status = tp_dataset_add_processing(ctx, derived, "Fuzzing", NULL);
    if (status == TP_OK && tp_dataset_count(dataset) * tp_dataset_points(dataset) < 32)
        for (size_t i = 0; i < 2 * sizeof FORMATS / sizeof *FORMATS; i++)
            if (tp_dataset_write_as(ctx, i % 2 ? derived : dataset, "/dev/null", FORMATS[i / 2]) ==
                TP_IO)
                abort();
    tp_signal_free(last);
    tp_dataset_free(derived);
    tp_dataset_free(dataset);
    return status;
}

static inline tp_status exercise(tp_context *ctx, const char *target, const char *path) {
    tp_lines *lines = NULL;
    tp_array *array = NULL;
    tp_prior *prior = NULL;
    const tp_status status = strcmp(target, "lines") == 0   ? tp_lines_read(ctx, path, &lines, NULL)
                             : strcmp(target, "array") == 0 ? tp_array_read(ctx, path, &array)
                             : strcmp(target, "prior") == 0 ? tp_prior_read(ctx, path, &prior)
                                                            : exercise_dataset(ctx, path);
    tp_lines_free(lines);
    tp_array_free(array);
    tp_prior_free(prior);
    return status;
}

/* Puts the input into `folder` under the names that lead to the target's parser, and reads it. */
static inline tp_status run_target(tp_context *ctx, const char *target, const char *folder,
                                   const unsigned char *data, size_t size) {
    const size_t mark = sizeof BESIDE - 1;
    size_t row = 0, split = 0;
    while (FUZZ_TARGETS[row].name && strcmp(FUZZ_TARGETS[row].name, target) != 0)
        row++;
    while (split < size && (size - split < mark || memcmp(data + split, BESIDE, mark) != 0))
        split++;
    char path[4096], beside[4096];
    snprintf(path, sizeof path, "%s/%s", folder, FUZZ_TARGETS[row].file);
    snprintf(beside, sizeof beside, "%s/%s", folder, FUZZ_TARGETS[row].beside);
    save_input(path, data, split);
    if (split < size)
        save_input(beside, data + split + mark, size - split - mark);
    const tp_status status = exercise(ctx, target, path);
    unlink(path);
    unlink(beside);
    return status;
}

#endif
