"""SCIP's search on a QUBO, with lowbound as its relaxator and branching rule.

    python scip_relaxator.py [VARIABLES]

It solves a dense random model. docs/scip.md has a plugin in C that finds the objective by itself.
"""

import math
import sys
from itertools import combinations
from typing import Any

import numpy as np
import pyscipopt
from numpy.typing import NDArray
from pyscipopt.scip import PY_SCIP_PARAMSETTING as SETTING
from pyscipopt.scip import PY_SCIP_RESULT as RESULT
from pyscipopt.scip import Relax

import lowbound

FIRST_PRIORITY = 1_000_000


class Relaxator(Relax):
    def __init__(self, weights: NDArray[np.int64], x: list[Any], total: Any) -> None:
        model = lowbound.Model([2] * len(x))
        for i in range(len(x)):
            model.add_unary(i, [0, weights[i, i]])
        for i, j in combinations(range(len(x)), 2):
            model.add_pairwise(i, j, [[0, 0], [0, weights[i, j] + weights[j, i]]])
        self.bounder, self.x, self.total = lowbound.Bounder(model), x, total
        self.prunes = 0

    def cutoff(self) -> float:
        """The totals are whole, and SCIP's carry rounding errors."""
        return round(self.model.getPrimalbound()) if self.model.getNSols() else math.inf

    def relaxexec(self) -> dict[str, Any]:
        local = [self.model.getTransformedVar(each) for each in self.x]
        self.bounder.set_domains(
            [flag for each in local for flag in (each.getLbLocal() < 0.5, each.getUbLocal() > 0.5)]
        )
        self.bounder.set_cutoff(self.cutoff())
        self.bounder.run()
        self.bounder.round()
        if (assignment := self.bounder.best_assignment()) is not None and self.bounder.best_cost() < self.cutoff():
            solution = self.model.createOrigSol()
            for variable, value in zip([*self.x, self.total], [*assignment, self.bounder.best_cost()], strict=True):
                solution[variable] = value
            self.model.trySol(solution, printreason=False)
        if self.bounder.bound() >= self.cutoff():
            self.prunes += 1
            return {"result": RESULT.CUTOFF}
        return {"result": RESULT.SUCCESS, "lowerbound": self.bounder.bound()}


class Branching(pyscipopt.Branchrule):
    def __init__(self, relaxator: Relaxator) -> None:
        self.relaxator = relaxator

    def branchexecext(self, allowaddcons: bool) -> dict[str, Any]:
        choice = self.relaxator.bounder.branch()
        variable = choice and self.model.getTransformedVar(self.relaxator.x[choice[0]])
        if variable is None or variable.getLbLocal() == variable.getUbLocal():
            return {"result": RESULT.DIDNOTRUN}
        self.model.branchVar(variable)
        return {"result": RESULT.BRANCHED}

    branchexecps = branchexeclp = branchexecext


def solve(weights: NDArray[np.int64]) -> tuple[int, int]:
    """The least value of x'Wx on zeros and ones, and the number of nodes that lowbound pruned."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    x = [scip.addVar(vtype="B") for _ in weights]
    total = scip.addVar(lb=None, obj=1)
    scip.addCons(pyscipopt.quicksum(int(weight) * x[i] * x[j] for (i, j), weight in np.ndenumerate(weights)) <= total)
    relaxator = Relaxator(weights, x, total)
    scip.includeRelax(relaxator, "lowbound", "proved bounds")
    scip.includeBranchrule(Branching(relaxator), "lowbound", "its choice", FIRST_PRIORITY, maxdepth=-1, maxbounddist=1)
    # A relaxator's bound is in SCIP's transformed objective, which must then be the original one.
    scip.setPresolve(SETTING.OFF)
    scip.setHeuristics(SETTING.OFF)
    scip.setParams({"lp/solvefreq": -1, "misc/usesymmetry": 0, "misc/scaleobj": False})
    scip.optimize()
    return round(scip.getObjVal()), relaxator.prunes


def dense_weights(variables: int, seed: int) -> NDArray[np.int64]:
    return np.triu(np.random.default_rng(seed).integers(-50, 51, (variables, variables)))


if __name__ == "__main__":
    optimum, prunes = solve(dense_weights(int(sys.argv[1]) if len(sys.argv) > 1 else 80, seed=0))
    print(f"optimum {optimum}\nprunes {prunes}")
