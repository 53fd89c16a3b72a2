.PHONY: bench bench-run

$(BUILD)/bench/%: $(BUILD)/obj/bench/%.o $(BUILD)/libtruepole.a
	$(LINK) $(LIBS)

bench: ## time truepole beside its peers (ONLY=word picks rows)
	@scripts/install-packages build test
	@$(MAKE) --no-print-directory $(JOBS) bench-run

bench-run: all $(BUILD)/bench/time_method $(VENV)/test.installed
	@TRUEPOLE_BUILD=$(BUILD) OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 $(PYTHON) -m bench.run $(ONLY)
