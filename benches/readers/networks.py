"""Random wcsp and cfn files with the global functions that only a recent toulbar2 reads."""

import json
from random import Random

TOP = 1000
UNMOVED = {"deltacosts": [], "lb": 0, "assigneddeltas": 0}
"""toulbar2 1.4.0.3 requires a knapsack to say that no costs were moved into it."""


def structure(random: Random) -> tuple[list[list[int]], list[list[int]]]:
    """The unary costs of each variable, and the scopes of the global functions."""
    count = random.randint(4, 5)
    size = random.randint(count, count + 1)
    costs = [[random.randint(0, 20) for _ in range(size)] for _ in range(count)]
    return costs, [random.sample(range(count), random.randint(2, count)) for _ in range(random.randint(1, 2))]


def weights(random: Random, scope: list[int]) -> list[tuple[int, int, int]]:
    """Two values of each variable, and their weights."""
    return [(variable, value, random.randint(-4, 6)) for variable in scope for value in random.sample(range(4), 2)]


def spaced(*numbers: int) -> str:
    return " ".join(map(str, numbers))


def wcsp(random: Random) -> str:
    costs, scopes = structure(random)
    lines = [f"m {len(costs)} {len(costs[0])} {len(costs) + len(scopes)} {TOP}", spaced(*map(len, costs))]
    for variable, row in enumerate(costs):
        lines += [f"1 {variable} 0 {len(row)}", *(spaced(value, cost) for value, cost in enumerate(row))]
    for scope in scopes:
        triples, capacity = weights(random, scope), random.randint(-2, 6)
        lists = (spaced(2, *one[1:], *two[1:]) for one, two in zip(triples[::2], triples[1::2], strict=True))
        bodies = (
            "alldiff 0 0",
            f"alldiff 1 {random.randrange(4)} 0",
            f"salldiff {random.choice(('var', 'dec'))} {random.randint(1, 9)}",
            f"knapsackv {capacity} {len(triples)} {' '.join(spaced(*triple) for triple in triples)}",
            f"knapsackp {capacity} {' '.join(lists)}",
        )
        lines.append(f"{len(scope)} {spaced(*scope)} -1 {random.choice(bodies)}")
    return "\n".join(lines) + "\n"


def cfn(random: Random) -> str:
    costs, scopes = structure(random)
    functions: dict[str, object] = {f"u{at}": {"scope": [at], "costs": row} for at, row in enumerate(costs)}
    for index, scope in enumerate(scopes):
        bodies: tuple[tuple[str, object], ...] = (
            ("alldiff", {"exceptedvalues": random.sample(range(4), random.randint(0, 1)), "deltacosts": []}),
            ("salldiff", {"metric": random.choice(("var", "dec")), "cost": random.randint(1, 9)}),
            ("knapsackv", {"capacity": random.randint(-2, 6), "weightedvalues": weights(random, scope), **UNMOVED}),
        )
        keyword, parameters = random.choice(bodies)
        functions[f"g{index}"] = {"scope": scope, "type": keyword, "params": parameters}
    variables = {f"n{at}": [f"v{value}" for value in range(len(row))] for at, row in enumerate(costs)}
    return json.dumps({"problem": {"name": "m", "mustbe": f"<{TOP}"}, "variables": variables, "functions": functions})
