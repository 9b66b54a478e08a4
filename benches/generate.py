"""Seeded models, written once as files under target/."""

import itertools
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from .instances import Instance, cached

MOST_PAIR_COST = 5000
MOST_UNARY_COST = 1000


def wcsp_header(sizes: list[int], functions: int, top: int) -> bytes:
    return f"generated {len(sizes)} {max(sizes)} {functions} {top}\n{' '.join(map(str, sizes))}\n".encode()


@dataclass(frozen=True)
class Dense:
    """A complete graph with uniform costs: the paper's distribution, in thousandths."""

    variables: int
    values: int
    seed: int = 1

    def __str__(self) -> str:
        return f"{self.variables} × {self.values}"

    @cached_property
    def scopes(self) -> tuple[NDArray[np.intp], ...]:
        """The first and the second variable of each pair."""
        return np.triu_indices(self.variables, 1)

    @cached_property
    def unary(self) -> NDArray[np.int16]:
        return self._draw(MOST_UNARY_COST, self.variables, self.values)

    @cached_property
    def tables(self) -> NDArray[np.int16]:
        return self._draw(MOST_PAIR_COST, len(self.scopes[0]), self.values, self.values)

    @property
    def paper_rank(self) -> int:
        """LR-BCD's default."""
        return int(np.ceil(np.sqrt(2 * (self.variables * (1 + self.values) + 1))))

    @property
    def instance(self) -> Instance:
        return Instance(cached(f"dense-{self.variables}x{self.values}-{self.seed}.wcsp", self._write))

    def cost(self, assignment: NDArray[np.intp]) -> int:
        first, second = self.scopes
        pairs = self.tables[np.arange(len(first)), assignment[first], assignment[second]]
        return int(pairs.sum() + self.unary[np.arange(self.variables), assignment].sum())

    def _draw(self, most: int, *shape: int) -> NDArray[np.int16]:
        return np.random.default_rng([self.seed, *shape]).integers(0, most, shape, np.int16, endpoint=True)

    def _write(self, file: BinaryIO) -> None:
        functions = self.variables + len(self.tables)
        file.write(wcsp_header([self.values] * self.variables, functions, functions * MOST_PAIR_COST + 1))
        for variable, costs in enumerate(self.unary):
            lines = "".join(f"{value} {cost}\n" for value, cost in enumerate(costs))
            file.write(f"1 {variable} 0 {self.values}\n{lines}".encode())

        # Lines of one width are filled by indexing: formatting 50 million numbers would take a minute.
        width = len(str(self.values - 1))
        cells = itertools.product(range(self.values), repeat=2)
        places = np.array([f"{row:{width}} {column:{width}} " for row, column in cells], "S")
        numerals = np.array([f"{cost:4}\n" for cost in range(MOST_PAIR_COST + 1)], "S")
        table = np.empty(len(places), [("place", places.dtype), ("cost", numerals.dtype)])
        table["place"] = places
        for first, second, costs in zip(*self.scopes, self.tables, strict=True):
            table["cost"] = numerals[costs.ravel()]
            file.write(b"2 %d %d 0 %d\n%b" % (first, second, len(places), table.tobytes()))


def phasing_like(contigs: int, seed: int = 1) -> Instance:
    """Contigs lie along a genome of four haplotypes. Two on one haplotype pay the square of their overlap."""
    haplotypes, spacing, longest = 4, 3, 56

    def write(file: BinaryIO) -> None:
        random = np.random.default_rng([seed, contigs])
        starts = np.sort(random.integers(0, spacing * contigs, contigs))
        ends = starts + random.integers(2, longest, contigs)
        names = random.permutation(contigs)
        overlaps = [
            (names[left], names[right], int(min(ends[left], ends[right]) - starts[right]) ** 2)
            for left in range(contigs)
            for right in range(left + 1, np.searchsorted(starts, ends[left]))
        ]
        file.write(wcsp_header([haplotypes] * contigs, len(overlaps), len(overlaps) * longest**2 + 1))
        for first, second, cost in overlaps:
            lines = "".join(f"{value} {value} {cost}\n" for value in range(haplotypes))
            file.write(f"2 {first} {second} 0 {haplotypes}\n{lines}".encode())

    return Instance(cached(f"phasing-like-{contigs}-{seed}.wcsp", write))


def ising_grid(side: int, seed: int = 1) -> Instance:
    """Spins on a square grid, whose couplings are five times as strong as their fields."""

    def write(file: BinaryIO) -> None:
        random, spins = np.random.default_rng([seed, side]), range(1, side * side + 1)
        terms = [(spin, spin, random.integers(-100, 101)) for spin in spins]
        pairs = [(spin, spin + 1) for spin in spins if spin % side] + [(spin, spin + side) for spin in spins[:-side]]
        # A term on two variables counts twice.
        terms += [(first, second, random.integers(-250, 251)) for first, second in pairs]
        file.write(b"-%d %d\n" % (len(spins), len(terms)) + b"".join(b"%d %d %d\n" % term for term in terms))

    return Instance(cached(f"grid-{side}-{seed}.qpbo", write), "qpbo")


def _graph(name: str, vertices: int, edges: Iterable[tuple[int, int, int]]) -> Instance:
    def write(file: BinaryIO) -> None:
        lines = [b"%d %d %d\n" % (first + 1, second + 1, weight) for first, second, weight in edges]
        file.write(b"%d %d\n" % (vertices, len(lines)) + b"".join(lines))

    return Instance(cached(f"{name}.maxcut", write), "maxcut", sign=-1, variables=vertices)


def random_graph(vertices: int, edges: int, seed: int = 1) -> Instance:
    """Distinct edges of weight 1, drawn uniformly."""
    random, pairs = np.random.default_rng([seed, vertices, edges]), set[tuple[int, int]]()
    while len(pairs) < edges:
        first, second = sorted(random.choice(vertices, 2, replace=False).tolist())
        pairs.add((first, second))
    return _graph(f"random-{vertices}-{edges}-{seed}", vertices, ((*pair, 1) for pair in sorted(pairs)))


def cubic_lattice(side: int, seed: int = 1) -> Instance:
    """A torus in three dimensions, with weights of +1 and -1."""
    sites = np.arange(side**3).reshape(side, side, side)
    others = np.concatenate([np.roll(sites, 1, axis).ravel() for axis in range(3)])
    weights = np.random.default_rng([seed, side]).choice([-1, 1], len(others))
    return _graph(f"lattice-{side}-{seed}", side**3, zip(np.tile(sites.ravel(), 3), others, weights, strict=True))


def phasing_by(generator: Path, contigs: int) -> Instance:
    """What the Python script `generator phasing CONTIGS` prints."""
    command = [sys.executable, str(generator), "phasing", str(contigs)]
    name = f"{generator.stem}-phasing-{contigs}.wcsp"
    return Instance(cached(name, lambda file: subprocess.run(command, stdout=file, check=True)))
