# The benchmarks, included by the top Makefile. docs/benchmarks.md describes the variables.

PYTHON ?= python3
INSTANCES ?= ../shared/instances
GENERATOR ?= ../shared/tools/generate.py

flag = $(if $(2),--$(1) "$(2)")
BENCH_FLAGS = --lowbound "$(RELEASE)/lowbound" --instances "$(INSTANCES)" --generator "$(GENERATOR)" \
    $(call flag,limit,$(LIMIT)) $(call flag,docs,$(DOCS)) $(call flag,lrbcd,$(LRBCD)) \
    $(call flag,biqbin,$(BIQBIN)) $(call flag,toulbar2,$(TOULBAR2)) $(call flag,csdp,$(CSDP))
BENCH_EXAMPLES = build/examples/search $(if $(shell command -v $(MPICXX)),build/examples/mpi_search) \
    $(if $(TOULBAR2_SOURCE),build/examples/toulbar2)

.PHONY: bench figures check-instances

bench: command $(BENCH_EXAMPLES)
	$(PYTHON) -m benches $(BENCH_FLAGS) $(SECTIONS)

figures: command
	$(PYTHON) -m benches.figures $(BENCH_FLAGS) $(call flag,only,$(FIGURE)) $(if $(FULL),--full)

check-instances: command
	$(PYTHON) -m benches.check $(BENCH_FLAGS)
