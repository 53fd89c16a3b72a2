/* The folder of a study. Whenever the process is killed, its files can be taken up again:
 * a snapshot records how long the unfinished sheets are, and what lies beyond is written anew from
 * the trials that follow it in the checkpoint. */
#include "verify/study/ledger.h"

#include "io/input.h"
#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <omp.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SNAPSHOT_AFTER_BYTES = 1 << 20, SYNC_SECONDS = 10, LONGEST_NAME = 32 };

/* The first block of a snapshot. */
enum { FINGERPRINT, LENGTHS, STATE_COUNT = LENGTHS + TP_SHEETS };

static const char *const FINAL[] = {"summary.csv", "trials.csv"};
static const char *const PARTIAL[] = {"summary.csv.part", "trials.csv.part"};

typedef struct {
    char text[PATH_MAX];
} file_path;

static file_path path_of(const tp_ledger *ledger, const char *name) {
    file_path path;
    snprintf(path.text, sizeof path.text, "%s/%s", ledger->folder, name);
    return path;
}

static tp_status cannot(const tp_ledger *ledger, const char *verb, const char *name) {
    const int cause = errno;
    const file_path path = path_of(ledger, name);
    errno = cause;
    return tp_system_error(ledger->ctx, verb, path.text);
}

static bool exists(const tp_ledger *ledger, const char *name) {
    return faccessat(ledger->lock, name, F_OK, 0) == 0;
}

static bool move(const tp_ledger *ledger, const char *from, const char *to) {
    return renameat(ledger->lock, from, ledger->lock, to) == 0;
}

static FILE *open_file(const tp_ledger *ledger, const char *name, const char *mode) {
    const file_path path = path_of(ledger, name);
    return fopen(path.text, mode);
}

static bool reaches_disk(FILE *stream) {
    return fflush(stream) == 0 && !ferror(stream) && fsync(fileno(stream)) == 0;
}

static size_t sheet_count(const tp_ledger *ledger) { return ledger->plan->keep_trials ? 2 : 1; }

static tp_status snapshot(tp_ledger *ledger) {
    double state[STATE_COUNT] = {[FINGERPRINT] = (double)ledger->plan->fingerprint};
    for (size_t s = 0; s < sheet_count(ledger); s++) {
        if (!reaches_disk(ledger->sheets[s].stream))
            return cannot(ledger, "write", PARTIAL[s]);
        state[LENGTHS + s] = (double)ftello(ledger->sheets[s].stream);
    }
    if (ledger->checkpoint)
        fclose(ledger->checkpoint);
    FILE *stream = ledger->checkpoint = open_file(ledger, "checkpoint.part", "wb");
    if (!stream)
        return cannot(ledger, "write", "checkpoint.part");
    tp_checkpoint_write_heading(stream);
    tp_block_write(stream, (tp_block){ledger->counted, STATE_COUNT, state});
    tp_block_write(stream, (tp_block){ledger->counted,
                                      ledger->layout.count * (sizeof(tp_tally) / sizeof(double)),
                                      (const double *)ledger->tallies});
    for (size_t i = 0; i < TP_LEDGER_WINDOW; i++)
        if (ledger->waiting[i].values)
            tp_block_write(stream, ledger->waiting[i]);
    if (!reaches_disk(stream) || !move(ledger, "checkpoint.part", "checkpoint"))
        return cannot(ledger, "write", "checkpoint");
    ledger->snapshot_bytes = (size_t)ftello(stream);
    ledger->appended = 0;
    ledger->synced_at = omp_get_wtime();
    return TP_OK;
}

tp_status tp_ledger_enter(tp_ledger *ledger, tp_block trial) {
    ledger->appended += tp_block_write(ledger->checkpoint, trial);
    const bool due = omp_get_wtime() > ledger->synced_at + SYNC_SECONDS;
    if (due ? !reaches_disk(ledger->checkpoint) : fflush(ledger->checkpoint) != 0)
        return cannot(ledger, "write", "checkpoint");
    ledger->synced_at = due ? omp_get_wtime() : ledger->synced_at;
    TP_TRY(tp_ledger_accept(ledger, trial));
    return ledger->appended > SNAPSHOT_AFTER_BYTES + ledger->snapshot_bytes ? snapshot(ledger)
                                                                            : TP_OK;
}

