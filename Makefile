VERSION := 0.1.0
BUILD ?= build
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wundef \
            -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla $(if $(STRICT),-Werror)
PACKAGES := libconfig openblas lapacke yaml-0.1 jansson
INCLUDES := -I. -Ilogopole/include -Isolver/include
DEFINES := -D_XOPEN_SOURCE=700 -DSPHERE_SOLVER_VERSION='"$(VERSION)"'
# Error-free transformations need every product rounded as written, so only kernels contract.
REQUIRED := -std=c11 -fPIC -fvisibility=hidden -fno-math-errno -ffp-contract=off -fopenmp
COMPILE = $(CC) $(INCLUDES) $(DEFINES) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) $(REQUIRED) -MMD -MP \
          $(shell $(PKG_CONFIG) --cflags $(PACKAGES))
LIBS = $(shell $(PKG_CONFIG) --libs $(PACKAGES)) -fopenmp -lm

# A file named *_kernel.c is compiled once for each instruction set.
VARIANTS := portable $(if $(findstring x86_64,$(shell $(CC) -dumpmachine)),avx2 avx512)
FLAGS_avx2 := -mavx2 -mfma
FLAGS_avx512 := -mavx512f -mavx512dq -mavx2 -mfma
objects = $(patsubst %.c,$(BUILD)/%.o,$(filter-out %_kernel.c,$1)) \
          $(foreach v,$(VARIANTS),$(patsubst %.c,$(BUILD)/%.$v.o,$(filter %_kernel.c,$1)))

LOGOPOLE := $(call objects,$(wildcard logopole/*/*.c))
SOLVER := $(call objects,$(filter-out solver/cli/main.c,$(wildcard solver/*/*.c)))
SUPPORT := $(call objects,$(wildcard validation/support/*.c))
TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard validation/*/test_*.c))

.PHONY: all test
.SECONDARY:
all: $(BUILD)/liblogopole.a $(BUILD)/internal.a $(if $(wildcard solver/cli/main.c),$(BUILD)/sphere_solver)

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@
define variant_rule
$(BUILD)/%.$1.o: %.c
	@mkdir -p $$(@D)
	$$(COMPILE) -O3 -ffp-contract=fast -Wno-psabi $(FLAGS_$1) -DSIMD_VARIANT=$1 -c $$< -o $$@
endef
$(foreach v,$(VARIANTS),$(eval $(call variant_rule,$v)))

$(BUILD)/liblogopole.a: $(LOGOPOLE)
$(BUILD)/internal.a: $(SOLVER) $(LOGOPOLE)
$(BUILD)/support.a: $(SUPPORT)
$(BUILD)/%.a:
	@mkdir -p $(@D)
	rm -f $@ && $(AR) rcs $@ $^
$(BUILD)/sphere_solver: $(BUILD)/solver/cli/main.o $(BUILD)/internal.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@ $(LIBS)
$(TESTS): %: %.o $(BUILD)/support.a $(BUILD)/internal.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@ -lcmocka -lflint-arb -lflint $(LIBS)

test: all $(TESTS)
	@set -e; for t in $(TESTS); do SPHERE_SOLVER=$(abspath $(BUILD))/sphere_solver $$t; done

-include $(wildcard mk/*.mk) $(wildcard $(BUILD)/*/*/*.d)
