# The tests of the SCIP plugin, included by the top Makefile.

SCIP_TEST_HEADERS := $(SCIP_HEADERS) $(wildcard ffi-tests/scip/*.hpp) ffi-tests/check.h

build/scip/%.o: examples-c/scip/%.c $(SCIP_HEADERS) | find-scip
	@mkdir -p $(@D)
	$(COMPILE_C) $(SCIP_INCLUDES) -c -o $@ $<

build/scip/%.sanitized.o: examples-c/scip/%.c $(SCIP_HEADERS) | find-scip
	@mkdir -p $(@D)
	$(COMPILE_C) $(SANITIZE) $(SCIP_INCLUDES) -c -o $@ $<

SCIP_OBJECTS := $(SCIP_PLUGIN:examples-c/%.c=build/%.o)

build/scip/agreement: ffi-tests/scip/agreement.cpp $(SCIP_OBJECTS) $(SCIP_TEST_HEADERS) | $(SHARED)
	$(COMPILE_CXX) -o $@ $(filter %.cpp %.o,$^) $(WITH_SCIP)

build/scip/sanitized-%: ffi-tests/scip/%.cpp $(SCIP_OBJECTS:.o=.sanitized.o) $(SCIP_TEST_HEADERS) | $(SHARED)
	$(COMPILE_CXX) $(SANITIZE) -o $@ $(filter %.cpp %.o,$^) $(WITH_SCIP)

.PHONY: test-scip test-scip-plain test-scip-sanitized
.SECONDARY: $(SCIP_OBJECTS:.o=.sanitized.o)

test-scip: libraries
	$(MAKE) -j2 --output-sync test-scip-plain test-scip-sanitized

test-scip-plain: build/scip/agreement
	$< 0 300

SCIP_CASES := $(addprefix build/scip/sanitized-,cases late_changes real_rows reasons restarts translations)

test-scip-sanitized: build/scip/sanitized-agreement $(SCIP_CASES) build/examples/scip
	$< 1000 72
	@for test in $(SCIP_CASES); do ffi-tests/silent.sh $$test || exit; done
	build/examples/scip -c 'read ffi-tests/scip/triangle.lp optimize quit' | grep '^lowbound: 3 binary variables, 0 integers, 3 products'
