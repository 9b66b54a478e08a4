"""The value of an assignment, read straight from the file and sharing no code with the library."""

import lzma
import math
import re
from collections.abc import Callable, Iterator

from .evaluate_programs import lp_cost, opb_cost, qap_cost
from .instances import Instance

FORMATS = ("wcsp", "uai", "lg", "maxcut", "qpbo", "opb", "lp", "qap")
PLAIN_ALL_DIFFERENT = "distinct"
"""Replaces an `alldiff` with no excepted values, whose parameters end with their line."""


def evaluate(instance: Instance, assignment: list[int]) -> float | None:
    """None for what is not read here, such as cfn, and wcsp with formulas or shared tables. Infinite if infeasible."""
    if instance.format not in FORMATS:
        return None
    data = instance.path.read_bytes()
    text = (lzma.decompress(data) if instance.path.suffix == ".xz" else data).decode()
    match instance.format:
        case "wcsp":
            plain = re.sub(r"(?m)-1 alldiff( 0){0,2}\s*$", f" -1 {PLAIN_ALL_DIFFERENT}", text)
            return wcsp_cost(iter(plain.split()), assignment)
        case "uai":
            return energy(iter(text.split()), assignment, lambda entry: math.log(entry) if entry else -math.inf)
        case "lg":
            return energy(iter(text.split()), assignment, lambda entry: entry)
        case "opb":
            return opb_cost(text, assignment)
        case "lp":
            return lp_cost(text, assignment)
        case "qap":
            return qap_cost(text, assignment)
        case "maxcut":
            return sum(weight for i, j, weight in terms(text) if assignment[i] != assignment[j])
        case _:
            spins = int(text.split(maxsplit=1)[0]) < 0
            x = [1 - 2 * value for value in assignment] if spins else assignment
            return sum(weight * x[i] * (1 if i == j else 2 * x[j]) for i, j, weight in terms(text))


def integers(words: Iterator[str], count: int) -> list[int]:
    return [int(next(words)) for _ in range(count)]


def wcsp_cost(words: Iterator[str], assignment: list[int]) -> float | None:
    next(words)
    variables, _, functions, top = integers(words, 4)
    integers(words, variables)
    total = 0
    for _ in range(functions):
        arity = int(next(words))
        taken = [assignment[variable] for variable in integers(words, abs(arity))]
        cost, count = int(next(words)), next(words)
        if count == PLAIN_ALL_DIFFERENT:
            total += top if len(set(taken)) < len(taken) else 0
            continue
        if arity < 0 or not count.isdigit():
            return None
        for _ in range(int(count)):
            *values, listed = integers(words, arity + 1)
            if values == taken:
                cost = listed
        total += cost
    return total if total < top else math.inf


def energy(words: Iterator[str], assignment: list[int], logarithm: Callable[[float], float]) -> float:
    next(words)
    sizes = integers(words, int(next(words)))
    scopes = [integers(words, int(next(words))) for _ in range(int(next(words)))]
    total = 0.0
    for scope in scopes:
        table = [next(words) for _ in range(int(next(words)))]
        place = 0
        for variable in scope:
            place = place * sizes[variable] + assignment[variable]
        total -= logarithm(float(table[place]))
    return total


def terms(text: str) -> Iterator[tuple[int, int, float]]:
    for line in text.strip().splitlines()[1:]:
        first, second, weight = line.split()
        yield int(first) - 1, int(second) - 1, float(weight)
