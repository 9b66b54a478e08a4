"""Runs lowbound on a file of the league or the census, and holds its answer against the index."""

import math
from collections.abc import Iterator

from ..command import Lowbound, Report
from ..evaluate import evaluate
from ..process import Exited, Failed
from .index import Entry
from .results import FAILED, INFEASIBLE, OPTIMAL, REFUSED, UNKNOWN_FORMAT, WRONG, Outcome

NAME = "lowbound"
ERROR_CODE = 2
SECONDS_PAST_THE_LIMIT = 60
"""A run that takes this much longer than its limit has hung."""


def faults(entry: Entry, report: Report) -> Iterator[str]:
    sign, known, cost = entry.sign, entry.known, report.cost
    if known is not None:
        if report.status == INFEASIBLE:
            yield f"infeasible, but {known} is listed"
        elif sign * (report.bound - known) > entry.precision:
            yield f"the bound passes {known}"
        if cost is not None and entry.proved and sign * (known - cost) > entry.precision:
            yield f"the cost beats the optimum {known}"
    if report.status == OPTIMAL and (cost is None or entry.contradicts_optimum(cost, entry.precision)):
        yield f"optimal, but {known} is listed"
    if cost is None:
        return
    if sign * report.bound > sign * cost:
        yield "the bound passes the cost"
    if report.assignment is None:
        yield "the cost has no assignment"
        return
    value = evaluate(entry, report.assignment)
    # The library rounds a uai file's logarithms in its own way.
    if value is not None and not math.isclose(value, cost, rel_tol=1e-12, abs_tol=1e-8):
        yield f"the assignment re-evaluates to {value}"


def refusal(entry: Entry, error: Failed) -> Outcome | None:
    """Bad usage has the same exit code, so the message must be about the format or the file."""
    if not isinstance(error, Exited) or error.code != ERROR_CODE:
        return None
    if f"invalid value '{entry.format}' for '--format" in error.message:
        return Outcome(UNKNOWN_FORMAT, note=entry.format)
    _, named, cause = error.message.partition(f"{entry.path}: ")
    return Outcome(REFUSED, note=" ".join(cause.split())) if named else None


def run(lowbound: Lowbound, action: str, entry: Entry, limit: float, **flags: object) -> Outcome:
    """`action` is `solve` or `bound`."""
    guarded = Lowbound(lowbound.program, patience=limit + SECONDS_PAST_THE_LIMIT)
    call = guarded.solve if action == "solve" else guarded.bound
    plain = entry
    try:
        with entry.plain_copy() as plain:
            report = call(plain, time_limit=limit, threads=1, **flags)
    except Failed as error:
        return refusal(plain, error) or Outcome(FAILED, note=" ".join(str(error).split()))
    wrong = "; ".join(faults(entry, report))
    return Outcome(WRONG if wrong else report.status, report.bound, report.cost, report.wall, wrong)
