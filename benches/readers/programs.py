"""Random opb, wbo, lp and mps files, in the forms that SCIP reads."""

import math
from random import Random

RELATIONS = ("<=", "<=", ">=", ">=", "=")


def opb_product(random: Random, count: int, length: int) -> list[tuple[int, bool]]:
    """Variables, and whether each is negated."""
    return [(index, random.random() < 1 / 3) for index in random.sample(range(count), min(length, count))]


def opb_term(weight: int, product: list[tuple[int, bool]]) -> str:
    return " ".join([f"{weight:+}", *(f"{'~' * negated}x{index + 1}" for index, negated in product)])


def opb_row(random: Random, planted: list[int], misses: tuple[int, ...], longest: int = 3) -> str:
    lengths = [min(length, longest) for length in random.choices((1, 1, 1, 2, 3), k=4)]
    terms = [(random.randint(-5, 5), opb_product(random, len(planted), length)) for length in lengths]
    value = sum(weight for weight, product in terms if all(planted[index] != negated for index, negated in product))
    return (
        f"{' '.join(opb_term(*term) for term in terms)} {random.choice(RELATIONS)} {value + random.choice(misses)} ;\n"
    )


def opb(random: Random, longest: int = 1) -> str:
    count = random.randint(2, 7)
    planted = [random.randint(0, 1) for _ in range(count)]
    rows = [opb_row(random, planted, (0, 0, 0, -1, 1), longest) for _ in range(random.randint(0, 3))]
    terms = (
        opb_term(random.randint(-9, 9), opb_product(random, count, random.randint(1, 2))) for _ in range(2 * count)
    )
    header = f"* #variable= {count} #constraint= {len(rows)}\n"
    return f"{header}{random.choice(('min', 'max'))}: {' '.join(terms)} ;\n{''.join(rows)}"


def opb_with_products(random: Random) -> str:
    return opb(random, longest=3)


def wbo(random: Random) -> str:
    planted = [random.randint(0, 1) for _ in range(random.randint(2, 7))]
    rows = [f"[{random.randint(1, 9)}] {opb_row(random, planted, (0, -2, 2))}" for _ in range(6)]
    header = f"* #variable= {len(planted)} #constraint= {len(rows) + 1}\nsoft: {random.choice(('', 15))} ;\n"
    return header + "".join(rows) + opb_row(random, planted, (0,))


def lp(random: Random) -> str:
    names = random.sample(["a", "b2", "open", "y#1", "k_3", "w"], random.randint(2, 5))
    lows = {name: random.randint(-3, 2) for name in names if random.random() < 0.5}
    highs = {name: low + random.randint(0, 3) for name, low in lows.items()}
    planted = {name: random.randint(lows.get(name, 0), highs.get(name, 1)) for name in names}
    bounds = [f"{low - random.choice((0, 0.5))} <= {name} <= {highs[name]}" for name, low in lows.items()]

    def number() -> float:
        """Doubles hold these and their sums, so SCIP's tolerances change nothing."""
        return random.randint(-12, 12) / random.choice((1, 1, 4))

    rows = []
    for index in range(random.randint(0, 3)):
        terms = [(number(), name) for name in random.choices(names, k=3)]
        left = " ".join(f"{weight:+} {name}" for weight, name in terms)
        if random.random() < 0.15:
            left += f" {random.choice((-2, -1, 1)):+} slack{index}"
            bounds.append(f"{random.choice((0, -0.5))} <= slack{index} <= {random.choice((1, 2.5, '+inf'))}")
        right = sum(weight * planted[name] for weight, name in terms) + random.choice((0, 0, 0, -0.5, 1))
        if random.random() < 0.3:
            weight, pair = number(), random.sample(names, 2)
            left += f" + [ {weight:+} {' * '.join(pair)} ]"
            right += weight * math.prod(planted[name] for name in pair)
        rows.append(f"r{index}: {left} {random.choice(RELATIONS)} {right}")
    objective = " ".join(f"{number():+} {name}" for name in names)
    if random.random() < 0.15:
        objective += f" {number():+} fixed"
        bounds.append(f"fixed = {number()}")
    sense = random.choice(("Minimize", "Maximize"))
    if random.random() < 0.3:
        objective += f" {random.choice((1, 2.5)) * (1 if sense == 'Minimize' else -1):+} span"
        bounds.append(random.choice(("span free", "-0.5 <= span <= 9")))
        for index in range(2):
            load = " ".join(f"{number():+} {name}" for name in names)
            rows.append(f"load{index}: {load} -{random.choice((1, 2, 3))} span <= {number()}")
    if random.random() < 0.8:
        pairs = [random.choices(names, k=2) for _ in range(4)]
        products = (f"{number():+} {a}^2" if a == b else f"{number():+} {a} * {b}" for a, b in pairs)
        objective += f"\n + [ {' '.join(products)} ] / 2"
    sections = {
        sense: [f"obj: {objective} {number():+}"],
        "Subject To": rows,
        "Bounds": bounds,
        "Binaries": [name for name in names if name not in lows],
        "Generals": list(lows),
        "End": [],
    }
    return text_of(sections)


