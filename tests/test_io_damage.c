/* Files that are cut short, too large, or found by the fuzzers. */
#include "tests/fuzz/targets.h"
#include "tests/io_folder.h"

#include <glob.h>

static const char *last_part(const char *path) { return strrchr(path, '/') + 1; }

static void copy_sample(const char *name) {
    size_t size;
    char *data = load(sample_file(name), &size);
    save_bytes(last_part(name), data, size);
    free(data);
}

/* Every length near either end, and some 60 between. `spare` last bytes may go unnoticed. */
static void cut_everywhere(const char *name, size_t spare) {
    size_t size;
    char *data = load(sample_file(name), &size);
    const char *path = save_bytes(last_part(name), data, size);
    tp_signal *signal;
    OK(fast, read_signal(path, &signal));
    tp_signal_free(signal);
    for (size_t kept = size - spare; kept-- > 0;) {
        if (kept > 700 && kept + spare + 24 < size && kept % (size / 60) != 0)
            continue;
        REQUIRE(truncate(path, (off_t)kept) == 0);
        const tp_status status = read_signal(path, &signal);
        EXPECT(status != TP_OK && strstr(tp_context_error(fast), last_part(name)),
               "%s was read from %zu of its %zu bytes", name, kept, size);
        tp_signal_free(signal);
    }
    free(data);
}

static void truncated_samples_are_refused(void) {
    static const struct {
        const char *name, *beside;
        size_t spare;
    } FILES[] = {
        {"bruker/gaba_1h/fid", "bruker/gaba_1h/acqus"},
        {"varian/hop_extract.fid/fid", "varian/hop_extract.fid/procpar"},
        {"philips/phantom_te30.SDAT", "philips/phantom_te30.SPAR"},
        {"nifti-mrs/svs_se_30.nii", "nifti-mrs/svs_se_30.json"},
        {"nifti-mrs/sub-01_press35_act.nii.gz"},
        {"nifti-mrs/prestandard_metab.nii"},
        {"siemens-rda/SVS_30.rda"},
        {"nmrpipe/1D_time.fid"},
        {"npy-mat/brain_31p_7t.npy"},
        {"npy-mat/brain_31p_7t.mat"},
        {"jmrui/20240519_residual.mrui"},
        {"jmrui/metab_jmrui.txt", NULL, 1},
        {"lcmodel-raw/metab.RAW", NULL, 1},
        {"text/brain_31p_7t.txt", NULL, 9}, /* a number cut short is still a number */
    };
    for (size_t i = 0; i < LENGTH(FILES) && sample_file(FILES[i].name); i++) {
        if (FILES[i].beside)
            copy_sample(FILES[i].beside);
        cut_everywhere(FILES[i].name, FILES[i].spare);
    }
}

static void sizes_are_limited(void) {
    tp_signal *signal;
    tp_array *array;
    const char *path = save("1 2\n");
    REQUIRE(truncate(path, TP_MAX_FILE_BYTES + 1) == 0); /* a hole, which takes no space */
    FAILS(fast, read_signal(path, &signal), TP_LIMIT, "limit");
    REQUIRE(truncate(path, TP_MAX_TEXT_BYTES + 1) == 0);
    FAILS(fast, tp_array_read(fast, path, &array), TP_LIMIT, "limit");
    static char digits[TP_MAX_NUMBER_CHARACTERS + 2];
    memset(digits, '1', sizeof digits - 1);
    FAILS(fast, read_signal(save(digits), &signal), TP_LIMIT, "characters");
}

static void fuzzers_findings_stay_fixed(void) {
    glob_t found;
    REQUIRE(glob("tests/fuzz/found/*-*", 0, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *name = last_part(found.gl_pathv[i]);
        char target[32];
        snprintf(target, sizeof target, "%.*s", (int)strcspn(name, "-"), name);
        size_t size;
        char *data = load(found.gl_pathv[i], &size);
        const tp_status status = run_target(fast, target, folder(), (unsigned char *)data, size);
        EXPECT(status == TP_INVALID || status == TP_LIMIT, "%s: %s", name, tp_status_text(status));
        free(data);
    }
    globfree(&found);
}

TEST_MAIN(TEST(truncated_samples_are_refused), TEST(sizes_are_limited),
          TEST(fuzzers_findings_stay_fixed))
