# make test       tests the three bindings; as root on Debian, installs the tools that it lacks, but for Julia
# make julia-raw  rewrites the Julia package's raw calls from the header

CHECKOUT := $(abspath ..)
CARGO_TARGET_DIR ?= $(CHECKOUT)/target
WORK := $(CARGO_TARGET_DIR)/bindings
VENV := $(CARGO_TARGET_DIR)/venv
PYTHON := $(VENV)/bin/python
PYTEST := $(PYTHON) -m pytest -q -p no:cacheprovider
JULIA ?= julia
NEED := $(CHECKOUT)/ffi-tests/need.sh
CODE_BLOCKS := $(CHECKOUT)/ffi-tests/code-blocks.sh

.PHONY: venv test test-python test-r test-julia julia-raw
# Two of them may run apt-get.
.NOTPARALLEL:

test: test-python test-r test-julia

venv:
	$(MAKE) -C $(CHECKOUT) venv

test-python: venv
	mkdir -p $(WORK)
	$(PYTHON) -m pip install -q --force-reinstall --no-deps ./python
	$(PYTEST) python/tests
	$(CODE_BLOCKS) python ../docs/python.md > $(WORK)/python_page.py
	cd $(WORK) && $(PYTHON) python_page.py
	cd $(WORK) && $(PYTHON) -m mypy --strict python_page.py

# R CMD check succeeds despite notes and warnings, so its log decides. An empty repository keeps it off the network.
test-r:
	$(NEED) R:r-base-core '/usr/share/doc/r-base-dev:r-base-dev'
	rm -rf $(WORK)/r && mkdir -p $(WORK)/r/src/contrib && touch $(WORK)/r/src/contrib/PACKAGES
	echo 'options(repos = c(CRAN = "file://$(WORK)/r"))' > $(WORK)/r/Rprofile
	echo 'CFLAGS = -O2 -Wall -Wextra -Werror -pedantic' > $(WORK)/r/Makevars
	cd $(WORK)/r && R CMD build $(CURDIR)/R
	cd $(WORK)/r && LOWBOUND_CHECKOUT=$(CHECKOUT) R_MAKEVARS_USER=$$PWD/Makevars R_PROFILE_USER=$$PWD/Rprofile \
	    R CMD check --no-manual lowbound_*.tar.gz
	grep -x 'Status: OK' $(WORK)/r/lowbound.Rcheck/00check.log
	$(CODE_BLOCKS) r ../docs/r.md | R_LIBS=$(WORK)/r/lowbound.Rcheck Rscript -

# The package needs only Julia's standard library, so its tests run without the package manager and its registry.
test-julia:
	@command -v $(JULIA) >/dev/null || { echo 'These tests need julia on PATH, or JULIA=PROGRAM.' >&2; exit 1; }
	python3 julia/generate.py | cmp -s - julia/src/raw.jl || { echo 'Run `make -C bindings julia-raw`.' >&2; exit 1; }
	$(MAKE) -C $(CHECKOUT) libraries
	JULIA_DEPOT_PATH=$(WORK)/julia: $(JULIA) --startup-file=no --check-bounds=yes --project=julia julia/test/runtests.jl

julia-raw:
	python3 julia/generate.py > julia/src/raw.jl
