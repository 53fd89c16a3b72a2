/* Datasets made in memory, the writers, and output that destroys nothing. */
#include "tests/io_folder.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

enum { POINTS = 300 };
static const char *const NAMES[] = {"a.txt", "a.txt.gz", "a.nii",      "a.nii.gz",
                                    "a.npy", "a.RAW",    "a.jmrui.txt"};

static tp_signal *noise(double scale) {
    unsigned long long seed = 5;
    double samples[2 * POINTS] = {3 * scale};
    for (size_t i = 2; i < LENGTH(samples); i++)
        samples[i] = scale * uniform(&seed, -1, 1);
    tp_signal *signal;
    OK(fast, tp_signal_new(fast, POINTS, samples, 1 / 3000., &signal));
    tp_acquisition *acquisition = tp_signal_acquisition(signal);
    OK(fast, tp_acquisition_set(fast, acquisition, TP_FREQUENCY_MHZ, 100 / 3.));
    OK(fast, tp_acquisition_set(fast, acquisition, TP_BEGIN_TIME_S, 1e-3 / 7));
    OK(fast, tp_acquisition_set(fast, acquisition, TP_CENTRE_PPM, -2 / 3.));
    OK(fast, tp_acquisition_set_nucleus(fast, acquisition, "17O"));
    return signal;
}

static void expect_same_samples(const tp_signal *got, const tp_signal *wanted) {
    REQUIRE(tp_signal_points(got) == POINTS);
    for (size_t i = 0; i < 2 * POINTS; i++)
        NEAR(tp_signal_samples(got)[i], tp_signal_samples(wanted)[i], 0);
}

static void expect_same_acquisition(const tp_signal *got, const tp_signal *wanted,
                                    const char *name) {
    for (tp_setting setting = TP_DWELL_S; setting <= TP_CENTRE_PPM; setting++)
        NEAR(tp_acquisition_get(tp_signal_acquisition(got), setting),
             tp_acquisition_get(tp_signal_acquisition(wanted), setting), 0);
    EXPECT(is_text(tp_acquisition_nucleus(tp_signal_acquisition(got)), "17O"), "%s", name);
}

static void every_format_keeps_every_bit(void) {
    static const double SCALES[] = {1, 1e-12, 1e-310, 1e300};
    for (size_t s = 0; s < LENGTH(SCALES); s++) {
        tp_signal *signal = noise(SCALES[s]), *back;
        for (size_t i = 0; i < LENGTH(NAMES); i++) {
            OK(fast, tp_signal_write(fast, signal, in_folder(NAMES[i])));
            OK(fast, read_signal(in_folder(NAMES[i]), &back));
            expect_same_samples(back, signal);
            if (!strstr(NAMES[i], ".npy"))
                expect_same_acquisition(back, signal, NAMES[i]);
            tp_signal_free(back);
        }
        tp_signal_free(signal);
    }
}

static void text_formats_keep_long_decimals(void) {
    static const char LONG[] = "-1.23456789012345678901234567890123456789012345678901e-7";
    static const char *const TEXTS[] = {"a.txt", "a.RAW", "a.jmrui.txt"};
    tp_signal *signal = noise(1), *back;
    OK(fast, tp_signal_set_decimal(fast, signal, 5, LONG));
    for (size_t i = 0; i < LENGTH(TEXTS); i++) {
        OK(fast, tp_signal_write(fast, signal, in_folder(TEXTS[i])));
        OK(fast, read_signal(in_folder(TEXTS[i]), &back));
        EXPECT(is_text(tp_signal_decimal(back, 5), LONG), "%s", TEXTS[i]);
        tp_signal_free(back);
    }
    tp_signal_free(signal);
}

static const tp_shape GRID = {{3, 2, 1, 4, 2}, {[4] = "DIM_EDIT"}};

