"""Costs into the library and totals out of it, with no digit lost."""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, Final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Handle, c_array, c_indices, lib

FORBIDDEN: Final = 2**63 - 1
"""The integer cost that forbids. Among floats, infinity does."""

_FLOATS_SKIP_INTEGERS = 2.0**53
_INT64_END = 2.0**63
_RELATIONS = {"<=": lib.LOWBOUND_AT_MOST, ">=": lib.LOWBOUND_AT_LEAST, "==": lib.LOWBOUND_EQUAL}


def send_numbers(handle: Handle, verb: str, variables: tuple[int, ...], *numbers: float) -> None:
    array = exact(numbers)
    handle.call(verb + suffix_of(array), *variables, *array.tolist())


def send_table(
    handle: Handle, verb: str, variables: tuple[int, ...], costs: ArrayLike, sizes: Sequence[int]
) -> NDArray[Any]:
    array = shaped(costs, variables, sizes)
    handle.call(verb + suffix_of(array), *variables, *c_array(array))
    return array


def send_row(handle: Handle, verb: str, terms: Sequence[Sequence[Any]], relation: str, bound: float | Fraction) -> None:
    """Each term has the indices that the C function takes, and then its coefficient."""
    if relation not in _RELATIONS:
        raise ValueError(f"the relation is {relation!r}, not one of {', '.join(_RELATIONS)}")
    is_quadratic = verb == "add_quadratic_row"
    indices = [c_indices([term[place] for term in terms])[0] for place in range(4 if is_quadratic else 2)]
    has_products = is_quadratic and any(term[0] != term[2] for term in terms)
    numbers = row_numbers([bound, *(term[-1] for term in terms)], has_products=has_products)
    verb += "" if numbers.dtype == np.int64 else "_f64"
    handle.call(verb, *indices, *c_array(numbers[1:]), _RELATIONS[relation], numbers[0])


def shaped(costs: ArrayLike, variables: Sequence[int], sizes: Sequence[int]) -> NDArray[Any]:
    """The library sees only the length, which a transposed table shares."""
    array, shape = exact(costs), tuple(size_of(variable, sizes) for variable in variables)
    if array.shape != shape:
        raise ValueError(f"the costs have shape {array.shape}, but the variables need {shape}")
    return array


def size_of(variable: int, sizes: Sequence[int]) -> int:
    if not 0 <= variable < len(sizes):
        raise ValueError(f"there is no variable {variable} among {len(sizes)}")
    return sizes[variable]


def get_total(handle: Handle, verb: str, *arguments: object) -> float:
    """A bound or a cost, as an int where that is more precise than a float."""
    total: float = handle.get("double", verb, *arguments)
    if may_be_rounded(total):
        with suppress(OverflowError):  # The total has a fraction.
            total = handle.get("int64_t", verb + "_i64", *arguments)
    return total


def may_be_rounded(total: float) -> bool:
    """Whether an int64 could be more precise."""
    return _FLOATS_SKIP_INTEGERS <= abs(total) < _INT64_END


def suffix_of(costs: NDArray[Any]) -> str:
    """That of the functions which take exact costs of this type."""
    return "_i64" if costs.dtype == np.int64 else ""


def exact(costs: ArrayLike) -> NDArray[Any]:
    """The costs as int64 or float64."""
    if isinstance(costs, np.ma.MaskedArray) and np.ma.is_masked(costs):
        raise ValueError("some costs are masked; say what they are with `filled`")
    array = np.asarray(costs)
    if array.dtype.kind in "biu":
        if array.dtype.kind == "u" and int(array.max(initial=0)) > FORBIDDEN:
            raise OverflowError("an integer cost does not fit int64")
        return array.astype(np.int64, copy=False)
    if not np.can_cast(array.dtype, np.float64):
        raise TypeError(f"costs must fit int64 or float64, but their type is {array.dtype}")
    array = array.astype(np.float64, copy=False)
    if array.min(initial=0) > -_FLOATS_SKIP_INTEGERS and array.max(initial=0) < _FLOATS_SKIP_INTEGERS:
        return array
    if not isinstance(costs, np.ndarray):
        _refuse_rounded_integers(costs, array)
    elif (array == _INT64_END).any():
        raise ValueError("the cost 2.0**63 is FORBIDDEN rounded to a float; among floats, use math.inf to forbid")
    return array


def row_numbers(numbers: Sequence[Any], *, has_products: bool = False) -> NDArray[Any]:
    """A row's bound and coefficients: as int64 if they are integers or fractions that fit, and otherwise as float64."""
    if odd := [number for number in numbers if not hasattr(number, "__float__")]:
        raise TypeError(f"a row takes numbers, not {odd[0]!r}")
    if all(isinstance(number, Fraction) or (math.isfinite(number) and number == int(number)) for number in numbers):
        scale = math.lcm(*(number.denominator for number in numbers if isinstance(number, Fraction)))
        with suppress(OverflowError):
            whole = [int(number * scale) if isinstance(number, Fraction) else int(number) * scale for number in numbers]
            if not has_products or sum(map(abs, whole[1:])) < 2**63:
                return np.array(whole, np.int64)
    reals = np.array([float(number) for number in numbers])
    if math.isinf(reals[0]):
        return reals
    # The library keeps a whole float exact, and would so take a rounded integer for what was meant.
    for given, kept in zip(numbers, reals.tolist(), strict=True):
        if isinstance(given, int | np.integer) and int(given) not in (kept, Fraction(repr(kept))):
            raise ValueError(f"{given} would be rounded to a float; give a row of int64, or only floats")
    return reals


def _refuse_rounded_integers(costs: ArrayLike, array: NDArray[Any]) -> None:
    """NumPy turns a list that mixes integers with floats into floats, silently."""
    for given, kept in zip(np.asarray(costs, dtype=object).flat, array.flat, strict=True):
        if isinstance(given, int | np.integer) and int(given) != float(kept):
            raise ValueError(f"{given} would be rounded to a float; give only int64 costs, and FORBIDDEN to forbid")
