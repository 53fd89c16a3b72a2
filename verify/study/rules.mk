# A plan is built in by being a file in plans/. Each becomes {"NAME", "its text"}.

STUDY_PLANS := $(sort $(wildcard verify/study/plans/*.json))

$(BUILD)/study_plans.inc: FORCE
	@mkdir -p $(@D)
	@for plan in $(STUDY_PLANS); do \
		name=$${plan##*/}; echo "{\"$${name%.json}\","; \
		sed -e 's/[\\"?]/\\&/g' -e 's/.*/"&\\n"/' $$plan; echo '},'; \
	done > $@.new
	@cmp -s $@.new $@ && rm $@.new || mv $@.new $@

$(BUILD)/obj/verify/study/examples.o $(BUILD)/lint/verify/study/examples.ok: $(BUILD)/study_plans.inc
