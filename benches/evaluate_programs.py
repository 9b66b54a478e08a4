"""The value of an assignment in an opb, lp or qap file, in exact fractions and sharing no code with the library."""

import math
import re
from fractions import Fraction

NUMBER = r"[0-9.]+(?:[eE][-+]?[0-9]+)?"
NAME = r"[A-Za-z_][\w#@]*"
LP_SECTION = r"(?im)^\s*(minimize|maximize|subject to|bounds|binaries|generals?|end)\s*$"


def holds(left: Fraction, relation: str, right: Fraction) -> bool:
    return {"<=": left <= right, ">=": left >= right, "=": left == right}[relation]


def qap_cost(text: str, places: list[int]) -> float:
    size = int(text.split()[0])
    if sorted(places) != list(range(size)):
        return math.inf
    entries = [int(word) for word in text.split()[-2 * size * size :]]
    return sum(
        entries[i * size + j] * entries[(size + places[i]) * size + places[j]] for i in range(size) for j in range(size)
    )


def opb_cost(text: str, assignment: list[int]) -> float | None:
    """None unless the variables are x1, x2 and so on. Any extra ones after them are not looked at."""

    def total(terms: str) -> Fraction:
        return Fraction(
            sum(
                Fraction(coefficient)
                for coefficient, literals in re.findall(rf"([-+]?{NUMBER})((?:\s+~?x\d+)+)", terms)
                if all(assignment[int(k) - 1] != bool(tilde) for tilde, k in re.findall(r"(~?)x(\d+)", literals))
            )
        )

    text = re.sub(r"(?m)^\*.*", "", text)
    if not all(re.fullmatch(r"min|max|soft|x[1-9]\d*", name) for name in re.findall(NAME, text)):
        return None
    cost, top = Fraction(0), None
    for statement in text.split(";")[:-1]:
        if "soft:" in statement:
            top = statement.partition(":")[2].strip()
        elif ":" in statement:
            cost = total(statement)
        else:
            weight, _, row = statement.rpartition("]")
            left, relation, right = re.split(r"([<>]?=)", row)
            if holds(total(left), relation, Fraction(right.strip())):
                continue
            if not weight:
                return math.inf
            cost += Fraction(weight.strip().removeprefix("["))
    return math.inf if top and cost >= Fraction(top) else float(cost)


def lp_sum(terms: str, values: dict[str, int]) -> Fraction:
    if found := re.search(r"([-+]?)\s*\[([^\]]*)\](\s*/\s*2)?", terms):
        inside = lp_sum(found[2], values) / (2 if found[3] else 1)
        return lp_sum(terms.replace(found[0], " ", 1), values) + (-inside if found[1] == "-" else inside)
    total = Fraction(0)
    for sign, number, product in re.findall(
        rf"(?=[-+\w.])([-+]?)\s*({NUMBER})?\s*({NAME}(?:\s*\*\s*{NAME}|\s*\^\s*2)?)?", terms
    ):
        if number or product:
            factors = math.prod(values[name] for name in re.findall(NAME, product)) ** (2 if "^" in product else 1)
            total += Fraction(sign + (number or "1")) * factors
    return total


def lp_cost(text: str, assignment: list[int]) -> float | None:
    """None unless every variable is whole, and every bound is written `l <= x <= u`."""
    _, *pieces = re.split(LP_SECTION, re.sub(rf"\\.*|{NAME}:", "", text))
    sections = {key.lower().removesuffix("s"): body for key, body in zip(pieces[::2], pieces[1::2], strict=True)}
    names = dict.fromkeys(re.findall(rf"(?<![\d.]){NAME}", " ".join(sections.values())))
    bounds = re.findall(rf"(\S+) <= ({NAME}) <= (\S+)", sections.get("bound", ""))
    whole = {*sections.get("general", "").split(), *sections.get("binarie", "").split()}
    if not names or set(names) != whole or len(bounds) != len(sections.get("bound", "").strip().splitlines()):
        return None
    ranges = {name: (math.ceil(Fraction(low)), Fraction(high)) for low, name, high in bounds}
    values = {}
    for name, index in zip(names, assignment, strict=True):
        low, high = ranges.get(name, (0, 1))
        values[name] = index if low >= 0 and high < 2 else low + index
        if not low <= values[name] <= high:
            return math.inf
    rows = re.findall(rf"([^<>=]*)([<>]?=)\s*([-+]?{NUMBER})", sections.get("subject to", ""))
    if not all(holds(lp_sum(left, values), relation, Fraction(right)) for left, relation, right in rows):
        return math.inf
    return float(lp_sum(pieces[1], values))
