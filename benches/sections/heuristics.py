"""The best cut in a fixed time, beside the simulated annealing of dwave-samplers."""

import os
import time
from collections.abc import Iterator
from importlib.util import find_spec

import numpy as np

from ..bench import Bench
from ..generate import cubic_lattice, random_graph
from ..instances import Instance
from ..process import Absent, skip
from ..tables import Row, seconds

SECONDS = 10
GSET = ("G1", "G14", "G22", "G32", "G55")
TRIAL_SWEEPS = 2000
ENDLESS_ROUNDINGS = 10**9


def annealed(instance: Instance, budget: float) -> tuple[int, float]:
    """The cut of one run that is as long as `budget` CPU seconds allow, and the CPU seconds that it took."""
    import dimod
    from dwave.samplers import SimulatedAnnealingSampler

    edges = np.loadtxt(instance.path, skiprows=1, dtype=int)
    model = dimod.BinaryQuadraticModel({}, {(u, v): weight for u, v, weight in edges.tolist()}, 0, "SPIN")

    def run(sweeps: int) -> tuple[int, float]:
        start = time.process_time()
        energy = SimulatedAnnealingSampler().sample(model, num_sweeps=sweeps, seed=1).first.energy
        return round((edges[:, 2].sum() - energy) / 2), time.process_time() - start

    # The difference of two trials leaves out the time of setting up.
    per_sweep = (run(3 * TRIAL_SWEEPS)[1] - run(TRIAL_SWEEPS)[1]) / (2 * TRIAL_SWEEPS)
    return run(round(budget / per_sweep))


def children_seconds() -> float:
    return os.times().children_user + os.times().children_system


def against_annealing(bench: Bench) -> Iterator[Row]:
    if not find_spec("dwave"):
        raise Absent("dwave-samplers is not installed")
    graphs = [random_graph(2000, 20000), random_graph(10000, 10000), random_graph(10000, 30000), cubic_lattice(14)]
    try:
        graphs += [bench.instances[f"{name}.txt"] for name in GSET]
    except Absent as absent:
        skip("The Gset graphs", absent)
    limit = min(bench.limit, SECONDS)
    for graph in graphs:
        start = children_seconds()
        searched = bench.lowbound.solve(graph, time_limit=limit)
        middle = children_seconds()
        rounded = bench.lowbound.bound(graph, time_limit=limit, relaxation="lp", sweeps=0, roundings=ENDLESS_ROUNDINGS)
        ours = (middle - start, children_seconds() - middle)
        cut, theirs = annealed(graph, max(ours))
        yield {
            "Graph": graph.path.stem,
            "Best known": graph.known,
            "`solve`": searched.cost,
            "Its bound": searched.bound,
            "`round`": rounded.cost,
            "dwave-samplers": cut,
            "CPU time of each": ", ".join(map(seconds, (*ours, theirs))),
        }
