"""Other solvers, each an already built program."""

import re
import shutil
import sys
import tempfile
from dataclasses import dataclass, replace
from functools import cache
from importlib import metadata
from pathlib import Path

from . import process
from .generate import Dense
from .instances import Instance


@dataclass(frozen=True)
class Search:
    """An exact search by any program."""

    closed: bool
    optimum: float | None
    wall: float
    output: str

    def figure(self, pattern: str) -> float:
        found = re.search(pattern, self.output, re.MULTILINE)
        if not found:
            raise process.Failed(f"no `{pattern}` in: {self.output[-500:]}")
        return float(found[1])


def search(*command: object, optimum: str, limit: float, folder: str | None = None) -> Search:
    """`optimum` is a pattern for the line that gives it."""
    finished = process.run(*command, limit=limit, folder=folder)
    found = re.search(optimum, finished.output, re.MULTILINE)
    return Search(not finished.timed_out, float(found[1]) if found else None, finished.wall, finished.output)


def example(*command: object, limit: float) -> Search:
    """One of the searches in examples-c/."""
    return process.typical(lambda: search(*command, optimum=r"^optimum (\S+)", limit=limit))


def pytoulbar2() -> tuple[list[object], str]:
    """The command that takes a file, and its version."""
    try:
        return [sys.executable, "-u", Path(__file__).with_name("toulbar2_process.py")], metadata.version("pytoulbar2")
    except metadata.PackageNotFoundError as error:
        raise process.Absent(f"{sys.executable} has no pytoulbar2") from error


@cache
def toulbar2(instance: Instance, limit: float) -> Search:
    """Its time leaves out the start of Python."""
    # For a uai file it gives a scaled cost, and then the energy.
    pattern = r"^Optimum: \S+ energy: (\S+)" if instance.format in ("uai", "lg") else r"^Optimum: (\S+)"
    with tempfile.TemporaryDirectory() as folder:
        command = [*pytoulbar2()[0], instance.path]
        run = process.typical(lambda: search(*command, optimum=pattern, limit=limit, folder=folder))
    return replace(run, wall=run.figure(r"^Seconds: (\S+)")) if run.closed else run


def biqbin(program: Path, instance: Instance, limit: float) -> Search:
    def once() -> Search:
        # It writes a log beside its input.
        with tempfile.TemporaryDirectory() as folder:
            copy = shutil.copy(instance.path, folder)
            return search(program, copy, program.parent / "params", optimum=r"^Maximum value = (\S+)", limit=limit)

    return process.typical(once)


@dataclass(frozen=True)
class LrBcd:
    estimate: float
    """What it prints as its lower bound, with no proof."""
    sweep_seconds: float
    cost: float
    rounding_seconds: float
    wall: float


@cache
def lrbcd(program: Path, model: Dense) -> LrBcd:
    """The paper's program with its best of 50 roundings. It seeds itself from the clock."""
    command = (program, model.instance.path, 2, "-it=-1", f"-k={model.paper_rank}", "-nbR=50", "-f=solution.txt")

    def once() -> LrBcd:
        with tempfile.TemporaryDirectory() as folder:
            finished = process.run(*command, folder=folder)
        estimate, sweep_seconds, cost, rounding_seconds = map(float, finished.output.split()[-4:])
        return LrBcd(estimate, sweep_seconds, cost, rounding_seconds, finished.wall)

    return process.median(process.repeated(once), key=lambda each: each.sweep_seconds)
