# MPI lives in a module beside the command, which loads it only under a launcher. The module is built
# if MPICC finds mpi.h; MPICC=false leaves it out.

MPICC ?= mpicc
HAS_MPI := $(shell $(MPICC) -E -include mpi.h -x c /dev/null >/dev/null 2>&1 && echo yes)

.PHONY: mpi
mpi: ## install MPI if it is missing, and build the command with it, for studies on a cluster
	@test -n "$(HAS_MPI)" || scripts/install-packages mpi
	@$(MAKE) --no-print-directory $(JOBS) all $(BUILD)/truepole-mpi.so

ifeq ($(HAS_MPI),yes)
all: $(BUILD)/truepole-mpi.so

$(BUILD)/truepole-mpi.so: cli/mpi/ranks.c verify/study/ranks.h
	@mkdir -p $(@D)
	@echo "  MPICC $<"
	@$(MPICC) $(PROJECT_CPPFLAGS) $(CPPFLAGS) $(PROJECT_CFLAGS) $(CFLAGS) $(LDFLAGS) -shared $< -o $@

$(BUILD)/lint/cli/mpi/ranks.ok: PROJECT_CPPFLAGS += \
	$(patsubst -I%,-isystem %,$(filter -I%,$(shell $(MPICC) -show)))
else
$(BUILD)/lint/cli/mpi/ranks.ok:
	@echo "cli/mpi/ranks.c is not linted: there is no MPI"
endif
