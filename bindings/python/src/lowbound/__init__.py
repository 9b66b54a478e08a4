"""Proved bounds and exact optima for discrete graphical models: QUBO, Max-Cut, weighted CSP and MAP.

Models have functions of any arity and linear rows. Bounds come from linear and semidefinite relaxations.

`solve_qubo`, `solve_ising`, `solve_max_cut` and `solve_qap` go from a matrix or a graph to a `Result`, and
`solve_k_cut`, `solve_correlation_clustering` and `solve_modularity` partition a graph. A `Model` holds any costs and
constraints, `solve` finds its optimum, and `solve_many` its best assignments. A `Bounder` bounds the nodes of your own
search, and its help lists the options. `lowbound.dimod` has a sampler for dimod.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._bounder import Bounder, Outcome
from ._callbacks import Progress
from ._contents import Contents, Function, Row
from ._costs import FORBIDDEN
from ._library import VERSION as _VERSION
from ._model import Model
from ._options import OPTIONS
from ._partitions import solve_correlation_clustering, solve_k_cut, solve_modularity
from ._problems import (
    ising_model,
    max_cut_model,
    qap_model,
    qubo_model,
    solve_ising,
    solve_max_cut,
    solve_qap,
    solve_qubo,
)
from ._result import Result, Solutions, solve, solve_many

__version__ = _VERSION
__all__ = [
    "FORBIDDEN",
    "OPTIONS",
    "Bounder",
    "Contents",
    "Function",
    "Model",
    "Outcome",
    "Progress",
    "Result",
    "Row",
    "Solutions",
    "ising_model",
    "max_cut_model",
    "qap_model",
    "qubo_model",
    "solve",
    "solve_correlation_clustering",
    "solve_ising",
    "solve_k_cut",
    "solve_many",
    "solve_max_cut",
    "solve_modularity",
    "solve_qap",
    "solve_qubo",
]

# A pickle names its class, and must outlive any change to the private modules.
for _stored in (Contents, Function, Model, Outcome, Progress, Result, Row, Solutions):
    _stored.__module__ = __name__

# Type checkers would take this to mean that the module has every name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Imports `lowbound.dimod` at its first use, since dimod is optional."""
        if name == "dimod":
            return import_module(".dimod", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
