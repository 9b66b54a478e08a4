"""Each section gives the rows of the table that bears its name."""

from collections.abc import Callable, Iterable

from ..bench import Bench
from ..tables import Row
from . import exact, files, heuristics, hosts, peak, root, scale

SECTIONS: dict[str, Callable[[Bench], Iterable[Row]]] = {
    "root": root.time_to_prove,
    "bcd": root.same_estimate,
    "assignment": root.same_time,
    "annealing": heuristics.against_annealing,
    "peak": peak.dense_sweep,
    "csdp": root.against_csdp,
    "tightening": files.tightening,
    "cuts": files.cuts,
    "instances": files.every_file,
    "toulbar2": exact.against_toulbar2,
    "uai": exact.uai_files,
    "optima": exact.optima,
    "threads": scale.two_threads,
    "example": hosts.example_search,
    "warm": hosts.warm_starts,
    "adapter": hosts.toulbar2_adapter,
    "mpi": hosts.mpi_search,
    "genome": scale.genome,
    "grids": scale.grids,
    "dense": scale.large_dense,
    "biqbin": exact.against_biqbin,
    "largest": exact.largest_dense,
}

PUBLISHED = ("root", "genome", "toulbar2", "biqbin", "largest")
"""The sections whose tables stand in docs/performance.md. The others are only printed."""
