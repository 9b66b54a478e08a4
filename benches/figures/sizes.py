"""The paper's figures 1 and 2: time and bounds as dense models grow."""

from dataclasses import dataclass
from itertools import product

from matplotlib.axes import Axes

from ..bench import Bench
from ..generate import Dense
from . import canvas
from .baselines import Outcome, exact_lp, min_sum

BASELINES = {"Min-Sum": min_sum, "exact LP": exact_lp}
STYLES = {
    "auto": (canvas.VERMILION, "o"),
    "orthogonal": (canvas.BLUE, "s"),
    "bcd": (canvas.GREEN, "^"),
    "lasserre": (canvas.ORANGE, "v"),
    "lp": (canvas.PURPLE, "D"),
    "exact LP": ("black", "x"),
    "Min-Sum": (canvas.SKY, "P"),
}

Outcomes = dict[tuple[str, int, int], Outcome]
"""By solver, variables and values. Runs that were stopped are left out."""


@dataclass(frozen=True)
class Plan:
    variables: tuple[int, ...]
    values: tuple[int, ...]
    limit: float


QUICK = Plan((100, 300, 500), (3, 5, 10), 10)
FULL = Plan((100, 300, 500, 1000), (3, 5, 7, 10), 120)


def attempt(bench: Bench, solver: str, model: Dense, limit: float) -> Outcome | None:
    if solver in BASELINES:
        return BASELINES[solver](model, limit)
    report = bench.lowbound.bound(model.instance, relaxation=solver, roundings=1, time_limit=limit)
    return None if report.status == "limit" else Outcome(report.seconds, report.bound, report.cost)


def measure(bench: Bench, plan: Plan) -> Outcomes:
    outcomes: Outcomes = {}
    too_large = dict.fromkeys(STYLES, float("inf"))
    for variables, values in sorted(product(plan.variables, plan.values), key=lambda size: size[0] * size[1]):
        model = Dense(variables, values)
        for solver in (solver for solver in STYLES if variables * values < too_large[solver]):
            outcome = attempt(bench, solver, model, min(plan.limit, bench.limit))
            print(f"{model}, {solver}: {outcome or 'out of time'}", flush=True)
            if outcome:
                outcomes[solver, variables, values] = outcome
            else:
                too_large[solver] = variables * values
    return outcomes


def plot(axes: Axes, solver: str, points: dict[int, float]) -> None:
    colour, marker = STYLES[solver]
    if points:
        axes.plot(list(points), list(points.values()), color=colour, marker=marker, markersize=5, label=solver)


def draw(bench: Bench, plan: Plan) -> None:
    outcomes = measure(bench, plan)
    times, [time_row] = canvas.panels(1, len(plan.variables), 3.8)
    bounds, [cost_row, bound_row] = canvas.panels(2, len(plan.variables), 6.2)
    for variables, time_axes, cost_axes, bound_axes in zip(plan.variables, time_row, cost_row, bound_row, strict=True):
        column = {(solver, d): outcome for (solver, n, d), outcome in outcomes.items() if n == variables}
        best = {
            values: min((each.cost for (_, d), each in column.items() if d == values and each.cost), default=0)
            for values in plan.values
        }
        for solver in STYLES:
            line = {d: column[solver, d] for d in plan.values if (solver, d) in column}
            plot(time_axes, solver, {variables * d: each.seconds for d, each in line.items()})
            plot(cost_axes, solver, {d: each.cost / best[d] for d, each in line.items() if each.cost})
            plot(bound_axes, solver, {d: each.bound / best[d] for d, each in line.items() if each.bound})
        title = f"{variables} variables"
        time_axes.set(title=title, xlabel="variables × values", yscale="log")
        time_axes.set_xticks([variables * d for d in plan.values])
        cost_axes.set(title=title, xticks=plan.values)
        bound_axes.set(xlabel="values", xticks=plan.values)
    time_row[0].set_ylabel("seconds")
    cost_row[0].set_ylabel("cost / best cost found")
    bound_row[0].set_ylabel("lower bound / best cost found")
    canvas.save(times, bench.docs, "time")
    canvas.save(bounds, bench.docs, "bounds")
