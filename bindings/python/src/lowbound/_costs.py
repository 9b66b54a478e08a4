"""Costs into the library and totals out of it, with no digit lost."""

from contextlib import suppress
from typing import Any, Final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Handle, c_array

FORBIDDEN: Final = 2**63 - 1
"""The integer cost that forbids. Among floats, infinity does."""

_FLOATS_SKIP_INTEGERS = 2.0**53
_INT64_END = 2.0**63


def send_numbers(handle: Handle, verb: str, variables: tuple[int, ...], *numbers: float) -> None:
    suffix, array = _exact(numbers)
    handle.call(verb + suffix, *variables, *array.tolist())


def send_table(handle: Handle, verb: str, variables: tuple[int, ...], costs: ArrayLike, sizes: tuple[int, ...]) -> None:
    suffix, array = _exact(costs)
    # The library sees only the length, which a transposed table shares.
    shape = tuple(size_of(variable, sizes) for variable in variables)
    if array.shape != shape:
        raise ValueError(f"the costs have shape {array.shape}, but the variables need {shape}")
    handle.call(verb + suffix, *variables, *c_array(array))


def size_of(variable: int, sizes: tuple[int, ...]) -> int:
    if not 0 <= variable < len(sizes):
        raise ValueError(f"there is no variable {variable} among {len(sizes)}")
    return sizes[variable]


def get_total(handle: Handle, verb: str, *arguments: object) -> float:
    """A bound or a cost, as an int where that is more precise than a float."""
    total: float = handle.get("double", verb, *arguments)
    if _FLOATS_SKIP_INTEGERS <= abs(total) < _INT64_END:
        with suppress(OverflowError):  # The total has a fraction.
            total = handle.get("int64_t", verb + "_i64", *arguments)
    return total


def _exact(costs: ArrayLike) -> tuple[str, NDArray[Any]]:
    """The costs as int64 or float64, after the suffix of the functions that take that type."""
    array = np.asarray(costs)
    if array.dtype.kind in "biu":
        if array.dtype.kind == "u" and int(array.max(initial=0)) > FORBIDDEN:
            raise OverflowError("an integer cost does not fit int64")
        return "_i64", array.astype(np.int64, copy=False)
    if not np.can_cast(array.dtype, np.float64):
        raise TypeError(f"costs must fit int64 or float64, but their type is {array.dtype}")
    if not isinstance(costs, np.ndarray):
        _refuse_rounded_integers(costs, array)
    return "", array.astype(np.float64, copy=False)


def _refuse_rounded_integers(costs: ArrayLike, array: NDArray[Any]) -> None:
    """NumPy turns a list that mixes integers with floats into floats, silently."""
    for given, kept in zip(np.asarray(costs, dtype=object).flat, array.flat, strict=True):
        if isinstance(given, int | np.integer) and int(given) != float(kept):
            raise ValueError(f"{given} would be rounded to a float; give only int64 costs, and FORBIDDEN to forbid")
