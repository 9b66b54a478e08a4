"""Variables, their costs and their constraints."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from os import PathLike
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from ._contents import Contents, contents_of
from ._costs import exact, get_total, send_numbers, send_row, send_table, shaped, suffix_of
from ._library import Handle, Owner, c_array, c_bytes, c_indices, c_string, lib

ANY_PARTS = 2**31 - 1


class Model(Owner):
    """A sum of costs on variables, under constraints. It freezes once it is read, evaluated or given to a bounder.

    Costs on the same variables add up. Any number of threads may share a model. It can be copied and pickled.
    """

    def __init__(self, sizes: ArrayLike = (), *, maximize: bool = False) -> None:
        """Makes a model with no costs, whose variables have these numbers of values."""
        self._handle = Handle("model")
        self._sizes: list[int] = []
        self.add_variables(sizes)
        if maximize:
            self._handle.call("set_sense", lib.LOWBOUND_MAXIMIZE)

    # Reading and storing

    @classmethod
    def read(
        cls,
        path: str | PathLike[str],
        *,
        format: str | None = None,
        evidence: str | PathLike[str] | None = None,
        row_tolerance: float | None = None,
        parts: int | None = None,
    ) -> Self:
        """Reads a file in any of the library's formats, plain or compressed. Show the user its `warnings`.

        Without `format`, the suffix or else the content decides. `row_tolerance` is as in `set_row_tolerance`.
        With `parts`, a graph is cut into at most that many. Its variables get fewer values if some optimum fits those.
        """
        arguments = (c_string(path), c_string(format), c_string(evidence))
        return cls._load("read_file", *arguments, row_tolerance=row_tolerance)._into_parts(parts)

    @classmethod
    def parse(
        cls,
        content: str | bytes,
        *,
        format: str | None = None,
        evidence: str | bytes = b"",
        row_tolerance: float | None = None,
        parts: int | None = None,
    ) -> Self:
        """As `read`, from what the files would hold."""
        arguments = (*c_bytes(content), c_string(format), *c_bytes(evidence))
        return cls._load("read_buffer", *arguments, row_tolerance=row_tolerance)._into_parts(parts)

    @classmethod
    def from_bytes(cls, stored: bytes) -> Self:
        """The model that `to_bytes` stored. It is frozen if that was, and takes the same snapshots."""
        return cls._load("decode", *c_bytes(stored))

    def to_bytes(self) -> bytes:
        """The whole model, in bytes that any machine and any later release can read."""
        return self._handle.get_array(np.uint8, self._handle.get("size_t", "encoded_size"), "encode").tobytes()

    def write(self, path: str | PathLike[str], *, format: str | None = None) -> float:
        """Writes a file for toulbar2 or SCIP, and gives the most by which its digits can have changed a total.

        `format` is "cfn", "wcsp" or "lp", or else the suffix decides. "wcsp" takes only a minimisation in integers from
        0 up. It freezes the model.
        """
        return float(self._handle.get("double", "write_file", c_string(path), c_string(format)))

    def open_copy(self) -> Self:
        """A copy that can be extended, with the names and the top of any file. It freezes this model."""
        copy = type(self).__new__(type(self))
        copy._handle = self._handle.derive("open_copy")
        copy._sizes = _sizes_of(copy._handle)
        return copy

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_bytes, (self.to_bytes(),)

    @classmethod
    def _load(cls, verb: str, *arguments: object, row_tolerance: float | None = None) -> Self:
        model = cls.__new__(cls)
        handle = model._handle = Handle("model")
        if row_tolerance is not None:
            model.set_row_tolerance(row_tolerance)
        handle.call(verb, *arguments)
        model._sizes = _sizes_of(handle)
        return model

    def _into_parts(self, parts: int | None) -> Self:
        """Turns the model of a cut, which nobody else holds yet, into that of a partition."""
        if parts is not None:
            self._handle = self._handle.derive("with_parts", min(operator.index(parts), ANY_PARTS))
            self._sizes = _sizes_of(self._handle)
        return self

    # Building

    def add_variables(self, sizes: ArrayLike) -> range:
        """Adds variables with these numbers of values, and gives their numbers."""
        self._handle.call("add_variables", *c_indices(sizes))
        start = len(self._sizes)
        self._sizes += np.asarray(sizes, np.int32).tolist()
        for cached in ("sizes", "offsets"):
            vars(self).pop(cached, None)
        return range(start, len(self._sizes))

    def add_constant(self, cost: float) -> None:
        """Adds a cost to every assignment."""
        send_numbers(self._handle, "add_constant", (), cost)

    def add_unary(self, variable: int, costs: ArrayLike) -> None:
        """Adds one cost for each value of the variable."""
        send_table(self._handle, "add_unary", (variable,), costs, self._sizes)

    def add_unaries(self, costs: ArrayLike) -> None:
        """Adds the unary costs of all variables at once.

        `costs` is a flat per-value array. If all variables have one size, its last axis can be the values, as in an
        array of height x width x labels whose pixels are numbered row by row.
        """
        array = exact(costs)
        if array.ndim != 1 and (array.ndim == 0 or set(self._sizes) - {array.shape[-1]}):
            raise ValueError(f"the costs have shape {array.shape}, whose last axis is not the values of each variable")
        self._handle.call("add_unaries" + suffix_of(array), *c_array(array))

    def add_pairwise(self, first: int, second: int, costs: ArrayLike) -> None:
        """Adds `costs[a, b]` where `first` takes value `a` and `second` takes `b`."""
        send_table(self._handle, "add_pairwise", (first, second), costs, self._sizes)

    def add_potts(self, first: int, second: int, same: float, different: float) -> None:
        """Adds `same` where the two variables take the same value, and `different` elsewhere."""
        send_numbers(self._handle, "add_potts", (first, second), same, different)

    def add_sparse(self, first: int, second: int, costs: Mapping[tuple[int, int], float], default: float = 0) -> None:
        """Adds `costs[a, b]` for the pairs of values that the dict has, and `default` for the others."""
        listed, values = exact([default, *costs.values()]), _tuples(costs, 2)
        ends = (c_indices(values[:, 0])[0], c_indices(values[:, 1])[0])
        self._handle.call("add_sparse" + suffix_of(listed), first, second, listed[0], *ends, *c_array(listed[1:]))

    def share_table(self, costs: ArrayLike) -> int:
        """Stores a matrix once, and gives its number for `add_shared` and `add_terms`. By itself it adds no cost."""
        table = exact(costs)
        if table.ndim != 2:
            raise ValueError(f"a shared table must be a matrix, but has shape {table.shape}")
        return int(self._handle.get("int32_t", "share_table" + suffix_of(table), *table.shape, *c_array(table)))

    def add_shared(self, first: int, second: int, table: int) -> None:
        """Adds a stored table, with its rows on `first` and its columns on `second`."""
        self._handle.call("add_shared", first, second, table)

    def add_terms(self, table: int, first: ArrayLike, second: ArrayLike, weights: ArrayLike) -> None:
        """Adds `weights[k]` times a stored table on `first[k]` and `second[k]`, for every `k` at once.

        A term that has one variable twice adds the table's diagonal. Products are exact.
        """
        listed, (firsts, count), (seconds, other_count) = exact(weights), c_indices(first), c_indices(second)
        if not listed.shape == (count,) == (other_count,):
            raise ValueError("first, second and weights must be vectors of one length")
        self._handle.call("add_terms" + suffix_of(listed), table, firsts, seconds, *c_array(listed))

    def add_function(self, variables: Sequence[int], costs: ArrayLike) -> None:
        """Adds a table on any number of different variables, with an axis for each."""
        scope, table = c_indices(variables), shaped(costs, variables, self._sizes)
        self._handle.call("add_function" + suffix_of(table), *scope, *c_array(table))

    def add_tuples(self, variables: Sequence[int], costs: Mapping[Any, float], default: float = 0) -> None:
        """Adds a function that costs `costs[values]` for the tuples that the dict has, and `default` for the others."""
        listed, values = exact([default, *costs.values()]), c_indices(_tuples(costs, len(variables)).ravel())[0]
        self._handle.call(
            "add_tuples" + suffix_of(listed), *c_indices(variables), listed[0], values, *c_array(listed[1:])
        )

    def set_row_tolerance(self, tolerance: float) -> None:
        """Sets the tolerance of the rows that are added from now on. It is 1e-9 at first, and 0 makes them exact."""
        self._handle.call("set_row_tolerance", tolerance)

    def add_row(
        self,
        terms: Iterable[tuple[int, int, float | Fraction]],
        relation: Literal["<=", ">=", "=="],
        bound: float | Fraction,
    ) -> None:
        """Adds a linear constraint. A term `(variable, value, coefficient)` counts if the variable takes that value.

        A row of integers and short decimals is exact, so 0.1 + 0.2 is 0.3. One with longer floats holds within the row
        tolerance, and `warnings` says so.
        """
        listed = [(variable, value, number) for variable, value, number in terms]
        send_row(self._handle, "add_row", listed, relation, bound)

    def add_quadratic_row(
        self,
        terms: Iterable[tuple[tuple[int, int], tuple[int, int], float | Fraction]],
        relation: Literal["<=", ">=", "=="],
        bound: float | Fraction,
    ) -> None:
        """As `add_row`, with terms `((variable, value), (variable, value), coefficient)` that count if both are taken.

        So a term that names one value twice is linear.
        """
        listed = [(first, value, second, other, number) for (first, value), (second, other), number in terms]
        send_row(self._handle, "add_quadratic_row", listed, relation, bound)

    def add_all_different(self, variables: ArrayLike) -> None:
        """Adds the constraint that no two of these variables take the same value."""
        self._handle.call("add_all_different", *c_indices(variables))

    # Asking

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        """The number of values of each variable."""
        return tuple(self._sizes)

    @cached_property
    def offsets(self) -> tuple[int, ...]:
        """Where each variable's values start in a per-value array, and last, that array's length."""
        return tuple(accumulate(self._sizes, initial=0))

    @property
    def maximizes(self) -> bool:
        """Whether the greatest total is best, so that bounds are upper bounds."""
        return bool(self._handle.get("lowbound_sense", "sense") == lib.LOWBOUND_MAXIMIZE)

    @property
    def format(self) -> str | None:
        """The format that it was read in, unless calls built it."""
        return self._handle.get_text("format") or None

    @property
    def warnings(self) -> list[str]:
        """What is legal in its file, but probably not what the author meant, and whether rows have a tolerance."""
        return self._handle.get_text("warnings").split("\n")[:-1]

    def variable_name(self, variable: int) -> str:
        """What the file calls a variable: its name, or else its number as the format counts."""
        return self._handle.get_text("variable_name", variable)

    def value_name(self, variable: int, value: int) -> str:
        """What the file calls a value: its name, the spin or the integer that it stands for, or else its index."""
        return self._handle.get_text("value_name", variable, value)

    def count(self, name: str) -> int:
        """A count of lowbound.h, such as "pairs", "rows" or "components". It freezes the model."""
        return int(self._handle.get("uint64_t", "count", c_string(name)))

    def contents(self, *, integers: bool = False) -> Contents:
        """Its `functions`, its `rows` and a file's `top`. It freezes the model.

        Each cost is the nearest float. With `integers` it is an exact int64, or else OverflowError is raised.
        """
        return contents_of(self._handle, integers)

    def evaluate(self, assignment: ArrayLike) -> float:
        """The total of one value for each variable, or the worst infinity if that is infeasible."""
        return get_total(self._handle, "evaluate", *c_indices(assignment))

    def _summary(self) -> str:
        parts = [f"{len(self._sizes)} variables", f"{self.offsets[-1]} values"]
        parts += ["maximised" if self.maximizes else "minimised"]
        return ", ".join(parts + (["with warnings"] if self.warnings else []))


def _sizes_of(handle: Handle) -> list[int]:
    sizes: list[int] = handle.get_array(np.int32, handle.get("size_t", "variables"), "domain_sizes").tolist()
    return sizes


def _tuples(keys: Iterable[Any], arity: int) -> Any:
    """The keys of a dict as the rows of a matrix."""
    listed = list(keys)
    if odd := [key for key in listed if not isinstance(key, tuple) or len(key) != arity]:
        raise ValueError(f"the key {odd[0]!r} is not a tuple of {arity} values")
    return np.array(listed).reshape(len(listed), arity)
