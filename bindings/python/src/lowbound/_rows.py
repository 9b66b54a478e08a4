"""Linear constraints with real coefficients, as the rows in whole numbers that the library takes."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal

from ._model import Model

Relation = Literal["<=", ">=", "=="]
Term = tuple[int, Sequence[int], float]
"""A variable, the integers that its values stand for, and its coefficient."""

_LARGEST_DENOMINATOR = 10**6
_LARGEST_NUMBER = 2**62
# dimod's own test of feasibility.
_ABSOLUTE_TOLERANCE, _RELATIVE_TOLERANCE = Fraction(1e-8), Fraction(1e-6)


def add_constraint(model: Model, terms: Sequence[Term], offset: float, relation: Relation, bound: float) -> bool:
    """Adds `offset + sum(coefficient * integer) relation bound`.

    A row in whole numbers is exact. Any other gets dimod's tolerance. Says whether it had to be widened past that.
    """
    given = [float(number) for number in (offset, bound, *(term[2] for term in terms))]
    if not all(map(math.isfinite, given)):
        raise ValueError("a constraint has a number that is not finite")
    numbers = [Fraction(number) for number in given]
    slack = _ABSOLUTE_TOLERANCE + _RELATIVE_TOLERANCE * abs(numbers[1])

    # Numbers such as 0.1 and 1/3 make a row of small integers, which is solved faster.
    simple = [number.limit_denominator(_LARGEST_DENOMINATOR) for number in numbers]
    entries, rest = _entries(terms, simple[2:]), simple[1] - simple[0]
    scale = math.lcm(*(number.denominator for number in simple))
    errors = [abs(number - near) for number, near in zip(numbers, simple, strict=True)]
    error = errors[0] + errors[1] + sum(abs(entry[2]) for entry in _entries(terms, errors[2:]))
    # It allows the same assignments if the tolerance covers its error, and not a step from one sum to the next.
    is_same = (scale == 1 and not error) or error <= slack < Fraction(1, scale) - error
    if is_same and _largest(entries, rest) * scale <= _LARGEST_NUMBER:
        model.add_row(_scaled(entries, Fraction(scale)), relation, int(rest * scale))
        return False
    _add_tolerant(model, terms, numbers, relation, slack)
    return True


def _add_tolerant(
    model: Model, terms: Sequence[Term], numbers: Sequence[Fraction], relation: Relation, slack: Fraction
) -> None:
    offset, bound, *coefficients = numbers
    entries, rest = _entries(terms, coefficients), bound - offset
    scale = _LARGEST_NUMBER / _largest(entries, abs(rest) + slack)
    # Each rounded term is off by under one unit. The row widens by that, so that it never cuts off a solution.
    rounded = _scaled(entries, scale)
    if relation != ">=":
        model.add_row(rounded, "<=", math.floor((rest + slack) * scale) + len(terms))
    if relation != "<=":
        model.add_row(rounded, ">=", math.ceil((rest - slack) * scale) - len(terms))


def _entries(terms: Sequence[Term], coefficients: Sequence[Fraction]) -> list[tuple[int, int, Fraction]]:
    return [
        (variable, value, coefficient * integer)
        for (variable, integers, _), coefficient in zip(terms, coefficients, strict=True)
        for value, integer in enumerate(integers)
        if integer
    ]


def _largest(entries: Sequence[tuple[int, int, Fraction]], bound: Fraction) -> Fraction:
    return max(abs(number) for number in (bound, *(entry[2] for entry in entries)))


def _scaled(entries: Sequence[tuple[int, int, Fraction]], scale: Fraction) -> list[tuple[int, int, int]]:
    return [(variable, value, round(number * scale)) for variable, value, number in entries]
