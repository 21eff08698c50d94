# The validation report. See docs/validation.md.
MEASURE := $(BUILD)/validation/report/measure

$(MEASURE): %: %.o $(BUILD)/support.a $(BUILD)/internal.a
	$(call show,link $@)$(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@ $(TEST_LIBS)

.PHONY: validate
validate: $(BUILD)/sphere_solver $(MEASURE)
	@$(PYTHON) -B validation/report/validate.py --measure $(MEASURE) $(BUILD)/sphere_solver \
	    $(BUILD)/report $(sort $(wildcard validation/cases/*.cfg))
