# libFuzzer over each parser. A finding is left as build/fuzz/TARGET-crash-...; once it is fixed,
# it belongs in tests/fuzz/found/ under the name TARGET-cause, where a test replays it.

FUZZ_TARGETS := text lines array prior nifti philips siemens bruker varian nmrpipe jmrui lcmodel npy mat
FUZZ_SECONDS ?= 120
FUZZ_CC ?= clang
FUZZ := $(BUILD)/fuzz
FUZZ_CFLAGS := -std=c11 -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZ_OBJECTS := $(patsubst %.c,$(FUZZ)/obj/%.o,$(call sources,io) core/decimal.c tests/fuzz/fuzzer.c)

$(FUZZ)/obj/%.o: %.c $(wildcard io/*.h tests/fuzz/*.h) | $(BUILD)/registry.h
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(FUZZ_CC) $(PROJECT_CPPFLAGS) $(FUZZ_CFLAGS) -fsanitize=fuzzer-no-link -c $< -o $@

$(FUZZ)/fuzzer: $(FUZZ_OBJECTS) $(BUILD)/libtruepole.a
	@$(FUZZ_CC) $(FUZZ_CFLAGS) -fsanitize=fuzzer -o $@ $^ $(LIBS) -lgomp

$(FUZZ)/seeded: tests/fuzz/seeds.py tests/io_files.py | $(VENV)/test.installed
	@PYTHONPATH=tests $(PYTHON) -B $< $(FUZZ)/corpus
	@install -D -m 644 -t $(FUZZ)/corpus/prior examples/p31-prior.csv
	@touch $@

.PHONY: fuzz
fuzz: $(addprefix fuzz-,$(FUZZ_TARGETS)) ## fuzz each parser for FUZZ_SECONDS (needs clang); fuzz-nifti runs one

fuzz-%: $(FUZZ)/fuzzer $(FUZZ)/seeded FORCE
	@mkdir -p $(FUZZ)/files/$* $(FUZZ)/corpus/$*
	@OPENBLAS_NUM_THREADS=1 FUZZ_TARGET=$* FUZZ_FOLDER=$(FUZZ)/files/$* $< $(FUZZ)/corpus/$* \
		-max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=10 -artifact_prefix=$(FUZZ)/$*- \
		2> $(FUZZ)/$*.log || { tail -n 60 $(FUZZ)/$*.log; exit 1; }
	@echo "$*: $$(tail -n 1 $(FUZZ)/$*.log)"