def mps(random: Random) -> str:
    """Some integers get their bounds from a row with a range."""
    count = random.randint(2, 5)
    columns: list[dict[str, float]] = [{"cost": random.randint(-12, 12) / 4} for _ in range(count)]
    rows, sides, ranges, bounds = ["N cost"], [f"R cost {random.randint(-5, 5)}"], [], []
    planted = []

    def add_row(terms: dict[int, float], low: float, width: float | None) -> None:
        name, kind = f"r{len(rows)}", random.choice("LGE")
        goes_down = kind == "L" or (kind == "E" and random.random() < 0.5)
        rows.append(f"{kind} {name}")
        sides.append(f"R {name} {low + (width or 0) * goes_down}")
        if width is not None:
            ranges.append(f"R {name} {-width if goes_down else width}")
        for index, weight in terms.items():
            columns[index][name] = weight

    for index in range(count):
        low = random.randint(-3, 2)
        high = low + random.randint(0, 3)
        spellings = {"BV": (0, 1), f"FX {low}": (low, low), f"LO {low},UP {high}": (low, high)}
        spellings |= {f"LI {low},UI {high}": (low, high), "FR": (low, high), f"MI,UP {high}": (low, high)}
        spelling, (low, high) = random.choice(list(spellings.items()))
        bounds += [f"{bound[:2]} B x{index}{bound[2:]}" for bound in spelling.split(",")]
        if spelling.startswith(("FR", "MI")):
            add_row({index: 1.5}, 1.5 * low - 0.25, 1.5 * (high - low) + 0.5)
        planted.append(random.randint(low, high))
    for _ in range(random.randint(0, 3)):
        terms = {index: random.randint(-12, 12) / 4 for index in random.sample(range(count), 2)}
        value = sum(weight * planted[index] for index, weight in terms.items())
        add_row(terms, value + random.choice((0, 0, 0, -0.5, 1)), random.choice((None, 0, 2.5)))
    entries = [f"x{index} {row} {weight}" for index, column in enumerate(columns) for row, weight in column.items()]
    sections = {
        "NAME random": [],
        "OBJSENSE": [random.choice(("MIN", "MAX"))],
        "ROWS": rows,
        "COLUMNS": ["M 'MARKER' 'INTORG'", *entries, "M 'MARKER' 'INTEND'"],
        "RHS": sides,
        "RANGES": ranges,
        "BOUNDS": bounds,
    }
    if random.random() < 0.5:
        pairs = {tuple(sorted(random.choices(range(count), k=2))) for _ in range(3)}
        sections["QUADOBJ"] = [f"x{one} x{other} {random.randint(1, 6)}" for one, other in sorted(pairs)]
    return text_of(sections | {"ENDATA": []})


def text_of(sections: dict[str, list[str]]) -> str:
    return "".join(f"{title}\n" + "".join(f" {line}\n" for line in lines) for title, lines in sections.items())
