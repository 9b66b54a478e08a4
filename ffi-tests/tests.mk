# The tests of the C interface, included by the top Makefile. Each program links the real shared library.

# These replace malloc or limit the address space, which AddressSanitizer does too.
PLAIN_TESTS := memory_limit warm_nodes
SANITIZED_TESTS := $(filter-out $(PLAIN_TESTS),$(basename $(notdir $(wildcard ffi-tests/*.c ffi-tests/*.cpp))))
# The sanitizer sees the library's allocations and copies; valgrind also sees its every load and store.
VALGRIND_TESTS := bad_arguments lifetimes

SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
VALGRIND := valgrind --quiet --error-exitcode=1 --leak-check=full
TEST_HEADERS := $(HEADERS) $(wildcard ffi-tests/*.h ffi-tests/*.hpp) examples-c/example_model.hpp

build/sanitized/%: ffi-tests/%.c $(TEST_HEADERS) | $(SHARED)
	@mkdir -p $(@D)
	$(COMPILE_C) $(SANITIZE) -o $@ $< $(LINK)

build/sanitized/%: ffi-tests/%.cpp $(TEST_HEADERS) | $(SHARED)
	@mkdir -p $(@D)
	$(COMPILE_CXX) $(SANITIZE) -o $@ $< $(LINK)

$(BUILD)/plain/%: ffi-tests/%.c $(TEST_HEADERS) | $(SHARED)
	@mkdir -p $(@D)
	$(COMPILE_C) -g -o $@ $< $(LINK)

$(BUILD)/plain/%: ffi-tests/%.cpp $(TEST_HEADERS) | $(SHARED)
	@mkdir -p $(@D)
	$(COMPILE_CXX) -g -o $@ $< $(LINK)

.PHONY: test-ffi test-programs test-abi test-examples test-docs test-install test-mpi test-toulbar2

test-ffi: test-programs test-abi test-examples test-docs

test-programs: $(SANITIZED_TESTS:%=build/sanitized/%) $(PLAIN_TESTS:%=build/plain/%) $(VALGRIND_TESTS:%=build/plain/%)
	@ffi-tests/need.sh valgrind:valgrind
	@for test in $(SANITIZED_TESTS); do ffi-tests/silent.sh build/sanitized/$$test || exit; done
	@for test in $(PLAIN_TESTS); do ffi-tests/silent.sh build/plain/$$test || exit; done
	@for test in $(VALGRIND_TESTS); do ffi-tests/silent.sh $(VALGRIND) build/plain/$$test || exit; done

build/abi/client: ffi-tests/abi/client.c ffi-tests/abi/v1/lowbound.h | $(SHARED)
	@mkdir -p $(@D)
	$(COMPILE_C) -o $@ $< $(LINK)

test-abi: libraries build/abi/client
	@ffi-tests/silent.sh ffi-tests/abi/check.sh
	@ffi-tests/silent.sh build/abi/client

test-examples: build/examples/minimal build/examples/search build/examples/learning
	@ffi-tests/silent.sh ffi-tests/examples.sh

# The code blocks of a page, in one language, make one program.
build/docs/%-c: docs/%.md $(HEADERS) | $(SHARED)
	@mkdir -p $(@D)
	ffi-tests/code-blocks.sh c $< | $(COMPILE_C) $(SANITIZE) -o $@ -x c - $(LINK)

build/docs/%-cpp: docs/%.md $(HEADERS) | $(SHARED)
	@mkdir -p $(@D)
	ffi-tests/code-blocks.sh cpp $< | $(COMPILE_CXX) $(SANITIZE) -o $@ -x c++ - $(LINK)

test-docs: build/docs/c-interface-c build/docs/c-interface-cpp build/docs/embedding-cpp
	@for program in $^; do ffi-tests/silent.sh $$program || exit; done

test-install: libraries command
	MAKE="$(MAKE)" ffi-tests/install.sh
	ffi-tests/subproject.sh
	ffi-tests/cargo-install.sh

test-mpi: build/examples/search build/examples/mpi_search
	ffi-tests/mpi.sh

test-toulbar2: build/examples/toulbar2
	$(PYTHON) ffi-tests/toulbar2_adapter.py $<
