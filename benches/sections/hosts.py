"""The searches in examples-c/, which use the library as a host would."""

from collections.abc import Iterator

from .. import peers
from ..bench import Bench
from ..tables import SPEED_UP, Ratio, Row, seconds
from .exact import race

NODES = r"^nodes (\d+)"
SECONDS = r"^seconds (\S+)"
ADAPTER_MODELS = ("dense-30-3", "dense-50-3", "example", "warehouse", "celar6sub0", "rd50-3-sparse-0")
BEYOND_TOULBAR2 = "dense-50-3"
SECONDS_BEYOND_TOULBAR2 = 20

# Shared memory only, without the cross-process copies that containers refuse.
LOCAL_RANKS = [
    "--allow-run-as-root",
    "--oversubscribe",
    "--bind-to",
    "none",
    "--mca",
    "plm",
    "isolated",
    "--mca",
    "oob_tcp_if_include",
    "lo",
    "--mca",
    "pml",
    "ob1",
    "--mca",
    "btl",
    "self,vader",
    "--mca",
    "btl_vader_single_copy_mechanism",
    "none",
]


def figure(search: peers.Search, pattern: str) -> float | None:
    return search.figure(pattern) if search.closed else None


def example_search(bench: Bench) -> Iterator[Row]:
    instance = bench.instances["dense-30-3"]
    ours = peers.example(bench.program("search"), instance.path, limit=bench.limit)
    theirs = peers.toulbar2(instance, bench.limit)
    nodes = {"toulbar2's nodes": figure(theirs, r"^Optimum: .* and (\d+) nodes"), "Our nodes": figure(ours, NODES)}
    yield race(instance, "toulbar2", theirs, ours) | nodes


def warm_starts(bench: Bench) -> Iterator[Row]:
    for name in ("dense-30-3", "dense-40-3", "rd50-3-dense-0"):
        for start, flags in (("warm", []), ("cold", ["--cold"])):
            ours = peers.example(bench.program("search"), *flags, bench.instances[name].path, limit=bench.limit)
            yield {
                "Model": name,
                "Start": start,
                "Optimum": ours.optimum,
                "Nodes": figure(ours, NODES),
                "Sweeps a node": round(ours.figure(r"^sweeps per node (\S+)"), 1) if ours.closed else None,
                "Time": seconds(ours.wall, ours.closed),
            }


def toulbar2_adapter(bench: Bench) -> Iterator[Row]:
    adapter = bench.program("adapter")
    for instance in (bench.instances[name] for name in ADAPTER_MODELS):
        patience = min(bench.limit, SECONDS_BEYOND_TOULBAR2) if instance.name == BEYOND_TOULBAR2 else bench.limit
        theirs = peers.example(adapter, "--plain", instance.path, limit=patience)
        ours = peers.example(adapter, instance.path, limit=bench.limit)
        nodes = {"Plain nodes": figure(theirs, NODES), "Our nodes": figure(ours, NODES)}
        yield race(instance, "Plain toulbar2", theirs, ours) | nodes


def mpi_search(bench: Bench) -> Iterator[Row]:
    instance = bench.instances["dense-60-3"]
    # mpirun enforces the limit itself, so that no rank outlives it.
    launch = (bench.program("mpirun"), *LOCAL_RANKS, "--timeout", int(bench.limit))
    searches = {
        ranks: peers.example(*launch, "-n", ranks, bench.program("mpi-search"), instance.path, limit=2 * bench.limit)
        for ranks in (1, 2)
    }
    for ranks, ours in searches.items():
        yield {
            "Model": instance.name,
            "Ranks": ranks,
            "Optimum": ours.optimum,
            "Nodes": ours.figure(NODES),
            "Time": seconds(ours.figure(SECONDS)),
            SPEED_UP: Ratio(searches[1].figure(SECONDS) / ours.figure(SECONDS)),
        }
