# make fuzz       runs each fuzz target for FUZZ_SECONDS; it needs cargo-fuzz and a nightly toolchain
# make sabotage   breaks each safeguard of the proofs in a copy of the tree, and expects the tests to notice

FUZZ_SECONDS ?= 600
CORPUS := $(CARGO_TARGET_DIR)/corpus
FUZZ_TARGETS := $(addprefix fuzz-,readers snapshots calls)

.PHONY: fuzz $(FUZZ_TARGETS) sabotage

fuzz: $(FUZZ_TARGETS)

# Left to grow its inputs gradually, libFuzzer spends ten minutes on models with no calls.
$(FUZZ_TARGETS): fuzz-%:
	mkdir -p $(CORPUS)/$* && fuzz/seed.sh $(CORPUS)/readers
	$(CARGO) +nightly fuzz run --fuzz-dir fuzz/.package -O --debug-assertions --codegen-units 16 $* $(CORPUS)/$* -- \
	    -max_total_time=$(FUZZ_SECONDS) -max_len=400 -len_control=0 -timeout=60

sabotage:
	fuzz/sabotage.sh
