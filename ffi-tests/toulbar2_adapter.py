"""Checks the toulbar2 adapter against plain toulbar2 on seeded random models: toulbar2_adapter.py ADAPTER [COUNT]"""

import lzma
import math
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product
from pathlib import Path

TOP = 1_000_000
SEARCHES = (["--always"], ["--always", "--dfs"], [], ["--dfs"])
KINDS = (
    "dense",
    "sparse",
    "wide",
    "forbidden",
    "tight",
    "ternary",
    "larger",
    "global",
    "permutation",
    "different",
    "knapsack",
    "bits",
    "clauses",
)


SAMPLES = {
    "a.maxcut": ("4 4\n1 2 1.5\n2 3 2\n1 3 4\n3 3 9\n", 6),
    "a.mc": ("2 1\n1 2 0.5\n", 0.5),
    "large.mc": ("2 1\n1 2 90000000000\n", 9e10),
    "a.sparse": ("-2 -2\n1 1 -0.3\n1 2 0.01\n", 0.32),
    "a.qpbo": ("2 3\n1 1 -3\n2 2 -2\n1 2 2\n", -3),
    "a.dat": ("2\n1 2\n3 0\n5 7\n1 4\n", 22),
    "a.opb": ("min: -9000000000000 x1 x2 +1 x3;\n+1 x3 -1 x1 >= 0;\n", 1 - 9e12),
    "a.lp": ("Maximize\n obj: 2 a + 3 b\nSubject To\n c: a + b <= 1\nBinaries\n a b\nEnd\n", 3),
    "a.uai": ("MARKOV 2 2 2 1 2 0 1 4 0.5 8 2 1\n", -math.log(8)),
    "a.LG": ("MARKOV 2 2 2 1 2 0 1 4 0.5 8 2 1\n", -8),
    "a.cfn": ("{problem {name a mustbe >-9.0} variables {x 2} functions {f {scope [x] costs [-1.5 2.5]}}}\n", 2.5),
}
"""A file of each other format, and its optimum by hand."""
BAD_SAMPLES = {
    "b.txt": "2 1\n1 2 1\n",
    "b.maxcut": "2 1\n1 3 1\n",
    "b.mc": "2.5 1\n1 2 1\n",
    "b.qap": "2\n1 2 3\n",
    "c.qap": "1\n-1 x\n",
}


@dataclass(frozen=True)
class Table:
    scope: tuple[int, ...]
    costs: dict[tuple[int, ...], int]
    default: int = 0

    def cost(self, values: tuple[int, ...]) -> int:
        return self.costs.get(values, self.default)

    def text(self) -> str:
        rows = [" ".join(map(str, (*values, cost))) for values, cost in self.costs.items()]
        return "\n".join([f"{self.default} {len(rows)}", *rows])


@dataclass(frozen=True)
class SoftAllDifferent:
    scope: tuple[int, ...]
    penalty: int

    def cost(self, values: tuple[int, ...]) -> int:
        return self.penalty * (len(values) - len(set(values)))

    def text(self) -> str:
        # Plain toulbar2 can loop for ever on `salldiff`, the flow-based form.
        return f"-1 salldiffdp var {self.penalty}"


@dataclass(frozen=True)
class AllDifferent:
    scope: tuple[int, ...]
    excepted: tuple[int, ...] = ()

    def cost(self, values: tuple[int, ...]) -> int:
        counted = [value for value in values if value not in self.excepted]
        return 0 if len(set(counted)) == len(counted) else TOP

    def text(self) -> str:
        return " ".join(map(str, ("-1 alldiff", len(self.excepted), *self.excepted, 0)))


