#include "verify/study/run.h"

#include <omp.h>
#include <pthread.h>
#include <time.h>

/* A thread of another rank asks for about this much work at once, to hide the round trip. */
static const double BATCH_SECONDS = 0.05;
enum { LARGEST_BATCH = 32 };

typedef enum { ASK, OFFER, RECORD, FAILURE, GOODBYE } message_kind;

typedef struct {
    uint64_t kind;
    uint64_t number; /* of a trial, or a status */
    uint64_t count;
    double values[]; /* of a record, or the text of a failure */
} message;

typedef struct {
    size_t first, count; /* no trials: wait, unless `first` is the plan's total */
} batch;

typedef struct {
    tp_study *study;
    pthread_mutex_t mutex; /* over the rest, and over the ledger or the ranks */
    tp_context *ctx;
    tp_status status;
} office;

/* The first failure stands. */
static void note_failure(office *shared, tp_status status, const char *cause) {
    if (shared->status == TP_OK && status != TP_OK)
        shared->status = TP_FAIL(shared->ctx, status, "%s", cause);
}

static void post(const office *shared, int to, message_kind kind, size_t number, size_t count) {
    const message head = {kind, number, count};
    shared->study->ranks->send(to, &head, sizeof head);
}

static batch take(office *shared, size_t most) {
    const tp_study *study = shared->study;
    batch work = {study->plan->total, 0};
    pthread_mutex_lock(&shared->mutex);
    if (shared->status == TP_OK && study->ledger) {
        work.count = tp_ledger_offer(study->ledger, most, &work.first);
    } else if (shared->status == TP_OK) {
        message answer;
        int from;
        post(shared, 0, ASK, 0, most);
        study->ranks->await(&from);
        study->ranks->receive(from, &answer, sizeof answer);
        work = (batch){answer.number, answer.count};
    }
    pthread_mutex_unlock(&shared->mutex);
    return work;
}

static void enter(office *shared, tp_block trial) {
    tp_ledger *ledger = shared->study->ledger;
    pthread_mutex_lock(&shared->mutex);
    if (shared->status == TP_OK)
        note_failure(shared, tp_ledger_enter(ledger, trial), tp_context_error(ledger->ctx));
    if (shared->status == TP_OK)
        shared->status = tp_progress(shared->ctx, "study",
                                     (double)ledger->finished / (double)ledger->plan->total);
    pthread_mutex_unlock(&shared->mutex);
}

static tp_status run_trial(tp_context *ctx, office *shared, tp_cell *cell, size_t number) {
    TP_SCOPE(ctx);
    const tp_group *group = tp_plan_group_of(shared->study->plan, number);
    tp_record record;
    if (!group)
        return TP_FAIL(ctx, TP_INVALID, "the plan has no trial %zu", number);
    if (cell->group != group)
        TP_TRY(tp_cell_open(ctx, group, cell));
    TP_TRY(tp_run_trial(ctx, cell, number - group->first, &record));
    if (shared->study->ledger) {
        enter(shared, (tp_block){number, 2 * record.count, record.values});
        return TP_OK;
    }
    const size_t size = 2 * record.count * sizeof *record.values;
    message *letter = tp_scratch(ctx, 1, sizeof *letter + size);
    if (!letter)
        return TP_NO_MEMORY;
    *letter = (message){RECORD, number, 2 * record.count};
    memcpy(letter->values, record.values, size);
    pthread_mutex_lock(&shared->mutex);
    shared->study->ranks->send(0, letter, sizeof *letter + size);
    pthread_mutex_unlock(&shared->mutex);
    return TP_OK;
}

static void report(office *shared, tp_status status, const char *cause) {
    pthread_mutex_lock(&shared->mutex);
    if (!shared->study->ledger && shared->status == TP_OK && status != TP_OK) {
        unsigned char letter[sizeof(message) + TP_MESSAGE_SIZE];
        memcpy(letter, &(message){FAILURE, status}, sizeof(message));
        strncpy((char *)letter + sizeof(message), cause, TP_MESSAGE_SIZE - 1);
        shared->study->ranks->send(0, letter, sizeof letter - 1);
    }
    note_failure(shared, status, cause);
    pthread_mutex_unlock(&shared->mutex);
}

static tp_status run_trials(tp_context *ctx, office *shared) {
    TP_CELL(cell);
    size_t most = 1;
    for (batch work; (work = take(shared, most)).first < shared->study->plan->total;) {
        const double start = omp_get_wtime();
        if (work.count == 0)
            nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
        for (size_t i = 0; i < work.count; i++)
            TP_TRY(run_trial(ctx, shared, &cell, work.first + i));
        const bool quick = !shared->study->ledger && omp_get_wtime() - start < BATCH_SECONDS;
        most = quick ? TP_MIN(2 * most, LARGEST_BATCH) : TP_MAX(most / 2, 1);
    }
    return TP_OK;
}

/* Answers one message of another rank. */
static tp_status serve(tp_context *ctx, office *shared, int *present) {
    TP_SCOPE(ctx);
    const tp_ranks *ranks = shared->study->ranks;
    int from;
    const size_t size = ranks->await(&from);
    message *letter = tp_scratch(ctx, 1, size + 1);
    if (!letter)
        return TP_NO_MEMORY;
    ranks->receive(from, letter, size);
    if (letter->kind == ASK) {
        const batch work = take(shared, letter->count);
        post(shared, from, OFFER, work.first, work.count);
    } else if (letter->kind == RECORD) {
        enter(shared, (tp_block){letter->number, letter->count, letter->values});
        shared->study->elsewhere++;
    } else if (letter->kind == FAILURE) {
        report(shared, (tp_status)letter->number, (const char *)letter->values);
    }
    *present -= letter->kind == GOODBYE;
    return TP_OK;
}

static tp_status serve_ranks(tp_context *ctx, office *shared) {
    for (int present = shared->study->ranks->size - 1; present > 0;)
        TP_TRY(serve(ctx, shared, &present));
    return TP_OK;
}

static int workers_of(const tp_study *study) {
    return study->ledger || study->ranks->threaded ? omp_get_max_threads() : 1;
}

tp_status tp_study_run(tp_context *ctx, tp_study *study) {
    office shared = {study, PTHREAD_MUTEX_INITIALIZER, ctx, TP_OK};
    /* Rank 0 has one thread more, which mostly sleeps, to answer the others. */
    const bool serving = study->ledger && study->ranks;

#pragma omp parallel num_threads(workers_of(study) + serving)
    {
        tp_context *own = tp_context_fast();
        const bool server = serving && omp_get_thread_num() == 0;
        if (own)
            report(&shared, (server ? serve_ranks : run_trials)(own, &shared),
                   tp_context_error(own));
        else
            report(&shared, TP_NO_MEMORY, "out of memory");
        tp_context_free(own);
    }
    if (!study->ledger) {
        post(&shared, 0, GOODBYE, 0, 0);
        return TP_OK;
    }
    if (shared.status == TP_OK)
        note_failure(&shared, tp_ledger_close(study->ledger), tp_context_error(study->ledger->ctx));
    return shared.status;
}
