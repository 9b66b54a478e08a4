"""Variables and their costs."""

from itertools import accumulate
from os import PathLike
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ._costs import get_total, send_numbers, send_table
from ._library import Handle, c_array, c_string, lib


class Model:
    """A sum of costs on single variables and on pairs. It freezes once it is read, evaluated or given to a bounder.

    Costs on the same variables add up. Any number of threads may share a model.
    """

    def __init__(self, sizes: ArrayLike) -> None:
        """Makes a model with no costs, whose variables have these numbers of values."""
        handle = Handle("model")
        handle.call("add_variables", *_c_indices(sizes))
        self._adopt(handle)

    @classmethod
    def read(
        cls, path: str | PathLike[str], *, format: str | None = None, evidence: str | PathLike[str] | None = None
    ) -> Self:
        """Reads a file in any of the library's formats, plain or compressed.

        The suffix is the default format.
        """
        handle = Handle("model")
        handle.call("read_file", c_string(path), c_string(format), c_string(evidence))
        model = cls.__new__(cls)
        model._adopt(handle)
        return model

    def _adopt(self, handle: Handle) -> None:
        self._handle = handle
        sizes = handle.get_array(np.int32, handle.get("size_t", "variables"), "domain_sizes")
        self._sizes: tuple[int, ...] = tuple(sizes.tolist())
        self._offsets = tuple(accumulate(self._sizes, initial=0))

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of values of each variable."""
        return self._sizes

    @property
    def offsets(self) -> tuple[int, ...]:
        """Where each variable's values start in a per-value array, and last, that array's length."""
        return self._offsets

    @property
    def maximizes(self) -> bool:
        """Whether the greatest total is best, so that bounds are upper bounds. Only a file can ask for this."""
        return bool(self._handle.get("lowbound_sense", "sense") == lib.LOWBOUND_MAXIMIZE)

    def add_constant(self, cost: float) -> None:
        """Adds a cost to every assignment."""
        send_numbers(self._handle, "add_constant", (), cost)

    def add_unary(self, variable: int, costs: ArrayLike) -> None:
        """Adds one cost for each value of the variable."""
        send_table(self._handle, "add_unary", (variable,), costs, self._sizes)

    def add_pairwise(self, first: int, second: int, costs: ArrayLike) -> None:
        """Adds `costs[a, b]` where `first` takes value `a` and `second` takes `b`."""
        send_table(self._handle, "add_pairwise", (first, second), costs, self._sizes)

    def add_potts(self, first: int, second: int, same: float, different: float) -> None:
        """Adds `same` where the two variables take the same value, and `different` elsewhere."""
        send_numbers(self._handle, "add_potts", (first, second), same, different)

    def evaluate(self, assignment: ArrayLike) -> float:
        """The total of one value for each variable, or the worst infinity if that is infeasible."""
        return get_total(self._handle, "evaluate", *_c_indices(assignment))


def _c_indices(indices: ArrayLike) -> tuple[object, int]:
    array = np.asarray(indices)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "biu"):
        raise TypeError("expected a sequence of integers")
    narrow = array.astype(np.int32)
    if not np.array_equal(narrow, array):
        raise OverflowError("an integer does not fit int32")
    return c_array(narrow)