tp_status tp_ledger_close(tp_ledger *ledger) {
    if (ledger->counted < ledger->plan->total)
        return TP_FAIL(ledger->ctx, TP_IO, "%zu trials were handed out and never came back",
                       ledger->plan->total - ledger->finished);
    if (!ledger->closed)
        TP_TRY(snapshot(ledger));
    /* The summary goes last, so that it marks a finished study. */
    for (size_t s = sheet_count(ledger); s-- > 0;)
        if (exists(ledger, PARTIAL[s]) && !move(ledger, PARTIAL[s], FINAL[s]))
            return cannot(ledger, "write", FINAL[s]);
    ledger->closed = true;
    return TP_OK;
}

static tp_status begin(tp_ledger *ledger) {
    const char *const stale[] = {"checkpoint", FINAL[TP_SUMMARY], FINAL[TP_TRIALS],
                                 PARTIAL[TP_TRIALS]};
    for (size_t i = 0; i < TP_LENGTH(stale); i++)
        if (unlinkat(ledger->lock, stale[i], 0) != 0 && errno != ENOENT)
            return cannot(ledger, "remove", stale[i]);
    for (size_t s = 0; s < sheet_count(ledger); s++) {
        if (!(ledger->sheets[s].stream = open_file(ledger, PARTIAL[s], "wb")))
            return cannot(ledger, "write", PARTIAL[s]);
        (s == TP_SUMMARY ? tp_summary_header : tp_trials_header)(&ledger->sheets[s]);
    }
    tp_output output;
    const file_path path = path_of(ledger, "as-run.json");
    TP_TRY(tp_output_open(ledger->ctx, path.text, &output));
    tp_json_write(output.stream, ledger->plan->json, 2);
    TP_TRY(tp_output_close(ledger->ctx, &output, TP_OK));
    return tp_ledger_turn_page(ledger);
}

static tp_status reopen_sheet(tp_ledger *ledger, size_t s, off_t length) {
    if (ledger->closed)
        return exists(ledger, FINAL[s]) || exists(ledger, PARTIAL[s])
                   ? TP_OK
                   : TP_FAIL(ledger->ctx, TP_INVALID, "its %s is gone", FINAL[s]);
    FILE *stream = ledger->sheets[s].stream = open_file(ledger, PARTIAL[s], "r+b");
    if (!stream || fseeko(stream, 0, SEEK_END) != 0)
        return cannot(ledger, "open", PARTIAL[s]);
    if (ftello(stream) < length)
        return TP_FAIL(ledger->ctx, TP_INVALID, "its %s has been cut short", PARTIAL[s]);
    if (ftruncate(fileno(stream), length) != 0 || fseeko(stream, length, SEEK_SET) != 0)
        return cannot(ledger, "write", PARTIAL[s]);
    return TP_OK;
}

static tp_status read_snapshot(tp_ledger *ledger, FILE *stream) {
    tp_context *ctx = ledger->ctx;
    TP_SCOPE(ctx);
    tp_block state, tallies;
    TP_TRY(tp_checkpoint_read_heading(ctx, stream));
    if (!tp_block_read(ctx, stream, &state) || !tp_block_read(ctx, stream, &tallies) ||
        state.count != STATE_COUNT)
        return TP_FAIL(ctx, TP_INVALID, "it is damaged");
    if (state.values[FINGERPRINT] != (double)ledger->plan->fingerprint ||
        state.number > ledger->plan->total)
        return TP_FAIL(ctx, TP_INVALID, "it belongs to another plan, or to other files or flags");
    ledger->counted = ledger->finished = state.number;
    ledger->closed = ledger->counted == ledger->plan->total;
    TP_TRY(tp_ledger_turn_page(ledger));
    if (tallies.count * sizeof(double) != ledger->layout.count * sizeof(tp_tally))
        return TP_FAIL(ctx, TP_INVALID, "it holds other statistics than this release keeps");
    if (tallies.count > 0)
        memcpy(ledger->tallies, tallies.values, tallies.count * sizeof(double));
    for (size_t s = 0; s < sheet_count(ledger); s++)
        TP_TRY(reopen_sheet(ledger, s, (off_t)state.values[LENGTHS + s]));
    return TP_OK;
}

