# The readers and writers without the command, for the tests that compare them with other libraries.
$(BUILD)/probe: $(BUILD)/obj/tests/probe/probe.o $(BUILD)/libtruepole.a
	$(LINK) $(LIBS)

$(PYTEST_RUNS): $(BUILD)/probe
