.PHONY: check-install
check-install: $(VENV)/test.installed ## install the library and the wheel in a scratch folder, and use them there
	@scripts/install-packages build test pkg-config
	@$(MAKE) --no-print-directory $(JOBS) all
	@MAKE='$(MAKE)' TRUEPOLE_BUILD=$(BUILD) OPENBLAS_NUM_THREADS=1 $(PYTHON) -m pytest tests/install/installed.py $(PYTEST_ARGS)
