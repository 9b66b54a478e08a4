"""A model's costs and rows, read back."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._declarations import ffi
from ._library import Handle, c_array

_INT64 = np.iinfo(np.int64)


class Function(NamedTuple):
    """It costs `costs[k]` where its variables take the values `tuples[k]`, and `default` elsewhere."""

    variables: tuple[int, ...]
    tuples: NDArray[np.int32]
    costs: NDArray[Any]
    default: float


class Row(NamedTuple):
    """The sum of its terms lies from `low` to `high`. Those are integers, or infinite where a side is open."""

    terms: list[tuple[tuple[int, int], tuple[int, int], int]]
    """As `Model.add_quadratic_row` takes them, so a linear one names its value twice."""
    low: float
    high: float


class Contents(NamedTuple):
    """What `Model.contents` gives."""

    functions: list[Function]
    """They add up to the total: the constant, one for each variable, the pairs, and then the larger ones."""
    rows: list[Row]
    """In the order of adding. An all-different constraint has one for each value, and a row of floats up to two."""
    top: float
    """A total that is this or worse is infeasible. It is the worst infinity unless a file set it."""


def contents_of(model: Handle, integers: bool) -> Contents:
    functions, rows = ffi.new("size_t *"), ffi.new("size_t *")
    top = model.get("double", "contents", functions, rows)
    return Contents(
        [_function(model, index, integers) for index in range(functions[0])],
        [_row(model, index) for index in range(rows[0])],
        top,
    )


def _function(model: Handle, index: int, integers: bool) -> Function:
    arity = ffi.new("size_t *")
    count = model.get("size_t", "function_size", index, arity)
    variables, tuples = np.empty(arity[0], np.int32), np.empty((count, arity[0]), np.int32)
    dtype, c_type, verb = (np.int64, "int64_t *", "function_i64") if integers else (np.float64, "double *", "function")
    default = ffi.new(c_type)
    costs = model.get_array(dtype, count, verb, index, *c_array(variables), default, c_array(tuples)[0])
    return Function(tuple(variables.tolist()), tuples, costs, default[0])


def _row(model: Handle, index: int) -> Row:
    count, low = model.get("size_t", "row_size", index), ffi.new("int64_t *")
    indices, coefficients = np.empty((4, count), np.int32), np.empty(count, np.int64)
    high = model.get("int64_t", "row", index, *(c_array(part)[0] for part in indices), *c_array(coefficients), low)
    listed = zip(*indices.tolist(), coefficients.tolist(), strict=True)
    terms = [((first, value), (second, other), number) for first, value, second, other, number in listed]
    return Row(terms, -math.inf if low[0] == _INT64.min else low[0], math.inf if high == _INT64.max else high)
