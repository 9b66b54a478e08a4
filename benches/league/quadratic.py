"""Two-valued models as quadratic functions of zeros and ones, and their text for the peers."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ..evaluate import integers, terms
from ..instances import Instance

Quadratic = dict[tuple[int, ...], float]
"""Coefficients by the sorted variables of their product. The constant has none."""


def read(instance: Instance) -> Quadratic | None:
    """In the file's own sense. None if the model has no such form, or if its format is not read here."""
    match instance.format:
        case "maxcut":
            return of_cut(instance.path.read_text())
        case "qpbo":
            return of_qpbo(instance.path.read_text())
        case "uai":
            return of_uai(iter(instance.path.read_text().split()))
        case _:
            return None


def of_cut(text: str) -> Quadratic:
    function: Quadratic = defaultdict(float)
    for i, j, weight in terms(text):
        if i != j:
            function[i,] += weight
            function[j,] += weight
            function[min(i, j), max(i, j)] -= 2 * weight
    return function


def of_qpbo(text: str) -> Quadratic | None:
    if int(text.split(maxsplit=1)[0]) < 0:
        return None
    function: Quadratic = defaultdict(float)
    for i, j, weight in terms(text):
        function[tuple(sorted({i, j}))] += weight if i == j else 2 * weight
    return function


def of_uai(words: Iterator[str]) -> Quadratic | None:
    next(words)
    sizes = integers(words, int(next(words)))
    scopes = [integers(words, int(next(words))) for _ in range(int(next(words)))]
    if any(size != 2 for size in sizes) or any(len(scope) > 2 for scope in scopes):
        return None
    function: Quadratic = defaultdict(float)
    for scope in scopes:
        weights = [float(next(words)) for _ in range(int(next(words)))]
        if not all(weights):
            return None
        # A cell's indicator is a product of x and 1 - x, which is multiplied out.
        for cell, weight in zip(itertools.product((0, 1), repeat=len(scope)), weights, strict=True):
            for taken in itertools.product(*(range(value, 2) for value in cell)):
                product = tuple(sorted(set(itertools.compress(scope, taken))))
                function[product] -= (-1) ** (sum(taken) - sum(cell)) * math.log(weight)
    return function


def of_qap(text: str) -> tuple[Quadratic, list[range]]:
    """Variable `n i + a` puts facility `i` at place `a`. Exactly one variable of each range is 1."""
    words = iter(text.split())
    n = int(next(words))
    flows, distances = ([integers(words, n) for _ in range(n)] for _ in range(2))
    function: Quadratic = defaultdict(float)
    for i, j, a, b in itertools.product(range(n), repeat=4):
        if (i == j) == (a == b) and (weight := flows[i][j] * distances[a][b]):
            function[tuple(sorted({n * i + a, n * j + b}))] += weight
    function[n * n - 1,] += 0
    return function, [each for i in range(n) for each in (range(n * i, n * i + n), range(i, n * n, n))]


def variables(function: Quadratic) -> range:
    return range(1 + max(itertools.chain(*function), default=0))


def qpbo_text(function: Quadratic, sign: int) -> str:
    """The format has no constant, and counts a product of two variables twice."""
    lines = [f"{each[0] + 1} {each[-1] + 1} {weight / len(each)!r}" for each, weight in sorted(function.items())]
    return "\n".join([f"{len(variables(function))} {sign * len(lines)}", *lines, ""])


def lp_text(function: Quadratic, sign: int, one_hot: Iterable[range] = ()) -> str:
    """The LP format halves what is in brackets. The constant is the weight of a fixed variable."""
    names = variables(function)
    linear = [f" {function.get((i,), 0.0):+} x{i}" for i in names]
    products = [f" {2 * weight:+} x{each[0]} * x{each[1]}" for each, weight in function.items() if len(each) == 2]
    lines = ["Minimize" if sign > 0 else "Maximize", f" value: {function.get((), 0.0):+} one", *linear]
    if products:
        lines += [" + [", *products, " ] / 2"]
    lines += ["Subject To", " fixed: one = 1", *(f" {' + '.join(f'x{i}' for i in row)} = 1" for row in one_hot)]
    lines += ["Binaries", *(f" x{i}" for i in names), "End", ""]
    return "\n".join(lines)
