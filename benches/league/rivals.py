"""toulbar2 and SCIP on a file of the league."""

import json
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from .. import peers, process
from . import quadratic
from .index import Entry
from .results import FAILED, INFEASIBLE, LIMIT, NOT_RUN, OPTIMAL, WRONG, Outcome

TOULBAR2_FORMATS = ("wcsp", "cfn", "uai", "lg", "qpbo", "opb", "lp")
SCIP_FORMATS = ("opb", "lp")
SCIP_SECONDS_PAST_THE_LIMIT = 5
"""Time to stop by itself and tell its bound."""
REAL_TOLERANCE, INTEGER_TOLERANCE = 1e-3, 0.49
"""toulbar2 prints three decimals of an energy, and SCIP gives integers with rounding errors."""


@dataclass(frozen=True)
class Rival:
    name: str
    version: str
    search: Callable[[Entry, float], Outcome]

    def run(self, entry: Entry, limit: float) -> Outcome:
        try:
            with entry.plain_copy() as plain:
                outcome = self.search(plain, limit)
        except process.Failed as error:
            return Outcome(FAILED, note=" ".join(str(error).split()))
        if disagrees(entry, outcome):
            return replace(outcome, status=WRONG, note=f"{outcome.status}, but {entry.known} is listed")
        return outcome


def disagrees(entry: Entry, outcome: Outcome) -> bool:
    if outcome.status == INFEASIBLE:
        return entry.known is not None
    tolerance = entry.precision + (REAL_TOLERANCE if entry.decimals else INTEGER_TOLERANCE)
    return outcome.status == OPTIMAL and (outcome.cost is None or entry.contradicts_optimum(outcome.cost, tolerance))


def last_figure(pattern: str, output: str) -> float | None:
    found = re.findall(pattern, output, re.MULTILINE)
    return float(found[-1]) if found else None


def toulbar2(entry: Entry, limit: float) -> Outcome:
    path = entry.path
    if entry.format == "maxcut":
        path = path.with_suffix(".qpbo")
        path.write_text(quadratic.qpbo_text(quadratic.of_cut(entry.path.read_text()), entry.sign))
    elif entry.format not in TOULBAR2_FORMATS:
        return Outcome(NOT_RUN)
    # Its own timer takes only whole seconds of CPU time.
    finished = process.run(*peers.pytoulbar2()[0], path.name, limit=limit, folder=str(path.parent))
    output, wall = finished.output, finished.wall
    # For a uai file it gives a scaled cost and then the energy, and its bounds only as scaled costs.
    scaled = entry.format in ("uai", "lg")
    figure = r"\S+ energy: (\S+) " if scaled else r"(\S+) "
    if (optimum := last_figure(f"^Optimum: {figure}", output)) is not None:
        return Outcome(OPTIMAL, optimum, optimum, wall)
    if finished.timed_out:
        ends = r"(\S+), \S+" if entry.sign > 0 else r"\S+, (\S+)"
        bound = (
            None if scaled else last_figure(rf"^(?:Optimality gap|Initial lower and upper bounds): \[{ends}\]", output)
        )
        return Outcome(LIMIT, bound, last_figure(f"^New solution: {figure}", output), wall)
    if re.search("^No solution", output, re.MULTILINE):
        return Outcome(INFEASIBLE, seconds=wall)
    raise process.Failed(f"it stopped with no result: {output[-200:]}")


def file_for_scip(entry: Entry, with_permutations: bool = False) -> Path | None:
    """The file itself, or an lp file that is written beside it."""
    if entry.format in SCIP_FORMATS:
        return entry.path
    is_permutation = with_permutations and entry.format == "qap"
    function, one_hot = quadratic.of_qap(entry.path.read_text()) if is_permutation else (quadratic.read(entry), [])
    if function is None:
        return None
    path = entry.path.with_suffix(".lp")
    path.write_text(quadratic.lp_text(function, entry.sign, one_hot))
    return path


def scip(entry: Entry, limit: float) -> Outcome:
    if (path := file_for_scip(entry)) is None:
        return Outcome(NOT_RUN)
    script = Path(__file__).with_name("scip_process.py")
    finished = process.run(sys.executable, script, path, limit, limit=limit + SCIP_SECONDS_PAST_THE_LIMIT)
    if finished.timed_out:
        return Outcome(LIMIT, seconds=finished.wall)
    facts = json.loads(finished.output.splitlines()[-1])
    status = {"optimal": OPTIMAL, "infeasible": INFEASIBLE, "timelimit": LIMIT}.get(facts["status"])
    if status is None:
        raise process.Failed(f"it stopped with the status {facts['status']}")
    return Outcome(status, facts["bound"], facts["cost"], finished.wall)


def find_toulbar2() -> Rival:
    return Rival("pytoulbar2", peers.pytoulbar2()[1], toulbar2)


def find_scip() -> Rival:
    try:
        import pyscipopt
    except ImportError as error:
        raise process.Absent(f"{sys.executable} has no PySCIPOpt") from error
    model = pyscipopt.Model()
    return Rival("SCIP", f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}", scip)


def present() -> Iterator[Rival]:
    for find in (find_toulbar2, find_scip):
        try:
            yield find()
        except process.Absent as absent:
            process.skip("A peer's column", absent)
