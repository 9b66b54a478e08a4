"""Time and memory of one bound or search on the largest models, and on two threads."""

from collections.abc import Callable, Iterator

from ..bench import Bench
from ..command import Report
from ..generate import Dense, ising_grid, phasing_by, phasing_like
from ..process import Absent, skip
from ..tables import SPEED_UP, Ratio, Row, megabytes, percent, seconds

CONTIGS = (857, 8574, 85740)
SECONDS_FOR_A_BOUND = 120
DNN_STEPS = 100
GRID_SIDES, GRID_GAP = (32, 100, 316), 0.005


def weighed_row(ours: Report) -> Row:
    return {
        "Proved bound": ours.bound,
        "Below the estimate": percent(1 - ours.bound / ours.estimate) if ours.estimate > 0 else None,
        "Cost": ours.cost,
        "Status": ours.status + (", weakened to fit in memory" if ours.fallbacks else ""),
        "Peak memory": megabytes(ours.peak_bytes),
        "Time": seconds(ours.seconds),
    }


def genome(bench: Bench) -> Iterator[Row]:
    external = bench.generator.is_file()
    if not external:
        skip("The generated models, for which built-in ones stand in", Absent(f"no generator at {bench.generator}"))
    for relaxation, sizes in (("orthogonal", CONTIGS), ("auto", CONTIGS[:-1])):
        for contigs in sizes:
            instance = phasing_by(bench.generator, contigs) if external else phasing_like(contigs)
            limit = min(bench.limit, SECONDS_FOR_A_BOUND)
            ours = bench.lowbound.weighed_bound(instance, relaxation=relaxation, time_limit=limit)
            model = f"{'phasing' if external else 'phasing-like'} {contigs:,}"
            yield {"Model": model, "Relaxation": f"`{relaxation}`"} | weighed_row(ours)


def grids(bench: Bench) -> Iterator[Row]:
    for side in GRID_SIDES:
        ours = bench.lowbound.weighed_solve(ising_grid(side), gap=GRID_GAP, time_limit=SECONDS_FOR_A_BOUND)
        yield {
            "Variables": side * side,
            "Proved bound": ours.bound,
            "Cost": ours.cost,
            "Peak memory": megabytes(ours.peak_bytes),
            "Time": seconds(ours.seconds),
        }


def large_dense(bench: Bench) -> Iterator[Row]:
    model, limit = Dense(1000, 10), min(bench.limit, SECONDS_FOR_A_BOUND)
    runs = {
        threads: bench.lowbound.weighed_bound(model.instance, threads=threads, roundings=1, time_limit=limit)
        for threads in (1, 2)
    }
    for threads, ours in runs.items():
        ratio = Ratio(runs[1].seconds / ours.seconds, runs[1].status != "limit", ours.status != "limit")
        yield {"Model": model, "Threads": threads} | weighed_row(ours) | {SPEED_UP: ratio}


def two_threads(bench: Bench) -> Iterator[Row]:
    bound, solve = bench.lowbound.typical_bound, bench.lowbound.typical_solve
    works: list[tuple[str, Dense, Callable[..., Report], dict[str, object]]] = [
        ("`orthogonal`", Dense(100, 10), bound, {"relaxation": "orthogonal", "roundings": 0}),
        ("`orthogonal`", Dense(300, 10), bound, {"relaxation": "orthogonal", "roundings": 0}),
        ("`dnn`", Dense(100, 10), bound, {"relaxation": "dnn", "sweeps": DNN_STEPS, "roundings": 0}),
        ("`dnn`", Dense(200, 10), bound, {"relaxation": "dnn", "sweeps": DNN_STEPS // 4, "roundings": 0}),
        ("`solve`", Dense(70, 3), solve, {}),
        ("`solve`", Dense(80, 3), solve, {}),
    ]
    for name, model, run, flags in works:
        one, two = (run(model.instance, threads=threads, **flags).seconds for threads in (1, 2))
        yield {"Work": name, "Model": model, "One": seconds(one), "Two": seconds(two), SPEED_UP: Ratio(one / two)}
