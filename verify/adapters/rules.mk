# Other projects' programs against the vectors. They are fetched into build/peers/, for this alone.

PEERS := $(BUILD)/peers

$(PEERS)/python.installed: scripts/requirements/peers.txt
	@python3 -m venv $(PEERS)/venv
	@echo "Installing into $(PEERS)/venv: $$(grep -v '^#' $< | xargs)"
	@$(PEERS)/venv/bin/python -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@

# Debian's packages are unpacked, not installed, so this needs no root.
$(PEERS)/harminv.installed:
	@rm -rf $(PEERS)/harminv && mkdir -p $(PEERS)/harminv
	cd $(PEERS)/harminv && apt-get download -qq harminv \
		$$(apt-cache depends harminv | grep -o 'libharminv[0-9a-z]*' | sort -u) && \
		for package in *.deb; do dpkg-deb -x $$package .; done
	@touch $@

.PHONY: validate-peers
validate-peers: $(BUILD)/truepole $(PEERS)/python.installed $(PEERS)/harminv.installed ## fetch harminv, hlsvdpropy, nmrglue and suspect, and validate them
	@OPENBLAS_NUM_THREADS=1 $(PEERS)/venv/bin/python -B verify/adapters/peers.py $< $(PEERS)
