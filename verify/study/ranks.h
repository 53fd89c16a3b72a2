/* The processes of a study, and the messages between them. cli/mpi/ranks.c provides this. */
#ifndef TP_VERIFY_STUDY_RANKS_H
#define TP_VERIFY_STUDY_RANKS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* One thread at a time. A failure of the network ends the job. */
typedef struct {
    int rank, size;
    bool threaded; /* threads other than the first may call */

    /* Called by every rank: whether they all gave the same value. */
    bool (*agree)(uint64_t value);

    /* Messages from one rank arrive in order. */
    void (*send)(int to, const void *bytes, size_t size);

    /* Sleeps until a message comes. Returns its size and its sender, for `receive`. */
    size_t (*await)(int *from);
    void (*receive)(int from, void *bytes, size_t size);

    void (*leave)(void);
} tp_ranks;

/* The one symbol of truepole-mpi.so. */
typedef void tp_ranks_joiner(tp_ranks *ranks);
__attribute__((visibility("default"))) tp_ranks_joiner tp_ranks_join;

#endif
