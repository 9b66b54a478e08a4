"""From a model to its answer in one call."""

import math
import reprlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._bounder import Bounder, Outcome
from ._callbacks import Improved, Report, Stop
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
