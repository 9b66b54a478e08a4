"""A depth-first search in which pytoulbar2 propagates, and lowbound bounds and branches.

    python toulbar2_search.py [VARIABLES]

It solves a dense random model with 3 values for each variable.
"""

import math
import sys
from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
import pytoulbar2
from numpy.typing import NDArray

import lowbound

Tables = dict[tuple[int, ...], NDArray[np.int64]]
"""Integer costs by scope, which is one variable or two."""


def dense_tables(sizes: Sequence[int], seed: int) -> Tables:
    random = np.random.default_rng(seed)
    scopes = [scope for arity in (1, 2) for scope in combinations(range(len(sizes)), arity)]
    return {scope: random.integers(0, 10, [sizes[variable] for variable in scope]) for scope in scopes}


def make_network(sizes: Sequence[int], tables: Tables) -> pytoulbar2.CFN:
    """Raises pytoulbar2's Contradiction if a table plainly leaves no assignment."""
    network = pytoulbar2.CFN()
    for variable, size in enumerate(sizes):
        network.AddVariable(f"x{variable}", range(size))
    for scope, costs in tables.items():
        network.AddFunction(list(scope), np.where(costs == lowbound.FORBIDDEN, math.inf, costs).ravel().tolist())
    return network


def make_model(sizes: Sequence[int], tables: Tables) -> lowbound.Model:
    model = lowbound.Model(sizes)
    for scope, costs in tables.items():
        if len(scope) == 1:
            model.add_unary(scope[0], costs)
        else:
            model.add_pairwise(scope[0], scope[1], costs)
    return model


class Search:
    """lowbound keeps the original costs and sees only toulbar2's domains, so the two bounds are never added."""

    def __init__(self, sizes: Sequence[int], tables: Tables) -> None:
        self.network = make_network(sizes, tables)
        # An eliminated variable gets a dummy value, which the original costs would take for a real one.
        self.network.Option.elimDegree = -1
        self.network.Option.elimDegree_preprocessing = -1
        self.network.Option.preprocessFunctional = 0
        self.model = make_model(sizes, tables)
        self.bounder = lowbound.Bounder(self.model)
        self.best = math.inf
        self.nodes = 0

    def solve(self) -> float:
        """The optimum, or infinity if the model is infeasible."""
        if self.network.SolveFirst() is not None:
            self.explore()
        return self.best

    def explore(self) -> None:
        self.nodes += 1
        self.bounder.set_domains(self.domains())
        if self.bounder.run() is lowbound.Outcome.PRUNED:
            return
        self.bounder.round()
        self.best = min(self.best, self.bounder.best_cost())
        self.bounder.set_cutoff(self.best)
        if self.bounder.bound() < self.best and (choice := self.bounder.branch()):
            self.descend(self.network.Assign, *choice)
            self.descend(self.network.Remove, *choice)

    def descend(self, narrow: Callable[[int, int], None], variable: int, value: int) -> None:
        depth = self.network.Depth()
        self.network.Store()
        self.bounder.push()
        try:
            if self.best < math.inf:
                self.network.SetUB(self.best)
            narrow(variable, value)
            self.explore()
        except self.network.Contradiction:
            self.network.ClearPropagationQueues()
        self.bounder.pop()
        self.network.Restore(depth)

    def domains(self) -> NDArray[np.bool_]:
        *starts, length = self.model.offsets
        allowed = np.zeros(length, np.bool_)
        for variable, start in enumerate(starts):
            allowed[[start + value for value in self.network.Domain(variable)]] = True
        return allowed


if __name__ == "__main__":
    domain_sizes = [3] * (int(sys.argv[1]) if len(sys.argv) > 1 else 30)
    search = Search(domain_sizes, dense_tables(domain_sizes, seed=0))
    print(f"optimum {search.solve():.0f}\nnodes {search.nodes}")
