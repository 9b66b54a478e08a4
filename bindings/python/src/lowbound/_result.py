"""From a model to its answer in one call."""

import math
import reprlib
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from os import PathLike, fspath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._bounder import Bounder, Outcome
from ._callbacks import Improved, Report, Stop
from ._costs import may_be_rounded
from ._model import Model
from ._options import lists_options

# Of a time limit, as in the command. The proof does the work again with fewer methods.
_SEARCH_SHARE = 0.4
_SHORT = reprlib.Repr()
_SHORT.maxlist = _SHORT.maxdict = 20


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What a search has found and proved."""

    status: Outcome
    """OPTIMAL or INFEASIBLE, or else why the search stopped early: LIMIT or TARGET."""
    bound: float
    """No assignment is better. This is proved whatever the status."""
    cost: float
    """The total of the assignment, or the worst infinity if there is none."""
    assignment: Any
    """An array with a value for each variable, or a dict if the variables have labels. None if none was found."""

    @property
    def gap(self) -> float:
        """The distance between the bound and the cost, as a share of the larger."""
        if self.bound == self.cost:
            return 0.0
        larger = max(abs(self.bound), abs(self.cost))
        return math.inf if math.isinf(larger) else abs(self.cost - self.bound) / larger

    def __repr__(self) -> str:
        shown = self.assignment.tolist() if isinstance(self.assignment, np.ndarray) else self.assignment
        return (
            f"Result(status={self.status.name}, cost={self.cost}, bound={self.bound}, gap={self.gap:.3g}, "
            f"assignment={_SHORT.repr(shown)})"
        )


@dataclass(frozen=True, eq=False)
class Solutions:
    """A list of assignments, the best first."""

    status: Outcome
    """OPTIMAL if the list is whole, INFEASIBLE if there is no assignment, and LIMIT if the search stopped early."""
    bound: float
    """No assignment is better. This is proved whatever the status."""
    costs: list[float]
    """The total of each assignment."""
    assignments: NDArray[np.int32]
    """A matrix with a row for each assignment, and a column for each variable."""
    proved: int
    """So many of the first are proved to be in their places. The others are the best that were found before a stop."""


@lists_options
def solve(
    model: Model,
    *,
    proof: str | PathLike[str] | None = None,
    stop: Stop | None = None,
    improved: Improved | None = None,
    progress: Report | None = None,
    **options: str | float | None,
) -> Result:
    """Searches for the optimum of a model. The callbacks are those of `Bounder.solve`.

    With `proof`, `Bounder.prove` then writes that file under the same `stop`, and the bound and the status are what it
    holds. The search gets 40% of `time_limit`, and the proof the rest.
    """
    with Bounder(model, **options) as bounder:
        search = partial(bounder.solve, stop=stop, improved=improved, progress=progress)
        if proof is None:
            status = search()
        else:
            # Opened before the long work, so that a bad path fails at once.
            with open(fspath(proof), "wb"):
                prove = partial(bounder.prove, proof, stop=stop)
                status = _in_one_limit(bounder, options.get("time_limit"), search, prove)
        return Result(status, bounder.bound(), bounder.best_cost(), bounder.best_assignment())


def _in_one_limit(
    bounder: Bounder, time_limit: str | float | None, search: Callable[[], Outcome], prove: Callable[[], Outcome]
) -> Outcome:
    """The outcome of the search, as far as the proof bears it out."""
    start = time.monotonic()

    def within(share: float, work: Callable[[], Outcome]) -> Outcome:
        if time_limit is not None and time_limit not in ("none", "default"):
            bounder.set_options(time_limit=max(0.0, share * float(time_limit) - (time.monotonic() - start)))
        return work()

    searched, proved = within(_SEARCH_SHARE, search), within(1, prove)
    return searched if proved is Outcome.CONVERGED else proved


@lists_options
def solve_many(
    model: Model,
    *,
    count: int | None = None,
    within: float = math.inf,
    distance: int = 1,
    stop: Stop | None = None,
    improved: Improved | None = None,
    progress: Report | None = None,
    **options: str | float | None,
) -> Solutions:
    """Lists the best assignments: at most `count`, and only those whose total is `within` that much of the optimum.

    With a `distance`, each is the best that differs from all before it in at least that many variables. Ties come in
    any order, and the options `gap` and `target` play no part. `Bounder.enumerate` streams a long list.
    """
    costs: list[float] = []
    assignments: list[NDArray[np.int32]] = []
    proofs: list[bool] = []

    def keep(cost: float, assignment: NDArray[np.int32], proved: bool) -> None:
        costs.append(model.evaluate(assignment) if may_be_rounded(cost) else cost)
        assignments.append(assignment)
        proofs.append(proved)

    with Bounder(model, **options) as bounder:
        status = bounder.enumerate(
            keep, count=count, within=within, distance=distance, stop=stop, improved=improved, progress=progress
        )
        matrix = np.array(assignments, np.int32).reshape(len(costs), len(model.sizes))
        return Solutions(status, bounder.bound(), costs, matrix, sum(proofs))
