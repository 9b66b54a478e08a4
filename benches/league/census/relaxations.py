"""Holds the schedule to its targets on the census.

On each file that `solve` leaves open, no named relaxation should do much better in a quarter of the time. On each file
with no hard constraint, the first assignment should come soon after the file is read.
"""

import argparse
import math
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from ... import tables
from ...bench import Bench
from ...process import Absent, Failed
from ...tables import Row
from .. import ours
from ..index import Entry, choose
from ..results import FAILED, WRONG, Outcome, Result, recall, write
from . import COLLECTION, SECONDS_FOR_A_FILE, first
from .first import First

RELAXATIONS = ("lp", "cycles", "bcd", "lasserre", "orthogonal", "dnn")
SHARE_OF_TIME = 0.25
ALLOWED_SHARE = 0.05
"""Of the LP's gap, what `solve` may be behind the best relaxation."""
RESULTS = Path("target/census-relaxations.tsv")


@dataclass(frozen=True)
class Trial:
    entry: Entry
    runs: list[Result]
    """That of `solve`, and then the relaxations if it left the file open."""
    start: First | None


def crossed(entry: Entry, runs: list[Result]) -> list[Result]:
    """Marks each run whose bound passes a cost that another found."""
    costs = [entry.sign * each.outcome.cost for each in runs if each.outcome.cost is not None]
    least = min(costs, default=math.inf)

    def checked(outcome: Outcome) -> Outcome:
        if outcome.is_fault or outcome.bound is None or entry.sign * outcome.bound <= least:
            return outcome
        return replace(outcome, status=WRONG, note=f"the bound passes {entry.sign * least}, which another run found")

    return [replace(each, outcome=checked(each.outcome)) for each in runs]


def try_file(bench: Bench, entry: Entry) -> Trial:
    def result(solver: str, outcome: Outcome) -> Result:
        return Result(entry.file, entry.family, solver, outcome).announced()

    solved = ours.run(bench.lowbound, "solve", entry, bench.limit)
    runs = [result("solve", solved)]
    if solved.is_fault or not solved.was_read:
        return Trial(entry, runs, None)
    for name in () if solved.is_closed else RELAXATIONS:
        runs.append(
            result(name, ours.run(bench.lowbound, "bound", entry, SHARE_OF_TIME * bench.limit, relaxation=name))
        )
    try:
        start = first.measure(bench.lowbound.program, entry, bench.limit)
    except Failed as error:
        start = None
        runs.append(result("first assignment", Outcome(FAILED, note=str(error))))
    return Trial(entry, crossed(entry, runs), start)


def lag(trial: Trial) -> tuple[float, Row] | None:
    """The share of the LP's gap by which `solve` is behind. None without a cost, or a bound of the LP."""
    entry, sign = trial.entry, trial.entry.sign
    sound = {each.solver: each.outcome for each in trial.runs if not each.outcome.is_fault}
    bounds = {name: sign * outcome.bound for name, outcome in sound.items() if outcome.bound is not None}
    costs = [sign * cost for cost in (entry.known, *(each.cost for each in sound.values())) if cost is not None]
    if not costs or "solve" not in bounds or not math.isfinite(bounds.get("lp", math.inf)):
        return None
    own = bounds.pop("solve")
    best = max(bounds, key=bounds.__getitem__)
    behind, gap = bounds[best] - own, min(costs) - bounds["lp"]
    share = behind / gap if gap > entry.precision else math.inf if behind > entry.precision else 0.0
    values = {"Best cost": min(costs), "LP": bounds["lp"], "solve": own, "Best bound": bounds[best]}
    cells = {heading: f"{sign * value:.10g}" for heading, value in values.items()}
    return share, {"File": entry.file, **cells, "From": best, "Behind": tables.percent(share)}


def report_bounds(trials: list[Trial]) -> None:
    lags = {trial.entry.file: lag(trial) for trial in trials if any(each.solver == "lp" for each in trial.runs)}
    measured = sorted(filter(None, lags.values()), key=lambda each: -each[0])
    behind = [row for share, row in measured if share > ALLOWED_SHARE]
    print(
        f"\n`solve` is behind by over {ALLOWED_SHARE:.0%} of the LP's gap on {len(behind)} of {len(lags)} open files."
    )
    if behind:
        print(f"\n{tables.markdown(behind)}")
    if unmeasured := [file for file, found in lags.items() if not found]:
        print(f"\nThe LP's gap is not known on {', '.join(unmeasured)}.")


def report_starts(trials: list[Trial]) -> None:
    starts = {trial.entry.file: trial.start for trial in trials if trial.start}
    late: list[Row] = [
        {
            "File": file,
            "Read": tables.seconds(start.read),
            "First assignment": None if start.assigned is None else tables.seconds(start.assigned),
            "Allowed": tables.seconds(start.allowed),
            "Hard constraints": "perhaps" if start.may_be_hard else "none",
        }
        for file, start in starts.items()
        if start.is_late
    ]
    print(f"\nThe first assignment is late on {len(late)} of {len(starts)} files that show no hard constraint.")
    if late:
        print(f"\n{tables.markdown(late)}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches.league.census.relaxations", description=__doc__)
    try:
        choice = choose(parser, SECONDS_FOR_A_FILE, jobs=1, collection=COLLECTION)
    except Absent as absent:
        sys.exit(f"Nothing was run: {absent}.")
    trials = choice.on_each(lambda entry: try_file(choice.bench, entry))
    runs = [each for trial in trials for each in trial.runs]
    write(RESULTS, runs)
    report_bounds(trials)
    report_starts(trials)
    faults = [each for each in runs if each.outcome.is_fault]
    recall("FAILED", faults)
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
