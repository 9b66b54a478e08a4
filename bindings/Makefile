# make packages   the three source packages, in ../build/packages; also package-python, package-r and package-julia
# make test       tests the three bindings; as root on Debian, installs the tools that it lacks, but for Julia
# make bench      times the building of a QUBO from Python, beside dimod
# make julia-raw  rewrites the Julia package's raw calls from the header

CHECKOUT := $(abspath ..)
CARGO_TARGET_DIR ?= $(CHECKOUT)/target
VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q}' ../Cargo.toml)
WORK := $(CARGO_TARGET_DIR)/bindings
PACKAGES := $(CHECKOUT)/build/packages
PYTHON := $(CARGO_TARGET_DIR)/venv/bin/python
PYTEST := $(PYTHON) -m pytest -q -p no:cacheprovider
JULIA ?= julia
# If it is set, this one runs the package's tests too. Before 1.12, Julia calls the library in another way.
OLDER_JULIA ?=
NEED := $(CHECKOUT)/ffi-tests/need.sh
CODE_BLOCKS := $(CHECKOUT)/ffi-tests/code-blocks.sh
# Without it, the packages' tests do not verify their proofs.
LOWBOUND_CHECK := $(CARGO_TARGET_DIR)/release/lowbound-check
export CARGO_TARGET_DIR JULIA LOWBOUND_CHECK PYTHON

# Each name has the crate's version, so a package that states another one fails.
PYTHON_PACKAGE := $(PACKAGES)/lowbound-$(VERSION).tar.gz
R_PACKAGE := $(PACKAGES)/lowbound_$(VERSION).tar.gz
JULIA_PACKAGE := $(PACKAGES)/Lowbound.jl-$(VERSION).tar.gz

.PHONY: checker venv packages package-python package-r package-julia install-python bench julia-raw
.PHONY: test test-python test-r test-julia
# Two of them may run apt-get.
.NOTPARALLEL:

test: test-python test-r test-julia

packages: package-python package-r package-julia

checker venv:
	$(MAKE) -C $(CHECKOUT) $@

# --- Python ---

package-python: venv
	$(PYTHON) -m build --sdist --outdir $(PACKAGES) python

install-python: venv
	$(PYTHON) -m pip install -q --force-reinstall --no-deps ./python

test-python: checker install-python package-python
	mkdir -p $(WORK)
	$(PYTEST) python/tests
	$(CODE_BLOCKS) python ../docs/python.md > $(WORK)/python_page.py
	cd $(WORK) && $(PYTHON) python_page.py
	cd $(WORK) && $(PYTHON) -m mypy --config-file $(CHECKOUT)/mypy.ini python_page.py
	./install-alone.sh python $(PYTHON_PACKAGE)

bench: install-python
	$(PYTHON) python/bench.py

# --- R ---

# The links in R/tools/crate become copies.
package-r:
	mkdir -p $(PACKAGES) && cd $(PACKAGES) && R CMD build $(CURDIR)/R

# R CMD check succeeds despite notes and warnings, so its log decides. The library alone passes the 5 MB from which
# R notes a package's size, so that note is allowed. It would also note -Werror, which the last step has instead.
# The settings keep the check off the network.
test-r: checker
	$(NEED) R:r-base-core /usr/share/doc/r-base-dev:r-base-dev /usr/lib/R/library/Matrix:r-cran-matrix \
	    /usr/lib/R/site-library/remotes:r-cran-remotes
	$(MAKE) package-r
	rm -rf $(WORK)/r && mkdir -p $(WORK)/r/src/contrib && touch $(WORK)/r/src/contrib/PACKAGES
	echo 'options(repos = c(CRAN = "file://$(WORK)/r"))' > $(WORK)/r/Rprofile
	cd $(WORK)/r && LOWBOUND_CHECKOUT=$(CHECKOUT) R_PROFILE_USER=$$PWD/Rprofile \
	    _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
	    R CMD check --as-cran --no-manual $(R_PACKAGE)
	! grep -E '(NOTE|WARNING|ERROR)$$' $(WORK)/r/lowbound.Rcheck/00check.log | grep -Ev '^Status|installed package size'
	$(CODE_BLOCKS) r ../docs/r.md | R_LIBS=$(WORK)/r/lowbound.Rcheck Rscript -
	R_LIBS=$(WORK)/r/lowbound.Rcheck Rscript sparse-matrices.R
	echo 'CFLAGS = -O2 -Wall -Wextra -Werror -pedantic' > $(WORK)/r/Makevars
	R_MAKEVARS_USER=$(WORK)/r/Makevars ./install-alone.sh r $(R_PACKAGE)

# --- Julia ---

# What cargo needs. It reads the manifests of the checker and the fuzzers, since those are in the workspace.
CRATE := build.rs Cargo.lock Cargo.toml cbindgen.toml check/.package/Cargo.toml fuzz/.package/Cargo.toml include src

package-julia:
	grep -qx 'version = "$(VERSION)"' julia/Project.toml
	rm -rf $(WORK)/Lowbound && mkdir -p $(WORK)/Lowbound/deps/crate $(PACKAGES)
	cd julia && cp -R --parents Project.toml deps/build.jl ext src test $(WORK)/Lowbound
	cd .. && cp -R --parents $(CRATE) $(WORK)/Lowbound/deps/crate && cp LICENSE $(WORK)/Lowbound
	tar -C $(WORK) -czf $(JULIA_PACKAGE) Lowbound

# The tests run on the package's copy, which shows that they need no other file. Only Julia's standard library is used.
run_julia = JULIA_DEPOT_PATH=$(WORK)/julia: $(1) --startup-file=no --optimize=0 --threads=2
test_with = LD_LIBRARY_PATH=$(CHECKOUT)/build/lib $(run_julia) --project=$(WORK)/Lowbound \
    $(WORK)/Lowbound/test/runtests.jl

test-julia: checker package-julia
	@command -v $(JULIA) >/dev/null || { echo 'These tests need julia on PATH, or JULIA=PROGRAM.' >&2; exit 1; }
	@test -n "$(OLDER_JULIA)" -o -z "$$LOWBOUND_REQUIRE_INPUTS" || { echo 'Set OLDER_JULIA.' >&2; exit 1; }
	python3 julia/generate.py | cmp -s - julia/src/raw.jl || { echo 'Run `make -C bindings julia-raw`.' >&2; exit 1; }
	$(MAKE) -C $(CHECKOUT) libraries
	$(call test_with,$(JULIA))
	$(if $(OLDER_JULIA),$(call test_with,$(OLDER_JULIA)))
	$(CODE_BLOCKS) julia ../docs/julia.md | $(call run_julia,$(JULIA)) --project=julia -
	./install-alone.sh julia $(JULIA_PACKAGE)

julia-raw:
	python3 julia/generate.py > julia/src/raw.jl
