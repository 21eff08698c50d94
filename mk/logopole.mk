# The benchmark and the figures of the logopole library. GSL is needed by the benchmark alone.
LOGOPOLE_TOOLS := $(BUILD)/validation/logopole
FIGURES ?= docs/figures

.PHONY: bench bench-logopole figures
bench: bench-logopole
bench-logopole: $(LOGOPOLE_TOOLS)/bench
	@$<

figures: $(LOGOPOLE_TOOLS)/figures
	@mkdir -p $(FIGURES)
	cd $(LOGOPOLE_TOOLS) && ./figures && gnuplot '$(CURDIR)/validation/logopole/figures.gp'
	cp $(LOGOPOLE_TOOLS)/logopole_*.png $(FIGURES)

$(LOGOPOLE_TOOLS)/bench: RIVAL_LIBS = $(call with_run_paths,$(call ask,--libs gsl))
$(LOGOPOLE_TOOLS)/bench $(LOGOPOLE_TOOLS)/figures: %: %.o $(BUILD)/support.a $(BUILD)/liblogopole.a
	$(call show,link $@)$(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@ $(RIVAL_LIBS) $(TEST_LIBS)
