.PHONY: bench bench-run bench-scale

# The peers go where `make validate-peers` puts its own.
BENCH_VENV := $(BUILD)/peers/venv
BENCH := TRUEPOLE_BUILD=$(BUILD) OPENBLAS_NUM_THREADS=1 MPLBACKEND=Agg PYTHONPATH=python

$(BUILD)/peers/bench.installed: scripts/requirements/bench.txt scripts/requirements/peers.txt
	@python3 -m venv $(BENCH_VENV)
	@echo "Installing the peers of $< into $(BENCH_VENV)"
	@$(BENCH_VENV)/bin/python -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@

$(BUILD)/bench/plain_arb: $(BUILD)/obj/bench/plain_arb.o
	$(LINK) $(REF_LIBS) -lm

bench: ## time truepole beside its peers (ONLY=word picks rows)
	@scripts/install-packages build test mpsolve
	@$(MAKE) --no-print-directory $(JOBS) bench-run

bench-run: all $(BUILD)/bench/plain_arb $(BUILD)/peers/bench.installed
	@$(BENCH) $(BENCH_VENV)/bin/python -B -m bench.run $(ONLY)

bench-scale: all ## time and peak memory at the usual size and at ten times that, and on two threads
	@$(BENCH) python3 -B -m bench.scale
