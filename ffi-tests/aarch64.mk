# The tests on AArch64, cross-built and run under qemu. Included by the top Makefile.

# A Rust installation with the standard library for the target. By default it is the one on PATH.
AARCH64_RUST ?=
AARCH64_PREFIX ?= aarch64-linux-gnu-
AARCH64_RUN ?= qemu-aarch64 -L /usr/aarch64-linux-gnu

AARCH64 := aarch64-unknown-linux-gnu
AARCH64_TARGET_DIR := $(CARGO_TARGET_DIR)/aarch64
AARCH64_ENV := $(if $(AARCH64_RUST),PATH="$(abspath $(AARCH64_RUST))/bin:$$PATH") \
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=$(AARCH64_PREFIX)gcc \
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="$(AARCH64_RUN)"
# The kernels are compiled as part of this crate, so optimising the others would only take time.
AARCH64_FLAGS := --target $(AARCH64) --no-default-features --config 'profile.release.package."*".opt-level=0'

.PHONY: test-aarch64 test-emulated

# Building a test along with the library gives the other crates the features that the tests need, so they compile once.
test-aarch64:
	ffi-tests/need.sh $(AARCH64_PREFIX)g++:g++-aarch64-linux-gnu $(firstword $(AARCH64_RUN)):qemu-user
	@test -d "$$($(AARCH64_ENV) rustc --print target-libdir --target $(AARCH64))" || \
	    { echo 'Run `rustup target add $(AARCH64)`, or set AARCH64_RUST; see docs/testing.md.' >&2; exit 1; }
	$(AARCH64_ENV) $(MAKE) test-emulated BUILD=build/aarch64 CARGO_TARGET_DIR=$(AARCH64_TARGET_DIR) \
	    RELEASE=$(AARCH64_TARGET_DIR)/$(AARCH64)/release CARGO_FLAGS='$$(AARCH64_FLAGS) --test header' \
	    CC=$(AARCH64_PREFIX)gcc CXX=$(AARCH64_PREFIX)g++ LD=$(AARCH64_PREFIX)ld OBJCOPY=$(AARCH64_PREFIX)objcopy

# qemu ignores a limit on the address space, and cannot run the sanitizers.
EMULATED_TESTS := $(addprefix $(BUILD)/plain/,$(filter-out memory_limit,$(SANITIZED_TESTS) $(PLAIN_TESTS)))

test-emulated: $(EMULATED_TESTS)
	@for test in $^; do ffi-tests/silent.sh $(AARCH64_RUN) $$test || exit; done
	$(CARGO) test --release --locked --lib $(AARCH64_FLAGS) -- kernel:: low_rank:: certify::tests::factor
