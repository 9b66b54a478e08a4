"""A node of a model, and what is proved there."""

import math
import threading
from collections.abc import Iterable
from enum import Enum
from fractions import Fraction
from os import PathLike
from typing import Any, Literal, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._callbacks import Found, Improved, Report, Stop, watching
from ._costs import get_total, send_numbers, send_row, send_table, size_of, suffix_of
from ._declarations import ffi
from ._history import History
from ._library import Handle, Owner, c_array, c_indices, c_string, lib
from ._model import Model
from ._options import lists_options

_ANY_COUNT = 2**64 - 1


class Outcome(Enum):
    """Why a call ended. Whatever it is, the bound is proved."""

    PRUNED = lib.LOWBOUND_OUTCOME_PRUNED
    """No assignment of the node is better than the cutoff."""
    BRANCH = lib.LOWBOUND_OUTCOME_BRANCH
    """The cutoff is out of reach, or branching looks cheaper than proving it."""
    OPTIMAL = lib.LOWBOUND_OUTCOME_OPTIMAL
    """The best assignment is optimal at the node."""
    INFEASIBLE = lib.LOWBOUND_OUTCOME_INFEASIBLE
    """The node has no feasible assignment. With a cutoff, this is reported as pruned."""
    CONVERGED = lib.LOWBOUND_OUTCOME_CONVERGED
    """More sweeps would gain less than the option `tolerance`."""
    TARGET = lib.LOWBOUND_OUTCOME_TARGET
    """The bound reached the option `target`."""
    LIMIT = lib.LOWBOUND_OUTCOME_LIMIT
    """A limit on sweeps, nodes or time was reached, or `stop` asked to stop."""


