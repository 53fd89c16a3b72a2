/* MPI is loaded only under a launcher, so that no other call pays for it or needs it installed. */
#include "cli/study.h"

#include <dlfcn.h>
#include <stdlib.h>

/* Open MPI, MPICH and its kin, and srun. A batch script has no SLURM_STEP_NUM_TASKS. */
static const struct {
    const char *size, *rank;
} LAUNCHERS[] = {{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
                 {"PMI_SIZE", "PMI_RANK"},
                 {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"}};

static int number_in(const char *variable) {
    const char *text = getenv(variable);
    return text ? (int)strtol(text, NULL, 10) : 0;
}

/* In the build folder or the installation, or else wherever libraries are sought. */
static tp_ranks_joiner *load_module(void) {
    char path[CLI_PATH_SIZE];
    const bool found = cli_beside_command("truepole-mpi.so", path) ||
                       cli_beside_command("../lib/truepole/truepole-mpi.so", path);
    void *module = dlopen(found ? path : "truepole-mpi.so", RTLD_NOW | RTLD_GLOBAL);
    return module ? (tp_ranks_joiner *)dlsym(module, "tp_ranks_join") : NULL;
}

void cli_join_ranks(tp_ranks *ranks) {
    *ranks = (tp_ranks){.size = 1};
    size_t i = 0;
    while (i < TP_LENGTH(LAUNCHERS) && number_in(LAUNCHERS[i].size) == 0)
        i++;
    if (i == TP_LENGTH(LAUNCHERS) || number_in(LAUNCHERS[i].size) < 2)
        return;
    tp_ranks_joiner *join = load_module();
    const char *cause = join ? "the launcher did not connect the ranks" : dlerror();
    if (join)
        join(ranks);
    if (ranks->size > 1)
        return;
    ranks->rank = number_in(LAUNCHERS[i].rank);
    if (ranks->rank == 0)
        cli_message("warning: only the first of %d processes works, as there is no MPI: %s",
                    number_in(LAUNCHERS[i].size), cause);
}
