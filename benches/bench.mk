# The benchmarks, included by the top Makefile. docs/testing.md describes the variables.

PYTHON ?= python3
INSTANCES ?= ../shared/instances
GENERATOR ?= ../shared/tools/generate.py

flag = $(if $(2),--$(1) "$(2)")
BENCH_FLAGS = --lowbound "$(RELEASE)/lowbound" --instances "$(INSTANCES)" --generator "$(GENERATOR)" \
    $(call flag,limit,$(LIMIT)) $(call flag,docs,$(DOCS)) $(call flag,lrbcd,$(LRBCD)) \
    $(call flag,biqbin,$(BIQBIN)) $(call flag,csdp,$(CSDP))
BENCH_EXAMPLES = build/examples/search $(if $(shell command -v $(MPICXX)),build/examples/mpi_search) \
    $(if $(TOULBAR2_SOURCE),build/examples/toulbar2)

.PHONY: bench figures check-instances league league-hosts check-league check-readers compare
.PHONY: census check-census census-relaxations record grids proofs check-proofs

# Those that need SCIP or pytoulbar2 run in the virtual environment, unless PYTHON is given.
LEAGUE_VENV = $(if $(filter file,$(origin PYTHON)),venv)
LEAGUE_PYTHON = $(if $(LEAGUE_VENV),$(CARGO_TARGET_DIR)/venv/bin/python,$(PYTHON))

bench: command $(BENCH_EXAMPLES) $(LEAGUE_VENV)
	$(LEAGUE_PYTHON) -m benches $(BENCH_FLAGS) $(SECTIONS)

figures: command
	$(PYTHON) -m benches.figures $(BENCH_FLAGS) $(call flag,only,$(FIGURE)) $(if $(FULL),--full)

check-instances: command
	$(PYTHON) -m benches.check $(BENCH_FLAGS)

league: command $(LEAGUE_VENV)
	$(LEAGUE_PYTHON) -m benches.league $(BENCH_FLAGS) $(call flag,jobs,$(JOBS)) $(FAMILIES)

league-hosts: command $(if $(LIBSCIP),build/examples/scip) $(if $(TOULBAR2_SOURCE),build/examples/toulbar2)
	$(PYTHON) -m benches.league.hosts $(BENCH_FLAGS) $(call flag,jobs,$(JOBS)) $(FAMILIES)

check-league: command $(LEAGUE_VENV)
	$(LEAGUE_PYTHON) -m benches.league.check $(BENCH_FLAGS) $(call flag,jobs,$(JOBS)) $(FAMILIES)

# CENSUS is a folder with an INDEX.tsv, if not the `census` of INSTANCES.
CENSUS_FLAGS = $(BENCH_FLAGS) $(call flag,collection,$(abspath $(CENSUS))) $(call flag,jobs,$(JOBS)) $(FAMILIES)

census: command
	$(PYTHON) -m benches.league.census $(CENSUS_FLAGS)

check-census: command
	$(PYTHON) -m benches.league.census.check $(CENSUS_FLAGS)

census-relaxations: command
	$(PYTHON) -m benches.league.census.relaxations $(CENSUS_FLAGS)

proofs: command
	$(PYTHON) -m benches.league.proofs $(CENSUS_FLAGS)

check-proofs: command
	$(PYTHON) -m benches.league.proofs --short $(CENSUS_FLAGS)

record: command
	$(PYTHON) -m benches.league.record $(BENCH_FLAGS) $(call flag,jobs,$(JOBS))

check-readers: command $(LEAGUE_VENV)
	$(LEAGUE_PYTHON) -m benches.readers $(BENCH_FLAGS)

grids:
	$(MAKE) -C bindings install-python
	$(CARGO_TARGET_DIR)/venv/bin/python -m benches.grids

# Not GROUPS, which bash keeps for itself.
compare: command $(LEAGUE_VENV)
	$(LEAGUE_PYTHON) -m benches.compare $(BENCH_FLAGS) $(call flag,baseline,$(BASELINE)) $(WORKLOADS)
