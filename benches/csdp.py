"""The exact optimum of a relaxation, by CSDP. Row and column 0 of its matrix stand for the constant 1."""

import itertools
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from . import process
from .generate import MOST_PAIR_COST, Dense

Constraint = tuple[dict[tuple[int, int], float], float]
"""The upper triangle of a symmetric matrix, and the value of its inner product with the unknown."""


@dataclass(frozen=True)
class Solved:
    optimum: float
    wall: float


def cost_matrix(model: Dense) -> NDArray[np.float64]:
    blocks = np.zeros((model.variables, model.values) * 2)
    blocks[model.scopes[0], :, model.scopes[1], :] = model.tables
    upper = np.pad(blocks.reshape(model.unary.size, -1), (1, 0))
    upper[0, 1:] = model.unary.ravel()
    return (upper + upper.T) / 2


def formulate(model: Dense, relaxation: str) -> tuple[NDArray[np.float64], list[Constraint]]:
    costs, kept = cost_matrix(model), model.values
    if relaxation == "orthogonal":
        # Each variable's last value is 1 less the others. Left in, it would leave the problem no interior.
        kept -= 1
        block = np.vstack([np.eye(kept), -np.ones(kept)])
        basis = np.pad(np.kron(np.eye(model.variables), block), (1, 0))
        basis[:: model.values, 0] = 1
        costs = basis.T @ costs @ basis

    constraints: list[Constraint] = [({(0, 0): 1}, 1)]
    constraints += [({(a, a): 1, (0, a): -0.5}, 0) for a in range(1, len(costs))]
    for start in range(1, len(costs), kept):
        values = range(start, start + kept)
        if relaxation == "orthogonal":
            constraints += [({pair: 1}, 0) for pair in itertools.combinations(values, 2)]
        else:
            constraints.append(({(0, a): 0.5 for a in values}, 1))
    return costs, constraints


def sdpa_text(objective: NDArray[np.float64], constraints: list[Constraint]) -> str:
    entries = {(int(i), int(j)): float(objective[i, j]) for i, j in np.argwhere(np.triu(objective))}
    lines = [f"{len(constraints)}\n1\n{len(objective)}", " ".join(str(value) for _, value in constraints)]
    for number, matrix in enumerate([entries, *(matrix for matrix, _ in constraints)]):
        lines += [f"{number} 1 {i + 1} {j + 1} {entry}" for (i, j), entry in matrix.items()]
    return "\n".join(lines) + "\n"


def csdp(program: Path, model: Dense, relaxation: str) -> Solved:
    """`relaxation` is bcd or orthogonal."""
    costs, constraints = formulate(model, relaxation)
    scale = -MOST_PAIR_COST  # CSDP maximises.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.dat-s").write_text(sdpa_text(costs / scale, constraints))
        finished = process.typical(lambda: process.run(program, "model.dat-s", folder=folder))
    [objective] = re.findall(r"Primal objective value: (\S+)", finished.output)
    return Solved(scale * float(objective), finished.wall)
