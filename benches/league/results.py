"""What one solver made of one file, as a printed line and as a row of TSV."""

import csv
import math
import sys
from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from ..tables import MISSING, percent

OPTIMAL, INFEASIBLE, LIMIT = "optimal", "infeasible", "limit"
UNKNOWN_FORMAT, REFUSED, NOT_RUN = "unknown format", "refused", "not run"
FAILED, WRONG = "failed", "wrong"


@dataclass(frozen=True)
class Outcome:
    status: str
    bound: float | None = None
    cost: float | None = None
    seconds: float | None = None
    """The whole process."""
    note: str = ""

    @property
    def gap(self) -> float | None:
        if self.bound is None or self.cost is None or not math.isfinite(self.bound):
            return None
        return abs(self.cost - self.bound) / (max(abs(self.cost), abs(self.bound)) or 1)

    @property
    def was_read(self) -> bool:
        return self.status not in (UNKNOWN_FORMAT, REFUSED, NOT_RUN)

    @property
    def is_fault(self) -> bool:
        return self.status in (FAILED, WRONG)

    @property
    def is_closed(self) -> bool:
        return self.status in (OPTIMAL, INFEASIBLE)

    def solved_within(self, limit: float) -> bool:
        """Solvers start their own clocks at different points, so the limit is held against the whole process."""
        return self.is_closed and self.seconds is not None and self.seconds <= limit


@dataclass(frozen=True)
class Result:
    file: str
    family: str
    solver: str
    outcome: Outcome

    def __str__(self) -> str:
        outcome = self.outcome
        text = f"{self.file:<38} {self.solver:<16} {outcome.status:<8}"
        if outcome.seconds is not None:
            bound, cost = (MISSING if value is None else f"{value:.13g}" for value in (outcome.bound, outcome.cost))
            gap = MISSING if outcome.gap is None else percent(outcome.gap)
            text += f" bound {bound:>15}  cost {cost:>15}  gap {gap:>8} {outcome.seconds:6.2f} s"
        return f"{text} {outcome.note}".rstrip()

    def announced(self) -> "Result":
        # One write, so that the lines of parallel runs stay whole.
        sys.stdout.write(f"{self}\n")
        sys.stdout.flush()
        return self


def write(path: Path, results: Iterable[Result]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="") as file:
        rows = csv.writer(file, delimiter="\t", lineterminator="\n")
        rows.writerow(["file", "family", "solver", *(field.name for field in fields(Outcome))])
        rows.writerows([each.file, each.family, each.solver, *astuple(each.outcome)] for each in results)
    print(f"wrote {path}", flush=True)


def recall(heading: str, results: list[Result]) -> None:
    """Repeats lines that would be lost among the others."""
    if results:
        print(f"\n{heading}:", *results, sep="\n", flush=True)
