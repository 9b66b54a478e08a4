"""Solves generated vision grids from Python, beside PyMaxflow's maximum flow and its alpha-expansion."""

import argparse
import multiprocessing
import re
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import maxflow
import numpy as np
from numpy.typing import NDArray

import lowbound

from .process import Failed
from .tables import Row, caption, markdown, megabytes, seconds, significant

HEIGHT, WIDTH = 288, 384
LABELS = 16
NOISE = 100
"""The deviation of the noise in a two-valued grid's unary costs."""
TURNS = 3
"""A cut is short, so the fastest of this many counts."""
TOLERANCE = 1e-9
"""Of the sum of the unary costs' magnitudes. PyMaxflow adds real costs in doubles."""
SHAPES: dict[str, Callable[[NDArray[Any]], NDArray[Any]]] = {
    "truncated linear": lambda distance: np.minimum(distance, 4),
    "Potts": lambda distance: 3 * np.minimum(distance, 1),
    "truncated quadratic": lambda distance: np.minimum(distance**2, 9),
}


@dataclass(frozen=True)
class Grid:
    name: str
    unary: NDArray[Any]
    """By row, column and label."""
    table: NDArray[Any]

    def total(self, labels: NDArray[Any]) -> float:
        return float(maxflow.fastmin.energy_of_grid_labeling(self.unary, self.table, labels.reshape(HEIGHT, WIDTH)))


@dataclass(frozen=True)
class Solved:
    build: float
    solve: float
    memory: int
    """What the process's peak has grown by."""
    cost: float
    status: str = ""


def two_valued_grids() -> Iterator[Grid]:
    """A faint pattern under strong noise. The strongest smoothing leaves one label."""
    rows, columns = np.mgrid[:HEIGHT, :WIDTH]
    pattern = 0.3 * np.sign(np.sin(columns / 30) * np.cos(rows / 25))
    real = NOISE * (pattern + np.random.default_rng(0).normal(size=pattern.shape))
    for kind, costs in ("whole", np.rint(real).astype(np.int64)), ("real", real):
        for strength in 30, 100, 200, 1000:
            unary = np.stack([np.zeros_like(costs), costs], axis=-1)
            yield Grid(f"{kind}, smoothing {strength}", unary, strength * (1 - np.eye(2, dtype=costs.dtype)))


def labelled_grids() -> Iterator[Grid]:
    """A noisy image of overlapping rectangles on a slope, to be restored."""
    random = np.random.default_rng(0)
    image = np.tile(np.arange(WIDTH) * LABELS // WIDTH, (HEIGHT, 1))
    for _ in range(40):
        top, left, height, width = random.integers((HEIGHT, WIDTH, HEIGHT // 3, WIDTH // 3))
        image[top : top + height, left : left + width] = random.integers(LABELS)
    seen, labels = image + random.normal(0, 4, image.shape), np.arange(LABELS)
    unary = np.rint(10 * np.minimum(abs(seen[..., None] - labels), 8)).astype(np.int64)
    for name, shape in SHAPES.items():
        for strength in 5, 20:
            yield Grid(f"{name}, smoothing {strength}", unary, strength * shape(abs(labels[:, None] - labels)))


def resident_bytes(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


class Meter:
    """CPU time and memory, from its making on."""

    def __init__(self) -> None:
        # This resets the peak.
        Path("/proc/self/clear_refs").write_text("5")
        self._resident, self._last = resident_bytes("VmRSS"), time.process_time()

    def lap(self) -> float:
        last, self._last = self._last, time.process_time()
        return self._last - last

    def memory(self) -> int:
        return resident_bytes("VmHWM") - self._resident


def ours(grid: Grid, limit: float | None = None) -> Solved:
    meter, labels = Meter(), len(grid.table)
    model = lowbound.Model(np.full(HEIGHT * WIDTH, labels))
    model.add_unaries(grid.unary)
    pixels, table = np.arange(HEIGHT * WIDTH, dtype=np.int32).reshape(HEIGHT, WIDTH), model.share_table(grid.table)
    for first, second in (pixels[:, :-1], pixels[:, 1:]), (pixels[:-1], pixels[1:]):
        model.add_terms(table, first.ravel(), second.ravel(), np.ones(first.size, np.int64))
    build = meter.lap()
    bounder = lowbound.Bounder(model, time_limit=limit)
    outcome, assignment = bounder.solve(), bounder.best_assignment()
    if assignment is None:
        raise Failed(f"{grid.name}: no assignment")
    return Solved(build, meter.lap(), meter.memory(), grid.total(assignment), outcome.name.lower())


def their_cut(grid: Grid) -> Solved:
    meter = Meter()
    graph = maxflow.Graph[int if grid.unary.dtype == np.int64 else float](HEIGHT * WIDTH, 2 * HEIGHT * WIDTH)
    pixels = graph.add_grid_nodes((HEIGHT, WIDTH))
    right_and_down = np.array([[0, 0, 0], [0, 0, 1], [0, 1, 0]])
    graph.add_grid_edges(pixels, grid.table[0, 1], structure=right_and_down, symmetric=True)
    graph.add_grid_tedges(pixels, grid.unary[..., 1], grid.unary[..., 0])
    build = meter.lap()
    graph.maxflow()
    labels = graph.get_grid_segments(pixels).astype(np.int8)
    return Solved(build, meter.lap(), meter.memory(), grid.total(labels))


def their_expansion(grid: Grid) -> Solved:
    meter = Meter()
    labels = maxflow.fastmin.aexpansion_grid(grid.unary, grid.table)
    return Solved(0, meter.lap(), meter.memory(), grid.total(labels))


def apart(solver: Callable[..., Solved], *arguments: object) -> Solved:
    """In a new process, which has no freed memory to use again."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(solver, *arguments).result()


def cut_row(grid: Grid) -> Row:
    turns = [(apart(ours, grid), apart(their_cut, grid)) for _ in range(TURNS)]
    own, peer = (min(runs, key=lambda run: run.build + run.solve) for runs in zip(*turns, strict=True))
    if own.status != "optimal" or abs(own.cost - peer.cost) > TOLERANCE * abs(grid.unary).sum():
        raise Failed(f"{grid.name}: lowbound ends {own.status} at {own.cost}, and PyMaxflow at {peer.cost}")
    return {
        "Two labels": grid.name,
        "Build": seconds(own.build),
        "Solve": seconds(own.solve),
        "Memory": megabytes(own.memory),
        "PyMaxflow's build": seconds(peer.build),
        "Its solve": seconds(peer.solve),
        "Its memory": megabytes(peer.memory),
        "Ours over its": significant((own.build + own.solve) / (peer.build + peer.solve)),
    }


def expansion_row(grid: Grid) -> Row:
    peer = apart(their_expansion, grid)
    once, twice = (apart(ours, grid, times * peer.solve) for times in (1, 2))
    return {
        f"{LABELS} labels": grid.name,
        "Alpha-expansion": seconds(peer.solve),
        "Its cost": peer.cost,
        "Ours in that time": once.cost,
        "In twice that": twice.cost,
        "Status": twice.status,
        "Build": seconds(twice.build),
        "Solve": seconds(twice.solve),
        "Memory": megabytes(twice.memory),
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches.grids", description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="a pattern that a grid's name must hold")
    only = parser.parse_args().only
    for grids, measure in (two_valued_grids, cut_row), (labelled_grids, expansion_row):
        if rows := [measure(grid) for grid in grids() if re.search(only, grid.name)]:
            print(markdown(rows), end="\n\n", flush=True)
    print(caption("make grids"))


if __name__ == "__main__":
    main()