/* Signal k is k + ni, set by several threads. */
static tp_dataset *numbered_grid(void) {
    tp_dataset *dataset;
    OK(fast, tp_dataset_new(fast, &GRID, 3, &dataset));
    int failures = 0;
#pragma omp parallel for num_threads(3) reduction(+ : failures)
    for (size_t k = 0; k < tp_dataset_count(dataset); k++) {
        tp_context *ctx = tp_context_fast();
        tp_signal *signal;
        failures += tp_signal_new(ctx, 3, (double[]){k, 0, k, 1, k, 2}, 0, &signal) != TP_OK ||
                    tp_dataset_set_signal(ctx, dataset, k, signal) != TP_OK;
        tp_signal_free(signal);
        tp_context_free(ctx);
    }
    REQUIRE(failures == 0);
    return dataset;
}

static void grids_survive(void) {
    static const char *const FILES[] = {"g.txt", "g.nii.gz", "g.npy", "g.jmrui"};
    tp_dataset *grid = numbered_grid(), *back;
    FAILS(fast, tp_dataset_check_write(fast, grid, "g.nii", NULL), TP_INVALID, "--dwell");
    OK(fast, tp_acquisition_set(fast, tp_dataset_acquisition(grid), TP_DWELL_S, 1e-3));
    FAILS(fast, tp_dataset_write(fast, grid, in_folder("g.nii")), TP_INVALID, "--mhz");
    OK(fast, tp_acquisition_set(fast, tp_dataset_acquisition(grid), TP_FREQUENCY_MHZ, 100));
    FAILS(fast, tp_dataset_write(fast, grid, in_folder("g.raw")), TP_INVALID, "one signal");
    FAILS(fast, tp_dataset_write(fast, grid, in_folder("g.mat")), TP_INVALID, "not written");
    FAILS(fast, tp_dataset_write_as(fast, grid, "-", "tiff"), TP_INVALID, "not an output format");
    for (size_t i = 0; i < LENGTH(FILES); i++) {
        OK(fast, tp_dataset_write(fast, grid, in_folder(FILES[i])));
        OK(fast, tp_dataset_open(fast, in_folder(FILES[i]), &back));
        REQUIRE(tp_dataset_count(back) == 48);
        EXPECT(i >= 2 || memcmp(tp_dataset_shape(back), tp_dataset_shape(grid), sizeof GRID) == 0,
               "the shape of %s", FILES[i]);
        for (size_t k = 0; k < 48; k++) {
            tp_signal *signal;
            OK(fast, tp_dataset_signal(fast, back, k, &signal));
            EXPECT(tp_signal_samples(signal)[4] == (double)k && tp_signal_samples(signal)[5] == 2,
                   "signal %zu of %s", k, FILES[i]);
            tp_signal_free(signal);
        }
        tp_dataset_free(back);
    }
    tp_dataset_free(grid);
}

static void shapes_and_derived_datasets(void) {
    tp_dataset *grid = numbered_grid(), *less;
    const tp_shape *shape = tp_dataset_shape(grid);
    size_t at[TP_AXES];
    tp_shape_coordinates(shape, 2 + 3 * 1 + 6 * 3 + 24, at);
    EXPECT(at[0] == 2 && at[1] == 1 && at[3] == 3 && at[4] == 1, "coordinates");
    EXPECT(tp_shape_index(shape, at) == 47, "index");
    EXPECT(tp_shape_find(shape, "coil") == 3 && tp_shape_find(shape, "DIM_EDIT") == 4 &&
               tp_shape_find(shape, "Y") == 1 && tp_shape_find(shape, "dim_6") == 4 &&
               tp_shape_find(shape, "dyn") == TP_AXES && tp_shape_find(shape, "dim_7") == TP_AXES,
           "names");
    OK(fast, tp_dataset_derive(fast, grid, 8, 1U << 3 | 1U << 0, &less));
    shape = tp_dataset_shape(less);
    EXPECT(tp_dataset_count(less) == 4 && tp_dataset_points(less) == 8 && shape->sizes[1] == 2 &&
               is_text(shape->tags[3], "DIM_EDIT") && !*shape->tags[4],
           "the derived shape");
    tp_signal *signal, *none;
    OK(fast, tp_dataset_signal(fast, grid, 0, &signal));
    FAILS(fast, tp_dataset_set_signal(fast, less, 0, signal), TP_INVALID, "3 points");
    FAILS(fast, tp_dataset_signal(fast, less, 4, &none), TP_INVALID, "no signal 4");
    tp_signal_free(signal);
    tp_dataset_free(less);
    tp_dataset_free(grid);
    FAILS(fast, tp_dataset_new(fast, &(tp_shape){{9999, 9999}}, 1, &less), TP_LIMIT, "signals");
}

