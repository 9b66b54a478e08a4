"""Our own rows of the RESULTS.tsv beside the census's index, and how a new run differs from one."""

from pathlib import Path

from ...process import Absent
from ...tables import percent
from .. import ours
from ..index import rows_of
from ..results import Outcome

# Timings on other machines differ, so only a change of this factor counts, and only above these floors.
FACTOR = 3
LEAST_SECONDS, LEAST_GAP = 0.5, 0.001


def read(folder: Path) -> dict[str, Outcome]:
    path = folder / "RESULTS.tsv"
    if not path.is_file():
        raise Absent(f"there is no {path}")
    outcomes = {}
    for row in rows_of(path):
        if row["solver"] == ours.NAME:
            bound, cost, seconds = (float(row[name]) if row[name] else None for name in ("bound", "cost", "seconds"))
            outcomes[row["file"]] = Outcome(row["status"], bound, cost, seconds)
    return outcomes


def describe(outcome: Outcome) -> str:
    if outcome.is_closed:
        return f"closed in {outcome.seconds or 0:.2f} s"
    if outcome.is_fault or not outcome.was_read:
        return outcome.status
    return "no assignment or no bound" if outcome.gap is None else f"gap {percent(outcome.gap)}"


def change(before: Outcome, now: Outcome, limit: float) -> str | None:
    """None if the two runs are alike."""
    if before.is_closed != now.solved_within(limit):
        return "lost" if before.is_closed else "gained"
    if before.was_read != now.was_read:
        return "read" if now.was_read else "not read"
    if before.is_closed:
        old, new = (max(each.seconds or 0, LEAST_SECONDS / FACTOR) for each in (before, now))
        better, worse = "faster", "slower"
    else:
        old, new = (float("inf") if each.gap is None else max(each.gap, LEAST_GAP) for each in (before, now))
        better, worse = "narrower", "wider"
    return better if old > FACTOR * new else worse if new > FACTOR * old else None
