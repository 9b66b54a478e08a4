"""From a model to its answer in one call."""

import math
import reprlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._bounder import Bounder, Outcome
from ._callbacks import Improved, Report, Stop
from ._costs import may_be_rounded
from ._model import Model
from ._options import lists_options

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
    stop: Stop | None = None,
    improved: Improved | None = None,
    progress: Report | None = None,
    **options: str | float | None,
) -> Result:
    """Searches for the optimum of a model. The callbacks are those of `Bounder.solve`."""
    with Bounder(model, **options) as bounder:
        status = bounder.solve(stop=stop, improved=improved, progress=progress)
        return Result(status, bounder.bound(), bounder.best_cost(), bounder.best_assignment())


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