static tp_status replay(tp_ledger *ledger, FILE *stream) {
    TP_TRY(read_snapshot(ledger, stream));
    for (;;) {
        TP_SCOPE(ledger->ctx);
        tp_block trial;
        if (!tp_block_read(ledger->ctx, stream, &trial))
            return TP_OK;
        TP_TRY(tp_ledger_accept(ledger, trial));
    }
}

static tp_status resume(tp_ledger *ledger) {
    FILE *stream = open_file(ledger, "checkpoint", "rb");
    if (!stream)
        return cannot(ledger, "read", "checkpoint");
    const tp_status status = replay(ledger, stream);
    fclose(stream);
    if (status == TP_OK)
        return TP_OK;
    return TP_FAIL(ledger->ctx, status,
                   "%s/checkpoint: %s; choose another folder with -o, or discard this study with "
                   "--restart",
                   ledger->folder, tp_context_error(ledger->ctx));
}

/* Where the file system has no locks, the study goes ahead without. */
static tp_status claim_folder(tp_ledger *ledger) {
    char path[PATH_MAX - LONGEST_NAME];
    if (!*ledger->folder || snprintf(path, sizeof path, "%s/", ledger->folder) >= (int)sizeof path)
        return TP_FAIL(ledger->ctx, TP_INVALID, "the name of the folder is empty or too long");
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        if (access(path, F_OK) != 0 && mkdir(path, 0777) != 0 && errno != EEXIST)
            return tp_system_error(ledger->ctx, "make the folder", path);
    }
    ledger->lock = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (ledger->lock < 0)
        return tp_system_error(ledger->ctx, "open the folder", ledger->folder);
    if (flock(ledger->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return TP_FAIL(ledger->ctx, TP_IO, "another study is running in %s", ledger->folder);
    return TP_OK;
}

static tp_status start(tp_ledger *ledger, bool restart) {
    TP_SCRATCH(ledger->ctx, ledger->waiting, TP_LEDGER_WINDOW);
    TP_TRY(claim_folder(ledger));
    const bool resuming = !restart && exists(ledger, "checkpoint");
    for (size_t s = 0; !restart && !resuming && s < TP_SHEETS; s++)
        if (exists(ledger, FINAL[s]))
            return TP_FAIL(ledger->ctx, TP_INVALID,
                           "%s/%s exists: choose another folder with -o, or replace it with "
                           "--restart",
                           ledger->folder, FINAL[s]);
    TP_TRY(resuming ? resume(ledger) : begin(ledger));
    return ledger->closed ? TP_OK : snapshot(ledger);
}

tp_status tp_ledger_open(tp_context *ctx, const tp_plan *plan, const tp_ledger_options *options,
                         tp_ledger *ledger) {
    *ledger = (tp_ledger){tp_context_fast(), plan, options->folder, .lock = -1};
    for (size_t s = 0; s < TP_SHEETS; s++)
        ledger->sheets[s] = (tp_sheet){NULL, plan, options->write_text};
    if (!ledger->ctx)
        return TP_OUT_OF_MEMORY(ctx);
    const tp_status status = start(ledger, options->restart);
    return status == TP_OK ? TP_OK : TP_FAIL(ctx, status, "%s", tp_context_error(ledger->ctx));
}

void tp_ledger_free(tp_ledger *ledger) {
    if (!ledger->ctx)
        return;
    for (size_t i = 0; ledger->waiting && i < TP_LEDGER_WINDOW; i++)
        free((void *)ledger->waiting[i].values);
    for (size_t s = 0; s < TP_SHEETS; s++)
        if (ledger->sheets[s].stream)
            fclose(ledger->sheets[s].stream);
    if (ledger->checkpoint)
        fclose(ledger->checkpoint);
    if (ledger->lock >= 0)
        close(ledger->lock);
    tp_cell_close(&ledger->cell);
    tp_context_free(ledger->ctx);
}
