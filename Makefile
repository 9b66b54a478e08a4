# make             the libraries in build/lib, the command, the proof checker and the examples
# make demo        proves the optimum of a dense model from C++
# make test        the Rust tests, then the C and C++ tests
# make test-hosts  test-linking (installation and MPI) and test-bindings; installs the tools that it lacks
# make test-aarch64  the kernels' tests and the C tests for AArch64, under qemu (docs/testing.md)
# make test-scip SCIP_DIR=...  the SCIP plugin against plain SCIP (docs/scip.md)
# make test-toulbar2 TOULBAR2_SOURCE=...  the toulbar2 adapter against plain toulbar2 (docs/toulbar2.md)
# make sabotage    shows that the tests of the proofs can fail; also `check-sabotage` and `fuzz` (fuzz/fuzz.mk)
# make lint        rustfmt, clippy, ruff and mypy
# make venv        the Python tools of the checks and the benchmarks, in target/venv
# make bench       measures beside other solvers; also `figures` and `check-instances` (docs/testing.md)
# make league      counts the public files solved, beside toulbar2 and SCIP; also `check-league` (docs/performance.md)
# make league-hosts  the same for SCIP and toulbar2, alone and with lowbound inside
# make census      counts the files solved in a drawn sample; also `check-census` and `census-relaxations`
# make proofs      writes and checks proofs of the files that close quickly; also `check-proofs`
# make check-readers  the optima of random files, against SCIP, toulbar2, dimod and networkx
# make compare BASELINE=...  times and bounds against an older build of the command
# make packages    the source packages for Python, R and Julia, in build/packages
# make install     into PREFIX, under DESTDIR
# make header      rewrites include/lowbound.h from src/ffi, and the lists of options from src/base
#
# A check says so and passes if its instances or its peer are absent. With LOWBOUND_REQUIRE_INPUTS=1 it fails.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

MPICXX ?= mpicxx
CFLAGS ?= -O2
CXXFLAGS ?= -O2
export CC CXX

# The libraries keep the command's feature. Its crates take far less time than compiling the library again would.
CARGO_FLAGS ?=

.DEFAULT_GOAL := all
include packaging/libraries.mk

HEADERS := include/lowbound.h include/lowbound.hpp

STRICT := -Wall -Wextra -Werror -pedantic
COMPILE_C = $(CC) -std=c99 $(STRICT) $(CFLAGS)
COMPILE_CXX = $(CXX) -std=c++17 $(STRICT) $(CXXFLAGS)
# For a program in a folder of build/.
LINK = -Iinclude $(LDFLAGS) -L$(BUILD)/lib -llowbound -Wl,-rpath,'$$ORIGIN/../lib' $(SYSTEM_LIBS)

.PHONY: all command checker demo header install test test-rust test-hosts venv lint lint-rust lint-python
.PHONY: test-linking test-bindings clean packages find-scip find-libtb2

all: libraries command build/examples/minimal build/examples/search build/examples/learning

command: libraries checker
	$(CARGO) build --release --locked

checker:
	$(CARGO) build --release --locked --package lowbound-check

demo: build/examples/search
	build/examples/search

header:
	LOWBOUND_WRITE_GENERATED=1 $(CARGO) test --locked --features header --test header --test options

clean:
	$(CARGO) clean
	rm -rf build

# --- Installing ---

FILL_TEMPLATE = sed -e 's|@VERSION@|$(VERSION)|; s|@MAJOR@|$(MAJOR)|; s|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|' \
    -e 's|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|' \
    -e "s|@LIBDIR_TO_INCLUDEDIR@|$$(realpath -sm --relative-to="$(LIBDIR)" "$(INCLUDEDIR)")|"

install: libraries command
	for file in lowbound.pc lowboundConfig.cmake lowboundConfigVersion.cmake; do \
	    $(FILL_TEMPLATE) packaging/$$file.in > build/$$file || exit; done
	install -D -m 755 -t "$(DESTDIR)$(BINDIR)" "$(RELEASE)/lowbound" "$(RELEASE)/lowbound-check"
	install -D -m 644 -t "$(DESTDIR)$(INCLUDEDIR)" $(HEADERS)
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)" $(SHARED) $(STATIC)
	cp -Pf build/lib/liblowbound.so build/lib/liblowbound.so.$(MAJOR) "$(DESTDIR)$(LIBDIR)"
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)/pkgconfig" build/lowbound.pc
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)/cmake/lowbound" build/lowboundConfig*.cmake

packages:
	$(MAKE) -C bindings packages

# --- The examples ---

build/examples/%: examples-c/%.c $(HEADERS) | $(SHARED)
	@mkdir -p $(@D)
	$(COMPILE_C) -o $@ $< $(LINK)

