/* A temporary folder for the tests of files, removed when the program ends. */
#ifndef TP_TESTS_IO_FOLDER_H
#define TP_TESTS_IO_FOLDER_H

#include "tests/support/suite.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char folder_name[] = "/tmp/truepole-test-XXXXXX";

static inline size_t visit_folder(bool remove) {
    size_t count = 0;
    DIR *listing = opendir(folder_name);
    for (struct dirent *entry; listing && (entry = readdir(listing));)
        if (entry->d_type != DT_DIR && (!remove || unlinkat(dirfd(listing), entry->d_name, 0) == 0))
            count++;
    if (listing)
        closedir(listing);
    return count;
}

static inline void remove_folder(void) {
    visit_folder(true);
    rmdir(folder_name);
}

static inline const char *folder(void) {
    if (strstr(folder_name, "XXXXXX"))
        REQUIRE(mkdtemp(folder_name) && atexit(remove_folder) == 0);
    return folder_name;
}

/* Valid until the next call. */
static inline const char *in_folder(const char *name) {
    static char path[512];
    snprintf(path, sizeof path, "%s/%s", folder(), name);
    return path;
}

static inline const char *save_bytes(const char *name, const void *data, size_t size) {
    const char *path = in_folder(name);
    unlink(path);
    FILE *file = fopen(path, "wb");
    REQUIRE(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
    return path;
}

static inline const char *save(const char *text) { return save_bytes("a.txt", text, strlen(text)); }

/* NUL-terminated; the caller frees it. */
static inline char *load(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    REQUIRE(file && fseek(file, 0, SEEK_END) == 0);
    *size = (size_t)ftell(file);
    rewind(file);
    char *data = calloc(*size + 1, 1);
    REQUIRE(data && fread(data, 1, *size, file) == *size && fclose(file) == 0);
    return data;
}

/* The first signal of a file. */
static inline tp_status read_signal(const char *path, tp_signal **signal) {
    tp_dataset *dataset;
    *signal = NULL;
    tp_status status = tp_dataset_open(fast, path, &dataset);
    if (status == TP_OK)
        status = tp_dataset_signal(fast, dataset, 0, signal);
    tp_dataset_free(dataset);
    return status;
}

static inline bool is_text(const char *got, const char *wanted) {
    return got && strcmp(got, wanted) == 0;
}

#endif
