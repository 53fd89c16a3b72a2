# truepole. Everything is written under build/. `make help` lists the targets.

BUILD ?= build
# Line tables only: full debugging information makes the build a quarter longer.
CFLAGS ?= -O2 -g1
JOBS := -j$(shell getconf _NPROCESSORS_ONLN)
VENV ?= build/venv
PYTHON := $(VENV)/bin/python

# Contraction is off so that seeded noise and tolerances have the same bits everywhere.
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla \
	-Wno-format-nonliteral -Wno-missing-field-initializers
PROJECT_CPPFLAGS := -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 -Iinclude -iquote . -iquote $(BUILD) \
	-isystem /usr/include/nifti
PROJECT_CFLAGS := -std=c11 -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno -fopenmp \
	$(WARNINGS)

# Arb is part of FLINT 3, and a library of its own beside FLINT 2.
has_library = $(filter /%,$(shell $(CC) -print-file-name=lib$(1).so))
ARB := $(if $(call has_library,flint-arb),-lflint-arb,$(if $(call has_library,arb),-larb))
FAST_LIBS := -llapacke -lopenblas -lfftw3_threads -lfftw3 -lm -pthread
REF_LIBS := $(ARB) -lflint -lmpfr -lgmp
IO_LIBS := -ljansson -lnifti2 -lznz -lmatio -lz
LIBS := $(IO_LIBS) $(REF_LIBS) $(FAST_LIBS)

