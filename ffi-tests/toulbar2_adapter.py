"""Checks the toulbar2 adapter against plain toulbar2 on seeded random models: toulbar2_adapter.py ADAPTER [COUNT]"""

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
KINDS = ("dense", "sparse", "wide", "forbidden", "tight", "ternary", "larger", "global")


@dataclass(frozen=True)
class Table:
    scope: tuple[int, ...]
    costs: dict[tuple[int, ...], int]

    def cost(self, values: tuple[int, ...]) -> int:
        return self.costs[values]

    def text(self) -> str:
        rows = [" ".join(map(str, (*values, cost))) for values, cost in self.costs.items()]
        return "\n".join([f"0 {len(rows)}", *rows])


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
class AtLeast:
    """So many variables must take the value 0."""

    scope: tuple[int, ...]
    count: int

    def cost(self, values: tuple[int, ...]) -> int:
        return 0 if values.count(0) >= self.count else TOP

    def text(self) -> str:
        return f"-1 knapsackp {self.count}" + " 1 0 1" * len(self.scope)


Function = Table | SoftAllDifferent | AtLeast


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
        yield AtLeast(scope(7), draw.randint(2, 5))


def draw_sizes(draw: random.Random, kind: str) -> list[int]:
    # toulbar2 halves domains of more than ten values, and eliminates variables that have few neighbours.
    shapes = {"wide": (7, 6, 13), "sparse": (draw.randint(18, 28), 2, 4), "tight": (14, 4, 6)}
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


def main() -> None:
    adapter, count = sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 400
    seen: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        found = [fault for seed in range(count) for fault in faults(adapter, Path(folder, "model.wcsp"), seed, seen)]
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
