import itertools
import math
import runpy
import sys

import numpy as np
import pytest
import scip_relaxator
import toulbar2_search
from pytoulbar2.pytb2 import Contradiction
from specimens import all_totals, small_tables
from toulbar2_search import Search, dense_tables, make_network


def plain_optimum(sizes, tables):
    solution = make_network(sizes, tables).Solve()
    return math.inf if solution is None else solution[1]


@pytest.mark.parametrize("seed", range(60))
def test_the_search_agrees_with_plain_toulbar2_on_small_models(seed):
    sizes, tables = small_tables(seed)
    optimum = min(all_totals(sizes, tables).values())
    try:
        search = Search(sizes, tables)
    except Contradiction:
        assert optimum == math.inf
    else:
        assert search.solve() == plain_optimum(sizes, tables) == optimum


def test_the_search_agrees_with_plain_toulbar2_where_it_branches():
    # The root closes the first of these shapes.
    nodes = []
    for sizes, seed in [([2, 3, 4] * 6, seed) for seed in range(20)] + [([5, 6, 7] * 5, seed) for seed in range(8)]:
        tables = dense_tables(sizes, seed)
        search = Search(sizes, tables)
        assert search.solve() == plain_optimum(sizes, tables)
        nodes.append(search.nodes)
    assert max(nodes) > 3


def test_the_script_prints_the_optimum(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["toulbar2_search.py", "12"])
    runpy.run_path(toulbar2_search.__file__, run_name="__main__")
    assert f"optimum {plain_optimum([3] * 12, dense_tables([3] * 12, seed=0)):.0f}\n" in capsys.readouterr().out


@pytest.mark.parametrize("seed", range(5))
def test_scip_finds_the_optimum_of_brute_force(seed):
    weights = scip_relaxator.dense_weights(12, seed)
    points = np.array(list(itertools.product((0, 1), repeat=12)))
    assert scip_relaxator.solve(weights)[0] == np.einsum("ki,ij,kj->k", points, weights, points).min()


def test_scip_branches_on_a_larger_model_and_agrees_with_solve():
    weights = scip_relaxator.dense_weights(120, seed=2)
    bounder = scip_relaxator.Relaxator(weights, [None] * 120, None).bounder
    bounder.solve()
    optimum, prunes = scip_relaxator.solve(weights)
    assert optimum == bounder.best_cost() and prunes > 1