# MPI's own C++ bindings are deprecated, and do not compile without warnings.
build/examples/mpi_search: COMPILE_CXX = $(MPICXX) -DOMPI_SKIP_MPICXX -std=c++17 $(STRICT) $(CXXFLAGS)
build/examples/%: examples-c/%.cpp examples-c/example_model.hpp $(HEADERS) | $(SHARED)
	@mkdir -p $(@D)
	$(COMPILE_CXX) -o $@ $< $(LINK)

# SCIP_DIR is a prefix with SCIP's headers and library. By default it is that of the `scip` on PATH.
SCIP_DIR ?= $(patsubst %/bin/scip,%,$(shell command -v scip))
LIBSCIP = $(abspath $(firstword $(wildcard $(SCIP_DIR)/lib*/libscip.so $(SCIP_DIR)/lib/*/libscip.so)))
SCIP_PLUGIN := $(filter-out %/main.c,$(wildcard examples-c/scip/*.c))
SCIP_HEADERS := $(wildcard examples-c/scip/*.h) $(HEADERS)
SCIP_INCLUDES = -Iinclude -Iexamples-c/scip -isystem "$(SCIP_DIR)/include"
# SCIP's own libraries are found beside it, and may need a newer C++ runtime than the linker's.
WITH_SCIP = $(SCIP_INCLUDES) "$(LIBSCIP)" -Wl,-rpath,"$(dir $(LIBSCIP))",--allow-shlib-undefined $(LINK)

build/examples/scip: examples-c/scip/main.c $(SCIP_PLUGIN) $(SCIP_HEADERS) | find-scip $(SHARED)
	@mkdir -p $(@D)
	$(COMPILE_C) -o $@ $(filter %.c,$^) $(WITH_SCIP)

find-scip:
	$(if $(SCIP_DIR),,$(error Set SCIP_DIR to the prefix of an installed SCIP; see docs/scip.md))
	$(if $(LIBSCIP),,$(error There is no libscip.so under $(SCIP_DIR); see docs/scip.md))

# TOULBAR2_SOURCE is a toulbar2 tree whose shared library is already built, in TOULBAR2_BUILD.
TOULBAR2_BUILD ?= $(TOULBAR2_SOURCE)/build
LIBTB2 = $(abspath $(firstword $(wildcard $(TOULBAR2_BUILD)/lib/*/libtb2.so)))

build/examples/toulbar2: $(wildcard examples-c/toulbar2/*) $(HEADERS) $(LIBTB2) | find-libtb2 $(SHARED)
	@mkdir -p $(@D)
	$(COMPILE_CXX) -DNDEBUG -isystem "$(TOULBAR2_SOURCE)/src" -isystem "$(TOULBAR2_BUILD)/tb2config" \
	    -o $@ examples-c/toulbar2/main.cpp "$(LIBTB2)" -Wl,-rpath,"$(dir $(LIBTB2))" -lgmp $(LINK)

find-libtb2:
	$(if $(TOULBAR2_SOURCE),,$(error Set TOULBAR2_SOURCE to a built toulbar2 tree; see docs/toulbar2.md))
	$(if $(LIBTB2),,$(error There is no $(TOULBAR2_BUILD)/lib/*/libtb2.so; see docs/toulbar2.md))

# --- The checks ---

include ffi-tests/tests.mk
include ffi-tests/aarch64.mk
include ffi-tests/scip/tests.mk
include benches/bench.mk
include fuzz/fuzz.mk

test:
	$(MAKE) test-ffi
	$(MAKE) test-rust

test-rust:
	$(CARGO) test --locked --features header --package lowbound --package lowbound-check

test-hosts:
	$(MAKE) test-linking
	$(MAKE) test-bindings

test-linking:
	ffi-tests/need.sh cmake:cmake pkg-config:pkg-config mpirun:openmpi-bin \
	    '/usr/lib/*/openmpi/include/mpi.h:libopenmpi-dev'
	$(MAKE) test-install test-mpi

test-bindings:
	$(MAKE) -C bindings test

VENV := $(CARGO_TARGET_DIR)/venv
venv: $(VENV)/installed

$(VENV)/installed: requirements.txt
	python3 -c 'import ensurepip' 2>/dev/null || ffi-tests/need.sh '/usr/lib/python3*/ensurepip:python3-venv'
	python3 -m venv $(VENV)
	$(VENV)/bin/python -m pip install -q --disable-pip-version-check -r $<
	touch $@

lint: lint-python lint-rust

# clippy links nothing, so libFuzzer need not be compiled for the fuzz targets.
lint-rust:
	$(CARGO) fmt --all --check
	CUSTOM_LIBFUZZER_PATH=/unused/libfuzzer.a $(CARGO) clippy --locked --workspace --all-targets \
	    --features header -- -D warnings

lint-python: venv
	$(VENV)/bin/ruff check $$(git ls-files '*.py' '*.pyi')
	$(VENV)/bin/ruff format --check $$(git ls-files '*.py' '*.pyi')
	$(VENV)/bin/mypy $$(git ls-files '*.py' '*.pyi' ':!*tests/*' ':!*setup.py')
