# make fuzz       runs each fuzz target for FUZZ_SECONDS; it needs cargo-fuzz and a nightly toolchain
# make sabotage   breaks each safeguard of the proofs in a copy of the tree, and expects the tests to notice

FUZZ_SECONDS ?= 600
FUZZ_TARGETS := $(addprefix fuzz-,readers snapshots calls)

.PHONY: fuzz $(FUZZ_TARGETS) sabotage

fuzz: $(FUZZ_TARGETS)

$(FUZZ_TARGETS): fuzz-%:
	fuzz/seed.sh fuzz/corpus/readers
	env -u CARGO_TARGET_DIR $(CARGO) +nightly fuzz run -O --debug-assertions --codegen-units 16 $* -- \
	    -max_total_time=$(FUZZ_SECONDS) -max_len=400 -timeout=60

sabotage:
	fuzz/sabotage.sh