@dataclass(frozen=True)
class Knapsack:
    """The weights of the values that are taken sum to at least `least`."""

    scope: tuple[int, ...]
    weights: tuple[tuple[int, ...], ...]
    least: int

    def cost(self, values: tuple[int, ...]) -> int:
        return 0 if sum(row[value] for row, value in zip(self.weights, values, strict=True)) >= self.least else TOP

    def text(self) -> str:
        rows = [
            f"{len(row)} " + " ".join(f"{value} {weight}" for value, weight in enumerate(row)) for row in self.weights
        ]
        return f"-1 knapsackp {self.least} " + " ".join(rows)


Function = Table | SoftAllDifferent | AllDifferent | Knapsack


def draw_rows(draw: random.Random, sizes: list[int], arities: list[int], most: int) -> Iterator[Knapsack]:
    """Inequalities, and equalities in two halves. One planted assignment meets them all."""
    planted = [draw.randrange(size) for size in sizes]
    for arity in arities:
        scope = tuple(draw.sample(range(len(sizes)), arity))
        weights = tuple(
            (0, *(draw.choice((-1, 1)) * draw.randint(1, most) for _ in range(1, sizes[at]))) for at in scope
        )
        total = sum(row[planted[at]] for row, at in zip(weights, scope, strict=True))
        yield Knapsack(scope, weights, total)
        if draw.random() < 0.5:
            yield Knapsack(scope, tuple(tuple(-weight for weight in row) for row in weights), -total)


def draw_functions(draw: random.Random, kind: str, sizes: list[int]) -> Iterator[Function]:
    variables, most = range(len(sizes)), draw.choice((3, 100, 5000))
    density = draw.uniform(0.15, 0.4) if kind == "sparse" else draw.uniform(0.6, 1)
    forbidden = {"forbidden": 0.05, "tight": draw.uniform(0.1, 0.3)}.get(kind, 0)

    def scope(arity: int) -> tuple[int, ...]:
        return tuple(draw.sample(variables, arity))

    def table(scope: tuple[int, ...], forbidden: float) -> Table:
        tuples = product(*(range(sizes[variable]) for variable in scope))
        return Table(scope, {each: TOP if draw.random() < forbidden else draw.randint(0, most) for each in tuples})

    yield from (table((variable,), 0) for variable in variables)
    yield from (table(pair, forbidden) for pair in combinations(variables, 2) if draw.random() < density)
    if kind in ("ternary", "larger"):
        yield from (table(scope(3 if kind == "ternary" else 4), 0.05) for _ in range(draw.randint(1, 4)))
    if kind == "global":
        yield SoftAllDifferent(scope(4), most)
        members = scope(7)
        yield Knapsack(members, tuple((1,) + (0,) * (sizes[at] - 1) for at in members), draw.randint(2, 5))
    if kind == "clauses":
        for arity in (4, 5, 7, 11):
            yield Table(scope(arity), {tuple(draw.choices((0, 1), k=arity)): draw.choice((most, 9 * most, TOP))})
        yield Table(scope(6), {tuple(draw.choices((0, 1), k=6)): draw.randint(0, most) for _ in range(9)}, most)
    if kind == "permutation":
        yield AllDifferent(tuple(variables))
    if kind == "different":
        yield from (AllDifferent(scope(draw.randint(4, 5)), draw.choice(((), (0,), (1, 3)))) for _ in range(2))
    if kind == "knapsack":
        yield from draw_rows(draw, sizes, [draw.randint(3, 9) for _ in range(3)], 9)
    if kind == "bits":
        yield from draw_rows(draw, sizes, [2, 3, 3, 3, 4, 12], 1)


def draw_sizes(draw: random.Random, kind: str) -> list[int]:
    # toulbar2 halves domains of more than ten values, and eliminates variables that have few neighbours.
    shapes = {"wide": (7, 6, 13), "sparse": (draw.randint(18, 28), 2, 4), "tight": (14, 4, 6)}
    shapes |= {"permutation": (7, 7, 7), "different": (8, 5, 7), "bits": (draw.randint(22, 30), 2, 2)}
    shapes["clauses"] = shapes["bits"]
    count, least, most = shapes.get(kind, (draw.randint(11, 16), 2, 4))
    return [draw.randint(least, most) for _ in range(count)]


