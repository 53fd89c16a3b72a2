# The page's style and script, as C strings.
$(BUILD)/report/%.h: cli/report/%
	@mkdir -p $(@D)
	@sed -e 's/[\\"?]/\\&/g' -e 's/.*/"&\\n"/' $< > $@

$(BUILD)/obj/cli/report/page.o $(BUILD)/lint/cli/report/page.ok: \
	$(BUILD)/report/page.css.h $(BUILD)/report/page.js.h

# The first figure of a report, without the values that only the page's script reads.
.PHONY: picture
picture: $(BUILD)/truepole ## draw the README's picture again
	$< synth brain25-water --sigma 0.003 --seed 1 -o $(BUILD)/picture.nii
	$< fit $(BUILD)/picture.nii --method hsvd --order 26 --report $(BUILD)/picture.html > /dev/null
	sed -n '/^<svg xmlns/,/^<figcaption/{/^<figcaption/q;p;}' $(BUILD)/picture.html | \
		sed -e 's/ data-[a-z]*="[^"]*"//g' -e 's/<title>.*<\/title>//' > docs/images/fit.svg
