"""Running a program, and timing it."""

import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, TypeVar

ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
MOST_REPEATS = 5
SECONDS_FOR_REPEATS = 3.0


class Absent(Exception):
    """A program or folder that a measurement needs is not there."""


def skip(what: str, absent: Absent) -> None:
    """Says that `what` is left out. Where LOWBOUND_REQUIRE_INPUTS is set, as in CI, the program fails instead."""
    if os.environ.get("LOWBOUND_REQUIRE_INPUTS"):
        sys.exit(f"{what}: FAILED under LOWBOUND_REQUIRE_INPUTS: {absent}.")
    print(f"{what}: skipped: {absent}.", flush=True)


class Failed(Exception):
    """A program crashed, or gave an answer that cannot be right."""


class Exited(Failed):
    """A program ended with an error code. A signal gives a negative one."""

    def __init__(self, words: list[str], code: int, message: str) -> None:
        super().__init__(f"{' '.join(words)} ended with {code}: {message[:300]}")
        self.code, self.message = code, message


@dataclass(frozen=True)
class Finished:
    output: str
    wall: float
    timed_out: bool


class Timed(Protocol):
    @property
    def wall(self) -> float: ...


Run = TypeVar("Run", bound=Timed)


def run(*command: object, limit: float | None = None, folder: str | None = None) -> Finished:
    """Runs to the end, or for `limit` seconds. Any other failure raises."""
    words = [str(word) for word in command]
    begin = time.perf_counter()
    with subprocess.Popen(
        words, cwd=folder, env=os.environ | ONE_THREAD, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        # A timeout on `communicate` polls, which would add to the time of short runs.
        alarm = threading.Timer(limit or threading.TIMEOUT_MAX, process.kill)
        alarm.start()
        try:
            output, errors = process.communicate()
        finally:
            alarm.cancel()
    wall = time.perf_counter() - begin
    timed_out = limit is not None and wall >= limit
    if process.returncode and not timed_out:
        raise Exited(words, process.returncode, (errors or output).strip())
    return Finished(output, wall, timed_out)


def run_with_peak_memory(*command: object) -> tuple[Finished, int]:
    """Also gives the peak resident bytes, from GNU time: a direct child would inherit this process's peak."""
    with tempfile.NamedTemporaryFile() as log:
        finished = run("time", "--format=%M", f"--output={log.name}", *command)
        return finished, 1024 * int(Path(log.name).read_text())


def repeated(measure: Callable[[], Run]) -> list[Run]:
    """Short runs are noisy and cheap, so they are repeated. A long one is made once."""
    runs = [measure()]
    while len(runs) < MOST_REPEATS and sum(each.wall for each in runs) + runs[0].wall < SECONDS_FOR_REPEATS:
        runs.append(measure())
    return runs


def median(runs: Collection[Run], key: Callable[[Run], float] = lambda each: each.wall) -> Run:
    middle = statistics.median_low(map(key, runs))
    return next(each for each in runs if key(each) == middle)


def typical(measure: Callable[[], Run]) -> Run:
    return median(repeated(measure))
