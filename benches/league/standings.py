"""The table of files solved in each family, and the plot of files solved against time."""

from collections.abc import Iterator
from pathlib import Path

from matplotlib.ticker import MaxNLocator

from ..figures import canvas
from ..tables import Row
from . import ours
from .results import NOT_RUN, Result

COLOURS = {ours.NAME: canvas.BLUE, "pytoulbar2": canvas.VERMILION, "SCIP": canvas.GREEN}
EARLIEST_SECONDS = 0.01
HEIGHT = 4


def row(name: str, results: list[Result], solvers: list[str], limit: float) -> Row:
    own = [each.outcome for each in results if each.solver == ours.NAME]
    read = sum(outcome.was_read for outcome in own)
    cells: Row = {"Family": name, "Files": len(own), "We read": read}
    for solver in solvers:
        runs = [each.outcome for each in results if each.solver == solver and each.outcome.status != NOT_RUN]
        solved = sum(outcome.solved_within(limit) for outcome in runs)
        if runs:
            cells[solver] = solved if len(runs) >= read else f"{solved} of {len(runs)} run"
        else:
            cells[solver] = NOT_RUN
    return cells


def rows(results: list[Result], solvers: list[str], limit: float) -> Iterator[Row]:
    for family in dict.fromkeys(each.family for each in results):
        yield row(family, [each for each in results if each.family == family], solvers, limit)
    yield row("total", results, solvers, limit)


def draw(docs: Path, results: list[Result], solvers: list[str], limit: float) -> None:
    figure, [[axes]] = canvas.panels(1, 1, HEIGHT)
    start = min(EARLIEST_SECONDS, limit / 10)
    for solver in solvers:
        solved = [each.outcome for each in results if each.solver == solver and each.outcome.solved_within(limit)]
        times = sorted(max(start, outcome.seconds or 0) for outcome in solved)
        counts = [*range(len(times) + 1), len(times)]
        axes.step([start, *times, limit], counts, where="post", label=solver, color=COLOURS[solver])
    axes.set(xscale="log", xlim=(start, limit), xlabel="seconds for a file", ylabel="files solved")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    canvas.save(figure, docs, "league")