static void large_datasets_hold_their_signals(void) {
    const size_t count = TP_MAX_RESIDENT_BYTES / (16 * POINTS) + 1;
    tp_dataset *dataset;
    tp_signal *signal = noise(1), *back;
    OK(fast, tp_dataset_new(fast, &(tp_shape){{count}}, POINTS, &dataset));
    OK(fast, tp_dataset_set_signal(fast, dataset, count - 1, signal));
    OK(fast, tp_dataset_signal(fast, dataset, count - 1, &back));
    expect_same_samples(back, signal);
    tp_signal_free(back);
    OK(fast, tp_signal_set_decimal(fast, signal, 0, "0.10"));
    OK(fast, tp_dataset_set_signal(fast, dataset, 1, signal));
    OK(fast, tp_dataset_signal(fast, dataset, 1, &back));
    EXPECT(is_text(tp_signal_decimal(back, 0), "0.10"), "a decimal");
    tp_signal_free(back);
    tp_signal_free(signal);
    tp_dataset_free(dataset);
}

static void a_full_disk_destroys_nothing(void) {
    tp_signal *samples = noise(1);
    struct rlimit before;
    REQUIRE(folder() && getrlimit(RLIMIT_FSIZE, &before) == 0);
    signal(SIGXFSZ, SIG_IGN);
    for (size_t i = 0; i < LENGTH(NAMES); i++) {
        visit_folder(true);
        const char *path = save_bytes(NAMES[i], "precious", 8);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, before.rlim_max});
        const tp_status status = tp_signal_write(fast, samples, path);
        setrlimit(RLIMIT_FSIZE, &before);
        FAILS(fast, status, TP_IO, "too large");
        size_t size;
        char *kept = load(path, &size);
        EXPECT(is_text(kept, "precious") && visit_folder(false) == 1, "%s", NAMES[i]);
        free(kept);
    }
    FAILS(fast, tp_signal_write(fast, samples, in_folder("no/a.txt")), TP_IO, "no/a.txt");
    FAILS(fast, tp_signal_write(fast, samples, folder()), TP_IO, "directory");
    tp_signal_free(samples);
}

static void links_modes_and_devices_stay(void) {
    tp_signal *signal = noise(1);
    struct stat about;
    REQUIRE(chmod(save("old"), 0640) == 0 && symlink("a.txt", in_folder("link")) == 0);
    OK(fast, tp_signal_write(fast, signal, in_folder("link")));
    EXPECT(lstat(in_folder("link"), &about) == 0 && S_ISLNK(about.st_mode), "the link");
    EXPECT(stat(in_folder("a.txt"), &about) == 0 && (about.st_mode & 0777) == 0640 &&
               about.st_size > POINTS,
           "its target");
    REQUIRE(mkfifo(in_folder("pipe"), 0600) == 0);
    const int reader = open(in_folder("pipe"), O_RDONLY | O_NONBLOCK);
    OK(fast, tp_signal_write(fast, signal, in_folder("pipe")));
    char first = 0;
    EXPECT(read(reader, &first, 1) == 1 && first == '#', "the pipe");
    close(reader);
    tp_signal_free(signal);
}

TEST_MAIN(TEST(every_format_keeps_every_bit), TEST(text_formats_keep_long_decimals),
          TEST(grids_survive), TEST(shapes_and_derived_datasets),
          TEST(large_datasets_hold_their_signals), TEST(a_full_disk_destroys_nothing),
          TEST(links_modes_and_devices_stay))
