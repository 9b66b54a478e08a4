"""One bound of a dense model, against the paper's program and CSDP."""

import bisect
from collections.abc import Iterator
from functools import cache

from ..bench import Bench
from ..command import Report
from ..csdp import csdp
from ..generate import Dense
from ..peers import lrbcd
from ..tables import SPEED_UP, Ratio, Row, percent, seconds, with_mean

MODELS = (Dense(100, 5), Dense(100, 10), Dense(300, 3), Dense(500, 3))
SMALL_MODELS = (Dense(40, 3), Dense(30, 5), Dense(15, 10), Dense(100, 3))
LRBCD_TOLERANCE = 1e-5
MOST_SWEEPS = 1024


def time_to_prove(bench: Bench) -> list[Row]:
    def row(model: Dense) -> Row:
        theirs = lrbcd(bench.program("lrbcd"), model)
        ours = bench.lowbound.typical_bound(model.instance, target=f"{theirs.estimate:.0f}", roundings=1)
        proved = ours.bound >= theirs.estimate
        return {
            "Model": model,
            "LR-BCD's figure": theirs.estimate,
            "Its sweeps": seconds(theirs.sweep_seconds),
            "Our proved bound": ours.bound,
            "Our time": seconds(ours.seconds, proved),
            SPEED_UP: Ratio(theirs.sweep_seconds / ours.seconds, we_finished=proved),
        }

    return with_mean(map(row, MODELS))


def reach_estimate(bench: Bench, model: Dense, estimate: float) -> Report:
    """The run of `bcd` with the fewest sweeps that gets down to `estimate`, or else the longest."""
    flags = {"relaxation": "bcd", "rank": model.paper_rank, "tolerance": LRBCD_TOLERANCE, "roundings": 0}

    @cache
    def reaches(sweeps: int) -> bool:
        return bench.lowbound.bound(model.instance, sweeps=sweeps, **flags).estimate <= estimate

    enough = 16
    while enough < MOST_SWEEPS and not reaches(enough):
        enough *= 2
    fewest = bisect.bisect_left(range(enough), True, lo=1, key=reaches)
    return bench.lowbound.typical_bound(model.instance, sweeps=fewest, **flags)


def same_estimate(bench: Bench) -> list[Row]:
    def row(model: Dense) -> Row:
        theirs = lrbcd(bench.program("lrbcd"), model)
        ours = reach_estimate(bench, model, theirs.estimate)
        reached = ours.estimate <= theirs.estimate
        return {
            "Model": model,
            "Rank": model.paper_rank,
            "LR-BCD's sweeps": seconds(theirs.sweep_seconds),
            "Our sweeps": ours.sweeps,
            "Our time": seconds(ours.seconds, reached),
            SPEED_UP: Ratio(theirs.sweep_seconds / ours.seconds, we_finished=reached),
        }

    return with_mean(map(row, MODELS))


def same_time(bench: Bench) -> Iterator[Row]:
    for model in MODELS:
        theirs = lrbcd(bench.program("lrbcd"), model)
        allowed = theirs.sweep_seconds + theirs.rounding_seconds
        ours = bench.lowbound.typical_bound(model.instance, time_limit=allowed)
        yield {
            "Model": model,
            "LR-BCD's cost": theirs.cost,
            "Its time": seconds(allowed),
            "Our cost": ours.cost,
            "Our time": seconds(ours.seconds),
            "Ours is lower by": None if ours.cost is None else percent(1 - ours.cost / theirs.cost),
        }


def against_csdp(bench: Bench) -> list[Row]:
    def row(model: Dense, relaxation: str) -> Row:
        theirs = csdp(bench.program("csdp"), model, relaxation)
        ours = bench.lowbound.typical_bound(model.instance, relaxation=relaxation, roundings=0)
        return {
            "Model": f"{model}, `{relaxation}`",
            "CSDP's optimum": round(theirs.optimum, 1),
            "Its time": seconds(theirs.wall),
            "Our proved bound": ours.bound,
            "Our time": seconds(ours.wall),
            SPEED_UP: Ratio(theirs.wall / ours.wall),
        }

    return with_mean(row(model, relaxation) for model in SMALL_MODELS for relaxation in ("bcd", "orthogonal"))