def wcsp(sizes: list[int], functions: list[Function]) -> str:
    lines = [f"random {len(sizes)} {max(sizes)} {len(functions)} {TOP}", " ".join(map(str, sizes))]
    lines += [" ".join(map(str, (len(each.scope), *each.scope, each.text()))) for each in functions]
    return "\n".join(lines) + "\n"


def run(*command: str) -> dict[str, list[int]]:
    """The figures that the adapter prints, by the first word of their line."""
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, timeout=60).stdout
    lines = [line.split() for line in output.splitlines() if not line.startswith("seconds")]
    return {name: [int(figure) for figure in figures] for name, *figures in lines}


def faults(adapter: str, path: Path, seed: int, seen: Counter[str]) -> Iterator[str]:
    draw, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    sizes = draw_sizes(draw, kind)
    functions = list(draw_functions(draw, kind, sizes))
    path.write_text(wcsp(sizes, functions))
    expected = run(adapter, "--plain", str(path)).get("optimum")
    seen["infeasible"] += expected is None
    for flags in SEARCHES:
        report = run(adapter, *flags, str(path))
        case = f"seed {seed} ({kind}), flags {flags}"
        if report.get("optimum") != expected:
            yield f"{case}: the optimum is {report.get('optimum')}, but plain toulbar2 finds {expected}"
        elif expected is not None:
            values = report["assignment"]
            total = sum(each.cost(tuple(values[variable] for variable in each.scope)) for each in functions)
            if [total] != expected:
                yield f"{case}: the assignment costs {total}, not {expected}"
        seen[f"{kind} {flags}"] += report["prunes"][0] > 0
        seen.update({name: report[name][0] for name in ("calls", "prunes", "replayed")})


def format_faults(adapter: str, folder: Path) -> Iterator[str]:
    for name, (text, optimum) in SAMPLES.items():
        Path(folder, name).write_text(text)
        Path(folder, f"{name}.xz").write_bytes(lzma.compress(text.encode()))
        for file, flags in product((name, f"{name}.xz"), ([], ["--plain"])):
            output = subprocess.run(
                [adapter, *flags, folder / file], capture_output=True, text=True, check=False
            ).stdout
            if not output.startswith("optimum") or abs(float(output.split()[1]) - optimum) > 1e-5:
                yield f"{file} {flags}: the optimum is {optimum}, but it prints {output!r}"
    for name, text in BAD_SAMPLES.items():
        Path(folder, name).write_text(text)
        finished = subprocess.run([adapter, folder / name], capture_output=True, text=True, check=False)
        if finished.returncode != 2 or name not in finished.stderr:
            yield f"{name} is not refused by name: {finished.stdout}{finished.stderr}"


def main() -> None:
    adapter, count = sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 520
    seen: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        found = [fault for seed in range(count) for fault in faults(adapter, Path(folder, "model.wcsp"), seed, seen)]
        found += format_faults(adapter, Path(folder))
    # Agreement shows nothing unless lowbound took part.
    cases = [f"{kind} {flags}" for kind in KINDS for flags in SEARCHES if "--always" in flags]
    found += [f"{case}: lowbound pruned in few models" for case in cases if 4 * len(KINDS) * seen[case] < count]
    found += [f"nothing was {name}" for name in ("infeasible", "replayed") if not seen[name]]
    for fault in found:
        print(f"FAILED  {fault}")
    print(
        f"{count} models ({seen['infeasible']} infeasible), {len(SEARCHES)} searches each: "
        f"{seen['calls']} calls to lowbound, {seen['prunes']} prunes, "
        f"{seen['replayed']} nodes replayed, {len(found)} faults"
    )
    sys.exit(1 if found else 0)


if __name__ == "__main__":
    main()
