# Installation, and the source tarball.

PREFIX ?= /usr/local
VERSION := $(shell sed -n 's/^\#define TP_VERSION "\(.*\)"/\1/p' include/truepole/status.h)
TARGET = $(DESTDIR)$(PREFIX)

# libtruepole-fast is the library without the reference branch and without files.
LIBRARIES := libtruepole libtruepole-fast

$(BUILD)/libtruepole-fast.a: $(FAST_OBJECTS)
$(BUILD)/libtruepole-fast.so: $(FAST_OBJECTS)
	$(LINK) $(SHARED) $(FAST_LIBS)

$(BUILD)/truepole.1: $(BUILD)/truepole packaging/write-manpage
	@packaging/write-manpage $< > $@

# $(call pkg_config,NAME,DESCRIPTION,LIBRARIES)
pkg_config = printf '%s\n' 'prefix=$(PREFIX)' 'libdir=$${prefix}/lib' 'includedir=$${prefix}/include' '' \
	'Name: $(1)' 'Description: $(2)' 'Version: $(VERSION)' 'Cflags: -I$${includedir}' \
	'Libs: -L$${libdir} -l$(1)' 'Libs.private: $(3)' > "$(TARGET)/lib/pkgconfig/$(1).pc"

.PHONY: install uninstall dist wheel

install: all $(foreach name,$(LIBRARIES),$(BUILD)/$(name).a $(BUILD)/$(name).so) $(BUILD)/truepole.1 ## under PREFIX (/usr/local), within DESTDIR
	install -D -m 755 -t "$(TARGET)/bin" $(BUILD)/truepole
	install -D -m 644 -t "$(TARGET)/include/truepole" include/truepole/*.h
	install -D -m 644 -t "$(TARGET)/lib" $(foreach name,$(LIBRARIES),$(BUILD)/$(name).a)
	@for name in $(LIBRARIES); do \
		install -m 755 $(BUILD)/$$name.so "$(TARGET)/lib/$$name.so.$(VERSION)" && \
		ln -sf $$name.so.$(VERSION) "$(TARGET)/lib/$$name.so.$(ABI)" && \
		ln -sf $$name.so.$(ABI) "$(TARGET)/lib/$$name.so" || exit 1; \
	done
	$(if $(HAS_MPI),install -D -m 755 -t "$(TARGET)/lib/truepole" $(BUILD)/truepole-mpi.so)
	@install -d "$(TARGET)/lib/pkgconfig"
	@$(call pkg_config,truepole,Damped exponentials of a signal with proved digits,$(LIBS))
	@$(call pkg_config,truepole-fast,The double-precision branch of truepole alone,$(FAST_LIBS))
	install -D -m 644 -t "$(TARGET)/share/truepole/vectors" vectors/*
	install -D -m 644 -t "$(TARGET)/share/truepole/adapters" verify/adapters/template.* verify/adapters/run_*.py
	install -D -m 644 -t "$(TARGET)/share/truepole/examples" $(wildcard examples/*.*)
	install -D -m 644 -t "$(TARGET)/share/doc/truepole" README.md LICENSE
	cp -R docs "$(TARGET)/share/doc/truepole/"
	install -D -m 644 -t "$(TARGET)/share/man/man1" $(BUILD)/truepole.1
	install -D -m 644 packaging/completion.bash "$(TARGET)/share/bash-completion/completions/truepole"

uninstall: ## remove what install put there
	cd "$(TARGET)" && rm -rf bin/truepole include/truepole lib/truepole share/truepole share/doc/truepole \
		share/man/man1/truepole.1 share/bash-completion/completions/truepole \
		lib/pkgconfig/truepole.pc lib/pkgconfig/truepole-fast.pc \
		$(foreach name,$(LIBRARIES),$(addprefix lib/$(name),.a .so .so.$(ABI) .so.$(VERSION)))

dist: ## the last commit as build/truepole-VERSION.tar.gz
	@mkdir -p $(BUILD)
	git archive --prefix=truepole-$(VERSION)/ -o $(BUILD)/truepole-$(VERSION).tar.gz HEAD

wheel: $(VENV)/test.installed ## the Python package, in build/wheel/
	TRUEPOLE_BUILD=$(BUILD) $(PYTHON) -m pip wheel --quiet --disable-pip-version-check --no-deps -w $(BUILD)/wheel .
