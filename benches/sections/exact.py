"""`lowbound solve`, alone and against other exact solvers."""

import itertools
from collections.abc import Iterator
from functools import cache

from .. import peers
from ..bench import Bench
from ..command import Lowbound, Report
from ..generate import Dense
from ..instances import Instance
from ..process import Failed
from ..references import OPTIMA, PUBLIC_OPTIMA
from ..tables import SPEED_UP, Ratio, Row, seconds, with_mean

TOULBAR2_MODELS = ("dense-30-3", "dense-15-10", "rd50-3-sparse-0", "example", "celar6sub0")
BIQBIN_MODELS = ("g05_60.0", "g05_80.0", "g05_100.0", "pm1d_100.0", "pw09_100.0", "be100.1.sparse.mc")
SECONDS_AGAINST_TOULBAR2 = 60
SECONDS_FOR_A_UAI_FILE = 10
TOULBAR2_SECONDS_FOR_A_UAI_FILE = 2
ENERGY_PRECISION = 1e-3
"""toulbar2 prints three decimals."""
GROWTH_FOR_TEN_VARIABLES = 6
"""A low estimate of how much longer a dense search takes with ten more variables."""


@cache
def solved(lowbound: Lowbound, instance: Instance, limit: float, threads: int) -> Report:
    return lowbound.typical_solve(instance, time_limit=limit, threads=threads)


def solve(bench: Bench, instance: Instance, threads: int = 1) -> Report:
    return solved(bench.lowbound, instance, bench.limit, threads)


def race(instance: Instance, peer: str, theirs: peers.Search, ours: Report | peers.Search) -> Row:
    """Times are compared only if both sides found the same optimum."""
    optimum = ours.cost if isinstance(ours, Report) else ours.optimum
    apart = optimum is None or theirs.optimum is None or abs(optimum - theirs.optimum) > ENERGY_PRECISION
    if ours.closed and theirs.closed and apart:
        raise Failed(f"{instance.name}: we prove {optimum}, and {peer} proves {theirs.optimum}")
    return {
        "Model": instance.name,
        "Optimum": optimum if ours.closed else theirs.optimum,
        peer: seconds(theirs.wall, theirs.closed),
        "Our time": seconds(ours.wall, ours.closed),
        SPEED_UP: Ratio(theirs.wall / ours.wall, theirs.closed, ours.closed),
    }


def against_toulbar2(bench: Bench) -> Iterator[Row]:
    limit = min(bench.limit, SECONDS_AGAINST_TOULBAR2)
    for instance in (bench.instances[name] for name in TOULBAR2_MODELS):
        theirs = peers.toulbar2(instance, limit)
        yield race(instance, "pytoulbar2", theirs, solved(bench.lowbound, instance, limit, 1))


def against_biqbin(bench: Bench) -> list[Row]:
    return with_mean(
        race(each, "BiqBin", peers.biqbin(bench.program("biqbin"), each, bench.limit), solve(bench, each))
        for each in (bench.instances[name] for name in BIQBIN_MODELS)
    )


def uai_files(bench: Bench) -> Iterator[Row]:
    for instance in (each.unpacked() for each in bench.instances.public if each.format in ("uai", "lg")):
        theirs = peers.toulbar2(instance, TOULBAR2_SECONDS_FOR_A_UAI_FILE)
        ours = solved(bench.lowbound, instance, min(bench.limit, SECONDS_FOR_A_UAI_FILE), 1)
        yield race(instance, "pytoulbar2", theirs, ours)


def search_row(model: object, ours: Report) -> Row:
    time = seconds(ours.seconds, ours.closed)
    return {"Model": model, "Bound": ours.bound, "Cost": ours.cost, "Nodes": ours.nodes, "Time": time}


def optima(bench: Bench) -> Iterator[Row]:
    for instance in (bench.instances[name] for name in (*OPTIMA, *PUBLIC_OPTIMA)):
        ours = solve(bench, instance)
        verdict = "reproduced" if instance.is_known_value(ours.cost) else f"**differs from {instance.known}**"
        yield search_row(instance.name, ours) | {"Listed optimum": verdict if ours.closed else "not closed"}


def largest_dense(bench: Bench) -> Iterator[Row]:
    for variables in itertools.count(50, 10):
        model = Dense(variables, 3)
        ours = solve(bench, model.instance)
        yield search_row(model, ours)
        if not ours.closed or ours.seconds * GROWTH_FOR_TEN_VARIABLES > bench.limit:
            return
