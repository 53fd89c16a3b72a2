$(BUILD)/gallery: $(BUILD)/obj/tests/plot/gallery.o $(call objects,cli/plot) $(BUILD)/libtruepole.a
	$(LINK) $(LIBS)

$(PYTEST_RUNS): $(BUILD)/gallery

.PHONY: check-browser
check-browser: ## install Chromium if it is missing, and open a report in it
	@scripts/install-packages build test chromium
	@$(MAKE) --no-print-directory $(JOBS) $(BUILD)/truepole $(BUILD)/gallery $(VENV)/test.installed
	@TRUEPOLE_BUILD=$(BUILD) $(PYTHON) -m pytest tests/browser_smoke.py