sources = $(sort $(wildcard $(foreach folder,$(1),$(folder)/*.c)))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(call sources,$(1)))
names = $(basename $(notdir $(call sources,$(1))))

FAST_OBJECTS := $(call objects,core core/methods fast)
LIBRARY_OBJECTS := $(FAST_OBJECTS) $(call objects,ref io)
VERIFY_OBJECTS := $(call objects,verify verify/cases verify/study)
CLI_OBJECTS := $(call objects,cli cli/commands cli/plot cli/report)
SUPPORT_OBJECTS := $(call objects,tests/support)
TESTS := $(addprefix $(BUILD)/tests/,$(call names,tests))

.PHONY: all help demo check test test-c test-python sanitize lint lint-all format vectors \
	check-vectors clean FORCE
.SECONDARY:
.DELETE_ON_ERROR:

all: $(BUILD)/truepole $(BUILD)/libtruepole.a $(BUILD)/libtruepole.so ## the command and libraries; installs nothing

help: ## this list
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1|\2/p' $(MAKEFILE_LIST) | awk -F'|' '{printf "  make %-16s %s\n", $$1, $$2}'

# Methods, vector cases and commands register themselves by being a file in their folder.
macro_list = '\#define $(1)(X) $(foreach name,$(2),X($(name)))'
$(BUILD)/registry.h: FORCE
	@mkdir -p $(@D)
	@printf '%s\n' $(call macro_list,TP_FAMILIES,$(call names,core/methods)) \
		$(call macro_list,TP_KERNELS,$(filter $(call names,fast),$(call names,core/methods))) \
		$(call macro_list,TP_CASE_FILES,$(call names,verify/cases)) \
		$(call macro_list,TP_COMMANDS,$(call names,cli/commands)) > $@.new
	@cmp -s $@.new $@ && rm $@.new || mv $@.new $@

$(BUILD)/obj/%.o: %.c | $(BUILD)/registry.h
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(CC) $(PROJECT_CPPFLAGS) $(CPPFLAGS) $(PROJECT_CFLAGS) $(CFLAGS) $(FILE_CFLAGS) -MMD -MP -c $< -o $@

# Checks on each operation would keep these loops from the vector units, and the sanitized tests slow.
$(BUILD)/obj/fast/simd.o: FILE_CFLAGS := -O3 -ffp-contract=fast -fno-sanitize=undefined

$(BUILD)/libtruepole.a: $(LIBRARY_OBJECTS)
$(BUILD)/libverify.a: $(VERIFY_OBJECTS)
$(BUILD)/libsupport.a: $(SUPPORT_OBJECTS)
$(BUILD)/%.a:
	@rm -f $@
	@$(AR) qcs $@ $^

LINK = @mkdir -p $(@D); echo "  LD $@"; $(CC) $(CFLAGS) $(LDFLAGS) -fopenmp -o $@ $^

# The soname changes only if a release breaks programs written against an earlier one.
ABI := 0
SHARED = -shared -Wl,--no-undefined -Wl,-soname,$(@F).$(ABI)

$(BUILD)/libtruepole.so: $(LIBRARY_OBJECTS)
	$(LINK) $(SHARED) $(LIBS)
	@ln -sf $(@F) $@.$(ABI)

$(BUILD)/truepole: $(CLI_OBJECTS) $(BUILD)/libverify.a $(BUILD)/libtruepole.a
	$(LINK) $(LIBS)

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/libsupport.a $(BUILD)/libverify.a $(BUILD)/libtruepole.a
	$(LINK) -lcunit $(LIBS)

# Python tools live in one environment, filled from scripts/requirements/ a group at a time.
$(VENV)/%.installed: scripts/requirements/%.txt
	@test -x $(PYTHON) || python3 -m venv $(VENV)
	@echo "Installing into $(VENV): $$(grep -v '^#' $< | xargs)"
	@$(PYTHON) -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@

demo: ## install what is missing, build, fit a brain signal (or FID=path) in both branches, verify
	@scripts/install-packages build
	@$(MAKE) --no-print-directory $(JOBS) all
	@scripts/demo $(BUILD)

check: ## install what is missing, build and run all tests
	@scripts/install-packages build test
	@$(MAKE) --no-print-directory $(JOBS) --output-sync=target --keep-going all test

# Each test file is a target of its own, so that make spreads them over the cores.
PYTEST_RUNS := $(patsubst tests/%.py,pytest-%,$(filter-out $(LEFT_OUT),$(wildcard tests/test_*.py)))

test: test-python test-c ## all tests, without installing system packages; run-test_hsvd or pytest-test_command runs one file
test-c: $(patsubst $(BUILD)/tests/%,run-%,$(TESTS))
test-python: $(PYTEST_RUNS)

run-%: $(BUILD)/tests/% FORCE
	@OPENBLAS_NUM_THREADS=1 $<

$(PYTEST_RUNS): pytest-%: $(VENV)/test.installed all
	@echo $*.py; TRUEPOLE_BUILD=$(BUILD) OPENBLAS_NUM_THREADS=1 $(PYTHON) -m pytest tests/$*.py $(PYTEST_ARGS)

# Two test files load the library into other programs, which a sanitized library does not allow.
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
sanitize: ## all tests under AddressSanitizer and UndefinedBehaviorSanitizer
	@$(MAKE) --no-print-directory $(JOBS) --output-sync=target --keep-going BUILD=$(BUILD)/sanitize \
		CFLAGS='-O1 -g1 $(SANITIZERS)' LEFT_OUT='tests/test_python.py tests/test_compatibility.py' test

vectors: $(BUILD)/truepole ## write the golden vectors again
	$< vectors -o vectors

check-vectors: $(BUILD)/truepole ## check that the golden vectors regenerate to the same bytes
	@rm -rf $(BUILD)/vectors
	$< vectors -o $(BUILD)/vectors
	diff -rq --exclude=schema.json --exclude=LICENSE vectors $(BUILD)/vectors

ALL_C := $(shell find . -path ./build -prune -o -name '*.[ch]' -print | sed 's|^\./||' | sort)
LINTED := $(patsubst %.c,$(BUILD)/lint/%.ok,$(filter %.c,$(ALL_C)))

$(BUILD)/lint/%.ok: %.c .clang-tidy | $(BUILD)/registry.h
	@mkdir -p $(@D)
	@$(CC) $(PROJECT_CPPFLAGS) $(PROJECT_CFLAGS) -Werror -fsyntax-only -MMD -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang-tidy --quiet $< -- $(PROJECT_CPPFLAGS) $(PROJECT_CFLAGS) > $@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

lint: ## clang-format, clang-tidy, compiler warnings as errors, ruff and mypy
	@scripts/install-packages build test lint
	@$(MAKE) --no-print-directory $(JOBS) --output-sync=target --keep-going lint-all

lint-all: $(LINTED) $(VENV)/lint.installed
	@clang-format --dry-run --Werror $(ALL_C)
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

$(VENV)/lint.installed: $(VENV)/test.installed

format: $(VENV)/lint.installed ## lay out all C and Python
	@clang-format -i $(ALL_C)
	$(VENV)/bin/ruff format .

clean: ## remove build/
	rm -rf $(BUILD)

# Benchmarks, fuzzers and the like keep their targets beside their sources.
include $(wildcard */rules.mk */*/rules.mk)
-include $(shell find $(BUILD)/obj $(BUILD)/lint -name '*.d' 2>/dev/null)
