# make fuzz            runs each fuzz target for FUZZ_SECONDS; it needs `cargo install cargo-fuzz`
# make sabotage        breaks each safeguard of the proofs in a copy of the tree, and expects the tests to notice
# make check-sabotage  only checks that each of those edits still applies and compiles

FUZZ_SECONDS ?= 600
CORPUS := $(CARGO_TARGET_DIR)/corpus
FUZZ_TARGETS := $(addprefix fuzz-,readers snapshots calls proofs)

.PHONY: fuzz $(FUZZ_TARGETS) sabotage check-sabotage

fuzz: $(FUZZ_TARGETS)

# Left to grow its inputs gradually, libFuzzer spends ten minutes on models with no calls.
# RUSTC_BOOTSTRAP lets a stable compiler take the flags of the sanitizer.
$(FUZZ_TARGETS): fuzz-%:
	mkdir -p $(CORPUS)/$* && fuzz/seed.sh $(CORPUS)
	RUSTC_BOOTSTRAP=1 $(CARGO) fuzz run --fuzz-dir fuzz/.package -O --debug-assertions --codegen-units 16 \
	    $* $(CORPUS)/$* -- -max_total_time=$(FUZZ_SECONDS) -max_len=$(if $(filter proofs,$*),2000,400) -len_control=0 -timeout=60

sabotage:
	fuzz/sabotage.sh $(SWITCHES)

check-sabotage:
	fuzz/sabotage.sh --check
