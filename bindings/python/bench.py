"""Times the building of a QUBO from Python, beside dimod. `make -C bindings bench` runs it."""

import statistics
import time
from collections.abc import Callable, Iterator
from typing import Any

import dimod
import numpy as np

import lowbound

VARIABLES = 500
TURNS = 31


def matrices() -> Iterator[tuple[str, Any]]:
    random = np.random.default_rng(0)
    whole, real = random.integers(-100, 101, (VARIABLES,) * 2), random.normal(size=(VARIABLES,) * 2)
    yield "integers, triangular", np.triu(whole)
    yield "integers, full", whole
    yield "reals, triangular", np.triu(real)
    yield "reals, symmetric", real + real.T
    yield "reals, full", real


def frozen_model(matrix: Any) -> None:
    lowbound.qubo_model(matrix).evaluate(np.zeros(VARIABLES, int))


def milliseconds(build: Callable[[Any], object], matrix: Any) -> float:
    start = time.perf_counter()
    build(matrix)
    return 1e3 * (time.perf_counter() - start)


def main() -> None:
    builders = (lambda matrix: dimod.BQM(matrix, "BINARY"), lowbound.qubo_model, frozen_model)
    print("| Matrix | dimod, ms | `qubo_model`, ms | Ratio | Then frozen, ms |\n|---|---:|---:|---:|---:|")
    for name, matrix in matrices():
        turns = [[milliseconds(build, matrix) for build in builders] for _ in range(TURNS)]
        theirs, ours, frozen = map(statistics.median, zip(*turns, strict=True))
        print(f"| {name} | {theirs:.1f} | {ours:.1f} | {ours / theirs:.1f} | {frozen:.1f} |")


if __name__ == "__main__":
    main()