@lists_options
class Bounder(Owner):
    """One search thread's workspace: a node, a warm start and a proved bound. It starts at the root, with no cutoff.

    The working methods call `stop(bound)` about every millisecond, and end if it returns true. They call
    `progress(row)` when the bound or the cost improves. Ctrl-C or an exception in a callback ends them too, and is then
    raised. The bounder keeps what it has proved.
    """

    def __init__(self, model: Model, **options: str | float | None) -> None:
        self._model = model
        self._handle = Handle("bounder", model._handle)
        # Keeps another thread from replacing the callbacks between their loan and the work.
        self._working = threading.RLock()
        self._history = History()
        self.set_options(**options)

    def __copy__(self) -> Self:
        """A bounder of its own with the same options, costs, rows, cutoff, nodes, warm start and best assignment.

        It proves its bound again.
        """
        copy = type(self).__new__(type(self))
        Bounder.__init__(copy, self._model, **self._history.options)
        for method, arguments in self._history.calls():
            getattr(copy, method)(*arguments)
        copy.restore(self.save())
        if (best := self.best_assignment()) is not None:
            copy.offer(best)
        return copy

    def __deepcopy__(self, _memo: object) -> Self:
        return self.__copy__()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a bounder cannot be pickled; send its model, and the bytes of `save()`")

    def _summary(self) -> str:
        try:
            return f"bound {self.bound()}, best cost {self.best_cost()}"
        except RuntimeError:
            return "in use"

    def set_options(self, **options: str | float | None) -> None:
        """Sets options, such as `time_limit=0.5` or `relaxation="lp"`. None resets one. The class lists them."""
        for name, value in options.items():
            self._handle.call("set_option", c_string(name), c_string("default" if value is None else str(value)))
            self._history.options[name] = value

    def statistic(self, name: str) -> int:
        """A count of lowbound.h over the bounder's life, such as "sweeps" or "nodes"."""
        return int(self._handle.get("uint64_t", "statistic", c_string(name)))

    # The node

    def set_domains(self, allowed: ArrayLike) -> None:
        """Moves to any node, given by a per-value array of flags, and keeps the warm start."""
        flags = np.array(allowed, dtype=np.bool_)
        if flags.ndim != 1:
            raise ValueError("the flags must be a flat per-value array")
        self._handle.call("set_domains", *c_array(flags))
        self._history.move(flags)

    def fix(self, variable: int, value: int) -> None:
        """Removes every other value of the variable from the node."""
        self._handle.call("fix", variable, value)
        self._history.narrow("fix", variable, value)

    def remove(self, variable: int, value: int) -> None:
        """Removes a value from the node."""
        self._handle.call("remove", variable, value)
        self._history.narrow("remove", variable, value)

    def push(self) -> None:
        """Saves the node's domains, bound and warm start on a stack."""
        self._handle.call("push")
        self._history.push()

    def pop(self) -> None:
        """Returns to the last node pushed, and drops the rows added since. Cutoff, options, costs and switches stay."""
        self._handle.call("pop")
        self._history.pop()

    def set_cutoff(self, cutoff: float) -> None:
        """Says that only totals strictly better than this matter. The worst infinity clears it."""
        send_numbers(self._handle, "set_cutoff", (), cutoff)
        self._history.set((), "set_cutoff", np.array(cutoff))

    def offer(self, assignment: ArrayLike) -> bool:
        """Offers an assignment to start from. It is kept if it is feasible, in the node and the best known there."""
        return bool(self._handle.get("uint8_t", "offer", *c_indices(assignment)))

    # Costs, for this bounder alone

    def set_constant(self, cost: float) -> None:
        """Replaces the model's constant."""
        send_numbers(self._handle, "set_constant", (), cost)
        self._history.set((), "set_constant", np.array(cost))

    def set_unary(self, variable: int, costs: ArrayLike) -> None:
        """Replaces the unary costs of the variable."""
        table = send_table(self._handle, "set_unary", (variable,), costs, self._model.sizes)
        self._history.set(int(variable), "set_unary", int(variable), table.copy())

    def set_pairwise(self, first: int, second: int, costs: ArrayLike) -> None:
        """Replaces the whole cost of a pair, with rows for `first` and columns for `second`."""
        table = send_table(self._handle, "set_pairwise", (first, second), costs, self._model.sizes)
        pair = (int(first), int(second))
        self._history.set(frozenset(pair), "set_pairwise", *pair, table.copy())

    # Rows, for this bounder alone

    def add_row(
        self,
        terms: Iterable[tuple[int, int, float | Fraction]],
        relation: Literal["<=", ">=", "=="],
        bound: float | Fraction,
    ) -> int:
        """Adds a row as `Model.add_row` does, and gives its number. The bound and the warm start stay.

        It holds until the `pop` that matches the last `push`, or for good if there was none.
        """
        listed = [(variable, value, number) for variable, value, number in terms]
        send_row(self._handle, "add_row", listed, relation, bound)
        row = self.row_count() - 1
        self._history.add_row(row, listed, relation, bound)
        return row

    def switch_row(self, row: int, on: bool) -> None:
        """Turns an added row off, or on again. It keeps the warm start, and drops the bound and the best assignment."""
        if row < 0:
            raise ValueError(f"there is no row {row}")
        self._handle.call("switch_row", row, bool(on))
        self._history.switch_row(int(row), on)

    def row_count(self) -> int:
        """The number of rows: first those of `Model.contents`, and then the added ones, whether on or off."""
        return int(self._handle.get("size_t", "rows"))

    # Work

    def run(self, *, stop: Stop | None = None, progress: Report | None = None) -> Outcome:
        """Bounds the node. With a cutoff it learns how much effort pays, so call it at every node."""
        with self._working, watching(self._handle, stop, None, progress):
            return Outcome(self._handle.get("lowbound_outcome", "run"))

    def sweep(self, count: int, *, stop: Stop | None = None, progress: Report | None = None) -> Outcome:
        """Makes `count` more sweeps, and proves what they give."""
        with self._working, watching(self._handle, stop, None, progress):
            return Outcome(self._handle.get("lowbound_outcome", "sweep", count))

    def round(self, *, stop: Stop | None = None, progress: Report | None = None) -> None:
        """Looks for a good assignment of the node. It may find none."""
        with self._working, watching(self._handle, stop, None, progress):
            self._handle.call("round")

    def solve(
        self, *, stop: Stop | None = None, improved: Improved | None = None, progress: Report | None = None
    ) -> Outcome:
        """Searches the node exactly, and calls `improved(cost, assignment)` with each better assignment."""
        with self._working, watching(self._handle, stop, improved, progress):
            return Outcome(self._handle.get("lowbound_outcome", "solve"))

    def enumerate(
        self,
        found: Found,
        *,
        count: int | None = None,
        within: float = math.inf,
        distance: int = 1,
        stop: Stop | None = None,
        improved: Improved | None = None,
        progress: Report | None = None,
    ) -> Outcome:
        """Calls `found(cost, assignment, proved)` with the node's assignments that beat the cutoff, the best first.

        `count`, `within` and `distance` are as in `solve_many`. `proved` says that the assignment is proved to come
        next. After a stop, the best others that were found follow without that. A true result ends the list.

        It ends with LIMIT if the list is cut short, and otherwise as `solve` does.
        """
        if count is not None and count < 1:
            raise ValueError(f"the count is {count}, but must be at least 1")
        selection = (_ANY_COUNT if count is None else min(count, _ANY_COUNT), within, distance)
        with self._working, watching(self._handle, stop, improved, progress, found) as listener:
            return Outcome(self._handle.get("lowbound_outcome", "enumerate", *selection, listener, ffi.NULL))

    def min_marginals(
        self, *, integers: bool = False, stop: Stop | None = None, progress: Report | None = None
    ) -> tuple[Outcome, NDArray[Any]]:
        """The outcome, and a per-value array of the best total of the node's assignments that take each value.

        Each is a proved bound. Unless the outcome is LIMIT, those that beat the cutoff are exact. `integers` is as in
        `value_bounds`.
        """
        totals = np.empty(self._model.offsets[-1], np.int64 if integers else np.float64)
        with self._working, watching(self._handle, stop, None, progress):
            outcome = self._handle.get("lowbound_outcome", "min_marginals" + suffix_of(totals), *c_array(totals))
        return Outcome(outcome), totals

    def prove(self, path: str | PathLike[str], *, stop: Stop | None = None) -> Outcome:
        """Writes a proof of the node's present bound, up to any cutoff, and of its best assignment.

        The program `lowbound-check` verifies it against the file from `Model.write`, which must also hold any costs and
        rows that this bounder has changed.

        It searches again. If a limit, `stop` or an exception ends that first, it lowers the bound to what the proof
        holds, and the outcome is LIMIT.
        """
        with self._working, watching(self._handle, stop, None, None):
            return Outcome(self._handle.get("lowbound_outcome", "prove_file", c_string(path)))

    def begin_visit(self, share: float, host_bound: float) -> bool:
        """Whether your node deserves a visit now, if visits may take this share of your own time.

        `host_bound` is your own bound at the node, and may be infinite. Work stops when the visit's time is spent.
        """
        return bool(self._handle.get("uint8_t", "begin_visit", share, host_bound))

    def end_visit(self) -> None:
        """Ends the visit, at the node that was visited."""
        self._handle.call("end_visit")

    # Results

    def bound(self) -> float:
        """The proved bound: no assignment of the node is better."""
        return get_total(self._handle, "bound")

    def estimate(self) -> float:
        """The relaxation's current value. It is not proved: never prune on it."""
        return float(self._handle.get("double", "estimate"))

    def value_bounds(
        self, *, integers: bool = False, stop: Stop | None = None, progress: Report | None = None
    ) -> NDArray[Any]:
        """A per-value array of proved bounds on the assignments that take each value. It may raise the bound.

        With `integers` they are int64, whose extremes stand for the infinities.
        """
        with self._working, watching(self._handle, stop, None, progress):
            return self._per_value(*((np.int64, "value_bounds_i64") if integers else (np.float64, "value_bounds")))

    def live_values(self) -> NDArray[np.bool_]:
        """A per-value array of flags: the node's values, less those that hard costs or the cutoff rule out."""
        return self._per_value(np.bool_, "live_values")

    def probabilities(self) -> NDArray[np.float64]:
        """A per-value array of weights that order the values, the most promising highest."""
        return self._per_value(np.float64, "probabilities")

    def _per_value(self, dtype: type, verb: str) -> NDArray[Any]:
        return self._handle.get_array(dtype, self._model.offsets[-1], verb)

    def branch(self) -> tuple[int, int] | None:
        """The variable to branch on and the value to try first, or None if no variable has a choice left."""
        variable = ffi.new("int32_t *")
        value = self._handle.get("int32_t", "branch", variable)
        return None if value < 0 else (variable[0], value)

    def scores(self) -> NDArray[np.float64]:
        """One score for each variable. The highest is the best to branch on, and 0 means no choice is left."""
        return self._handle.get_array(np.float64, len(self._model.sizes), "scores")

    def twins(self, variable: int, value: int) -> NDArray[np.bool_]:
        """Flags the values of the variable to which a symmetry of the node maps `value`."""
        return self._handle.get_array(np.bool_, size_of(variable, self._model.sizes), "twins", variable, value)

    def best_cost(self) -> float:
        """The total of the best assignment known at the node, or the worst infinity."""
        return get_total(self._handle, "best_cost")

    def best_assignment(self) -> NDArray[np.int32] | None:
        """The best assignment known at the node, or None."""
        if math.isinf(self.best_cost()):
            return None
        return self._handle.get_array(np.int32, len(self._model.sizes), "best_assignment")

    # Reasons and duals

    def explain(self, *, stop: Stop | None = None) -> NDArray[np.bool_]:
        """After a prune, a per-value array of flags: domains that include the node's, and in which the prune holds too.

        So a better assignment takes some value outside them, which is a clause for `add_row`. Values that were gone at
        the first `push` stay out.
        """
        with self._working, watching(self._handle, stop, None, None):
            return self._per_value(np.bool_, "explain")

    def underestimate(self, *, stop: Stop | None = None) -> tuple[float, NDArray[np.float64]]:
        """A constant and a per-value array of terms, whose sum over an assignment is a proved bound on its total.

        That holds for the node's assignments that beat the cutoff. A value that is not live gets the worst infinity.
        """
        constant = ffi.new("double *")
        with self._working, watching(self._handle, stop, None, None):
            terms = self._handle.get_array(np.float64, self._model.offsets[-1], "underestimate", constant)
        return constant[0], terms

    def multipliers(self, *, stop: Stop | None = None) -> NDArray[np.float64]:
        """For each row, about how fast the node's linear relaxation grows with the row's bound. They are not proved."""
        with self._working, watching(self._handle, stop, None, None):
            return self._handle.get_array(np.float64, self.row_count(), "multipliers")

    # Warm starts

    def save(self) -> bytes:
        """A snapshot of the warm start, which any machine can restore. It holds no domains and no proof."""
        snapshot = Handle("snapshot")
        self._handle.call("save", snapshot.pointer)
        return snapshot.get_array(np.uint8, snapshot.get("size_t", "size"), "encode").tobytes()

    def restore(self, snapshot: bytes) -> None:
        """Takes the warm start from a snapshot of any bounder of the same model. The node stays."""
        decoded = Handle("snapshot")
        decoded.call("decode", *c_array(np.frombuffer(snapshot, np.uint8)))
        self._handle.call("restore", decoded.pointer)
