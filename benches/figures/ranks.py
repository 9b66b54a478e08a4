"""The paper's figures 3 and 4: what the rank changes."""

from statistics import fmean, median

from matplotlib.axes import Axes

from ..bench import Bench
from ..generate import Dense
from . import canvas

RANK_COLOURS = (canvas.SKY, canvas.GREEN, canvas.ORANGE, canvas.BLUE)
SWEEPS = (1, 2, 4, 8, 16, 32, 64, 128)
SEEDS = range(8)
TIGHT_TOLERANCE = 1e-7

Curve = list[tuple[float, float]]


def plot(axes: Axes, curve: Curve, colour: str, label: str, line: str = "-") -> None:
    axes.plot(*zip(*curve, strict=True), color=colour, linestyle=line, marker="o", markersize=3, label=label)


def ranks(model: Dense, lowest: tuple[int, ...]) -> list[tuple[int, str]]:
    return list(zip((*lowest, model.paper_rank), RANK_COLOURS, strict=True))


def draw_assignments(bench: Bench) -> None:
    model = Dense(100, 5)

    def curve(relaxation: str, rank: int | None = None) -> Curve:
        """The least mean cost that any number of sweeps gives within each time."""
        points = []
        for sweeps in SWEEPS:
            flags = {"relaxation": relaxation, "rank": rank, "sweeps": sweeps, "roundings": 1}
            runs = [bench.lowbound.bound(model.instance, seed=seed, **flags) for seed in SEEDS]
            costs = [run.cost for run in runs if run.cost is not None]
            points.append((1000 * median(run.seconds for run in runs), fmean(costs) / 1e6))
        return [(time, min(cost for earlier, cost in points if earlier <= time)) for time, _ in sorted(points)]

    figure, [row] = canvas.panels(1, 3, 3.8)
    references = [(curve("lp"), canvas.PURPLE, "lp"), (curve("auto"), canvas.VERMILION, "auto")]
    for axes, relaxation in zip(row, ("bcd", "lasserre", "orthogonal"), strict=True):
        for rank, colour in ranks(model, (2, 4, 8)):
            plot(axes, curve(relaxation, rank), colour, f"rank {rank}")
        for reference in references:
            plot(axes, *reference, line="--")
        axes.set(title=relaxation, xlabel="milliseconds", xscale="log")
    row[0].set_ylabel("cost of the assignment, in millions")
    canvas.save(figure, bench.docs, "assignments")


def draw_convergence(bench: Bench) -> None:
    model = Dense(500, 3)
    figure, grid = canvas.panels(2, 2, 6.2)
    for (by_time, by_sweeps), relaxation in zip(grid, ("bcd", "orthogonal"), strict=True):
        flags = {"relaxation": relaxation, "tolerance": TIGHT_TOLERANCE, "roundings": 0}
        optimum = bench.lowbound.bound(model.instance, rank=model.paper_rank, **flags).bound
        for rank, colour in ranks(model, (4, 8, 16)):
            runs = [bench.lowbound.bound(model.instance, rank=rank, sweeps=n, **flags) for n in SWEEPS]
            errors = [(run, abs(run.estimate / optimum - 1)) for run in runs]
            plot(by_time, [(run.seconds, error) for run, error in errors], colour, f"rank {rank}")
            plot(by_sweeps, [(run.sweeps, error) for run, error in errors], colour, f"rank {rank}")
        by_time.set(title=relaxation, xlabel="seconds, proof included", ylabel="relative error", yscale="log")
        by_sweeps.set(title=relaxation, xlabel="sweeps", xscale="log")
    canvas.save(figure, bench.docs, "convergence")
