# The solver's benchmarks. A missed target is reported and is no failure, since timings are noisy.
BENCH := $(BUILD)/validation/bench/bench
BENCH_ENVIRONMENT := OPENBLAS_NUM_THREADS=1

$(BENCH): $(call objects,$(wildcard validation/bench/*.c)) $(BUILD)/support.a $(BUILD)/internal.a
	$(call show,link $@)$(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@ $(TEST_LIBS)

.PHONY: bench bench-solver
bench: bench-solver
bench-solver: $(BENCH) $(BUILD)/sphere_solver
	@$(BENCH_ENVIRONMENT) $(BENCH)
	@$(BENCH_ENVIRONMENT) $(PYTHON) validation/bench/whole_runs.py $(BUILD)/sphere_solver $(BENCH)
