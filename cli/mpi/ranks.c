/* The ranks of a study over MPI. */
#include "verify/study/ranks.h"

#include <mpi.h>
#include <time.h>

static bool agree(uint64_t value) {
    const uint64_t mine[] = {value, ~value};
    uint64_t largest[2];
    MPI_Allreduce(mine, largest, 2, MPI_UINT64_T, MPI_MAX, MPI_COMM_WORLD);
    return largest[0] == ~largest[1];
}

static void send_bytes(int to, const void *bytes, size_t size) {
    MPI_Send(bytes, (int)size, MPI_BYTE, to, 0, MPI_COMM_WORLD);
}

/* MPI's own waiting spins, and would take a core from the trials. */
static size_t await(int *from) {
    enum { FIRST_NAP_NS = 10000, LONGEST_NAP_NS = 1000000 };
    MPI_Status status;
    int arrived, size;
    for (long nap = FIRST_NAP_NS;; nap += nap < LONGEST_NAP_NS ? nap / 2 : 0) {
        MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
        if (arrived)
            break;
        nanosleep(&(struct timespec){.tv_nsec = nap}, NULL);
    }
    MPI_Get_count(&status, MPI_BYTE, &size);
    *from = status.MPI_SOURCE;
    return (size_t)size;
}

static void receive_bytes(int from, void *bytes, size_t size) {
    MPI_Recv(bytes, (int)size, MPI_BYTE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void leave(void) { MPI_Finalize(); }

void tp_ranks_join(tp_ranks *ranks) {
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    *ranks = (tp_ranks){.threaded = provided >= MPI_THREAD_SERIALIZED,
                        .agree = agree,
                        .send = send_bytes,
                        .await = await,
                        .receive = receive_bytes,
                        .leave = leave};
    MPI_Comm_rank(MPI_COMM_WORLD, &ranks->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks->size);
}
