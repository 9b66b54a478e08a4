"""Random opb and lp files, in the forms that SCIP reads."""

from random import Random

RELATIONS = ("<=", "<=", ">=", ">=", "=")


def opb(random: Random) -> str:
    count = random.randint(2, 7)
    planted = [random.randint(0, 1) for _ in range(count)]

    def literal(index: int) -> str:
        return f"{random.choice(('', '', '~'))}x{index + 1}"

    def product() -> str:
        return " ".join(map(literal, random.sample(range(count), random.randint(1, 2))))

    rows = []
    for _ in range(random.randint(0, 3)):
        terms = [(random.randint(-5, 5), index, literal(index)) for index in random.choices(range(count), k=4)]
        value = sum(weight * (planted[index] != text.startswith("~")) for weight, index, text in terms)
        left = " ".join(f"{weight:+} {text}" for weight, _, text in terms)
        rows.append(f"{left} {random.choice(RELATIONS)} {value + random.choice((0, 0, 0, -1, 1))} ;\n")
    objective = " ".join(f"{random.randint(-9, 9):+} {product()}" for _ in range(2 * count))
    header = f"* #variable= {count} #constraint= {len(rows)}\n"
    return f"{header}{random.choice(('min', 'max'))}: {objective} ;\n{''.join(rows)}"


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
        rows.append(f"r{index}: {left} {random.choice(RELATIONS)} {right}")
    objective = " ".join(f"{number():+} {name}" for name in names)
    if random.random() < 0.15:
        objective += f" {number():+} fixed"
        bounds.append(f"fixed = {number()}")
    if random.random() < 0.8:
        pairs = [random.choices(names, k=2) for _ in range(4)]
        products = (f"{number():+} {a}^2" if a == b else f"{number():+} {a} * {b}" for a, b in pairs)
        objective += f"\n + [ {' '.join(products)} ] / 2"
    sections = {
        random.choice(("Minimize", "Maximize")): [f"obj: {objective} {number():+}"],
        "Subject To": rows,
        "Bounds": bounds,
        "Binaries": [name for name in names if name not in lows],
        "Generals": list(lows),
        "End": [],
    }
    return "".join(f"{title}\n" + "".join(f" {line}\n" for line in lines) for title, lines in sections.items())
