"""Seeded integer programs: bounds beside HiGHS's LP, and optima beside SCIP's."""

import math

import numpy as np
import pyscipopt
import pytest
from scipy.optimize import linprog

import lowbound


class Program:
    """Integers from 0 to `tops`, under rows that one point meets or nearly meets."""

    def __init__(self, seed, variables, rows, top):
        random = np.random.default_rng(seed)
        self.tops = random.integers(1, top + 1, variables)
        self.costs = random.integers(-99, 100, variables) if seed % 2 else random.normal(size=variables)
        density = random.choice([3 / variables, 0.3, 1])
        self.matrix = random.integers(-3 * (seed % 3), 10, (rows, variables)) * (
            random.random((rows, variables)) < density
        )
        self.is_equality = random.random(rows) < 0.15
        self.bounds = self.matrix @ random.integers(0, self.tops + 1) + random.integers(-1, 6, rows) * ~self.is_equality

    def model(self):
        model = lowbound.Model(self.tops + 1)
        for variable, (cost, top) in enumerate(zip(self.costs, self.tops, strict=True)):
            model.add_unary(variable, cost * np.arange(top + 1))
        for row, bound, is_equality in zip(self.matrix, self.bounds, self.is_equality, strict=True):
            terms = [
                (own, label, row[own] * label) for own in np.flatnonzero(row) for label in range(self.tops[own] + 1)
            ]
            model.add_row(terms, "==" if is_equality else "<=", bound)
        return model

    def relaxed(self):
        equal, box = self.is_equality, [(0, top) for top in self.tops]
        rows = self.matrix[~equal], self.bounds[~equal], self.matrix[equal], self.bounds[equal]
        result = linprog(self.costs, *rows, bounds=box, method="highs")
        return result.fun if result.success else math.inf

    def optimum(self):
        scip = pyscipopt.Model()
        scip.hideOutput()
        point = [scip.addVar(vtype="I", ub=top, obj=cost) for top, cost in zip(self.tops, self.costs, strict=True)]
        for row, bound, is_equality in zip(self.matrix, self.bounds, self.is_equality, strict=True):
            total = pyscipopt.quicksum(int(entry) * own for entry, own in zip(row, point, strict=True))
            scip.addCons(total == int(bound) if is_equality else total <= int(bound))
        scip.optimize()
        return scip.getObjVal() if scip.getStatus() == "optimal" else math.inf


@pytest.mark.parametrize("seed", range(72))
def test_the_bound_is_no_weaker_than_the_lp(seed):
    shape = [(80, 40, 1), (30, 12, 40), (200, 150, 1), (40, 30, 3)][seed % 4] if seed < 60 else (300, 250, 1)
    program = Program(seed, *shape)
    relaxed = program.relaxed()
    for relaxation in ["lp", "auto"]:
        bounder = lowbound.Bounder(program.model(), relaxation=relaxation, sweeps=100)
        bounder.run()
        assert bounder.bound() >= relaxed or bounder.bound() == pytest.approx(relaxed, rel=1e-6)


@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_is_that_of_scip(seed):
    program = Program(seed, *[(25, 6, 1), (6, 3, 60), (10, 8, 4)][seed // 2 % 3])
    bounder = lowbound.Bounder(program.model())
    bounder.solve()
    assert bounder.bound() == pytest.approx(program.optimum(), rel=1e-7)
