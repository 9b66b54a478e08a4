"""The one-call functions, against enumeration."""

import math
import pickle
import subprocess
import sys
from itertools import permutations, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import lowbound
from lowbound import Outcome, solve_ising, solve_max_cut, solve_qap, solve_qubo

FORMS = [np.array, np.asfortranarray, np.ndarray.tolist, scipy.sparse.csc_array, scipy.sparse.dok_matrix]


def matrix(seed, side):
    """Whole for even seeds. Quarters add up exactly too."""
    random = np.random.default_rng(seed)
    entries = random.integers(-9, 10, (side, side)) * (random.random((side, side)) < 0.7)
    return entries / 4 if seed % 2 else entries


def assert_optimal(result, total, candidates, best=min):
    optimum = best(total(np.array(candidate)) for candidate in candidates)
    assert (result.status, result.cost, total(result.assignment)) == (Outcome.OPTIMAL, optimum, optimum)
    assert best(result.bound, optimum) == result.bound and result.gap < 1e-9


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("best", [min, max])
def test_each_problem_has_the_optimum_of_its_formula(seed, best):
    form, Q, h, keywords = FORMS[seed % 5], matrix(seed, 7), matrix(seed + 1, 7)[0], {"maximize": best is max}
    assert_optimal(solve_qubo(form(Q), **keywords), lambda x: x @ Q @ x, product([0, 1], repeat=7), best)
    spins = product([1, -1], repeat=7)
    assert_optimal(solve_ising(h, form(Q), **keywords), lambda s: h @ s + s @ Q @ s, spins, best)

    flows, distances = matrix(seed, 4), matrix(seed + 2, 4 + seed % 3)
    result, places = solve_qap(form(flows), form(distances), **keywords), permutations(range(len(distances)), 4)
    assert_optimal(result, lambda p: (flows * distances[np.ix_(p, p)]).sum(), places, best)


def test_a_symmetric_matrix_counts_each_pair_twice():
    Q = matrix(1, 7) + matrix(1, 7).T
    assert_optimal(solve_qubo(Q), lambda x: x @ Q @ x, product([0, 1], repeat=7))
    assert_optimal(solve_ising(Q[0], Q), lambda s: Q[0] @ s + s @ Q @ s, product([1, -1], repeat=7))


@pytest.mark.parametrize("side", range(1, 8))
@pytest.mark.parametrize("order", "CF")
def test_a_matrix_with_few_zeros_or_none_is_read_like_any_other(side, order):
    Q = np.array(matrix(1, side) + 0.125, order=order)
    assert_optimal(solve_qubo(Q), lambda x: x @ Q @ x, product([0, 1], repeat=side))
    upper = np.triu(Q, 1)
    for weights in (np.triu(Q), upper + upper.T):
        assert_optimal(
            solve_max_cut(weights), lambda x: upper[x[:, None] != x].sum(), product([0, 1], repeat=side), max
        )


@pytest.mark.parametrize("seed", range(10))
def test_a_cut_counts_each_edge_once(seed):
    upper = np.triu(matrix(seed, 7))
    for weights in (upper, upper.T, upper + upper.T):
        result, sides = solve_max_cut(FORMS[seed % 5](weights)), product([0, 1], repeat=7)
        assert_optimal(result, lambda x: upper[x[:, None] != x].sum(), sides, max)


def test_a_graph_keeps_its_labels():
    graph = nx.MultiGraph(nx.relabel_nodes(nx.petersen_graph(), str))
    graph.add_node(("alone", 1))
    graph.add_edge("0", "1", weight=2.5)
    result = solve_max_cut(graph)
    cut = nx.cut_size(graph, [node for node, side in result.assignment.items() if side], weight="weight")
    assert list(result.assignment) == list(graph) and result.cost == cut == 14.5


def test_dicts_keep_their_labels_in_callbacks_too():
    assert solve_qubo({("b", "a"): 3, ("a", "a"): -2, ("b", "b"): -1}).assignment == {"a": 1, "b": 0}
    seen = []
    result = solve_ising({"c": 1, "a": -2}, {("a", "b"): 1}, improved=lambda *found: seen.append(found))
    assert seen[-1] == (result.cost, result.assignment) == (-4, {"a": 1, "b": -1, "c": -1})
    assert solve_ising([1, 0], {(1, 0): -1}).assignment == {0: -1, 1: -1}
    assert solve_ising(None, [[0, 1], [1, 0]]).cost == -2


def test_pandas_is_aligned_by_its_labels():
    assert solve_qubo(pd.DataFrame([[0, -5], [1, 0]], ["a", "b"], ["b", "a"])).assignment == {"a": 1, "b": 0}
    couplings = pd.DataFrame([[0, 1], [1, 0]], ["a", "b"], ["a", "b"])
    assert solve_ising(pd.Series({"b": 5, "a": -5}), couplings).assignment == {"a": 1, "b": -1}
    assert solve_ising(pd.Series({1: 1, 0: -1}), np.zeros((2, 2))).assignment.tolist() == [1, -1]
    assert solve_max_cut(couplings).cost == solve_max_cut(couplings.astype("Int64")).cost == 1


def test_a_list_of_tuples_is_a_list_of_edges():
    assert solve_max_cut([(0, 1), (1, 2)]).cost == 2
    assert solve_max_cut([(0, 1, 1), (1, 2, 2), (0, 2, 4)]).cost == 6
    for path in (((0, 1), (1, 2)), {(0, 1), (1, 2)}, zip("ab", "bc", strict=True), [[0, 1], [1, 2], [2, 0]]):
        assert solve_max_cut(path).cost == 2
    graph = nx.Graph([(0, 1, {"weight": 5}), (1, 2)])
    for edges in (graph.edges, graph.edges(data=True), list(graph.edges(data=True))):
        assert solve_max_cut(edges).cost == 6
    assert solve_max_cut([[0, 3], [3, 0]]).cost == 3


def test_long_integers_stay_exact():
    large = 2**60
    assert solve_qubo([[-large - 1, large + 2], [0, -large]]).cost == -large - 1
    assert solve_qubo(np.full((2, 2), 2.0**62), maximize=True).cost == 2.0**64


def test_what_is_no_matrix_is_named():
    with pytest.raises(TypeError, match="distances must be a matrix, not set"):
        solve_qap([[1]], {(0, 0)})


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, dict])
def test_graphs_stand_in_for_flows_and_distances(kind):
    places, random = [(0, 0), (0, 1), "yard", 7], np.random.default_rng(0)
    apart = {pair: int(random.integers(1, 20)) for pair in permutations(places, 2)}
    if kind is nx.Graph:
        apart = {(one, other): min(apart[one, other], apart[other, one]) for one, other in apart}
    distances = apart if kind is dict else kind((*pair, {"weight": weight}) for pair, weight in apart.items())
    flows = {("a", "b"): 5, ("b", "c"): 2, ("a", "c"): 1}
    graph = nx.DiGraph((*pair, {"weight": weight}) for pair, weight in flows.items())

    def total(seats):
        return sum(flow * apart[seats[one], seats[other]] for (one, other), flow in flows.items())

    seatings = [dict(zip("abc", seats, strict=True)) for seats in permutations(places, 3)]
    result = solve_qap(graph, distances)
    assert result.cost == total(result.assignment) == min(map(total, seatings))
    by_number = solve_qap(nx.to_numpy_array(graph), distances)
    assert total({label: by_number.assignment[number] for number, label in enumerate("abc")}) == result.cost


def test_nothing_to_choose_is_optimal():
    for result in (solve_qubo(np.zeros((0, 0))), solve_qubo({}), solve_max_cut(nx.Graph())):
        assert (result.status, result.cost, len(result.assignment)) == (Outcome.OPTIMAL, 0, 0)


def test_a_search_that_stops_early_has_a_bound_and_a_gap():
    Q = matrix(0, 250)
    result = solve_qubo(Q, nodes=1e0)
    assert result.status is Outcome.LIMIT and result.bound < result.cost == result.assignment @ Q @ result.assignment
    assert result.gap == (result.cost - result.bound) / -result.bound and len(repr(result)) < 200


def test_a_result_prints_and_pickles():
    result = pickle.loads(pickle.dumps(solve_qubo([[-2, 3], [0, -1]])))
    assert repr(result) == "Result(status=OPTIMAL, cost=-2.0, bound=-2.0, gap=0, assignment=[1, 0])"
    result = lowbound.solve(lowbound.Model([0]))
    assert (result.status, result.cost, result.assignment) == (Outcome.INFEASIBLE, math.inf, None)


def test_the_callers_matrix_is_left_alone():
    repeated = scipy.sparse.coo_array(([2, -5, 0], ([0, 0, 1], [0, 0, 1])))
    assert solve_qubo(repeated).cost == -3 and repeated.data.tolist() == [2, -5, 0]
    narrow = scipy.sparse.coo_array((np.array([100, 100], np.int8), ([0, 0], [0, 0])))
    assert solve_qubo(narrow, maximize=True).cost == 200


@pytest.mark.parametrize(
    ("words", "misuse"),
    [
        (r"shape \(2, 3\)", lambda: solve_qubo(np.ones((2, 3)))),
        (r"Q\[1, 0\] is nan", lambda: solve_qubo([[0, 1], [math.nan, 0]])),
        (r"J\['a', 'b'\] is inf", lambda: solve_ising({}, {("a", "b"): math.inf})),
        ("not a pair", lambda: solve_qubo({"ab": 1})),
        ("different variables", lambda: solve_ising([1], np.ones((2, 2)))),
        ("different variables", lambda: solve_ising([1, 2], {("a", "b"): 1})),
        ("symmetric or triangular", lambda: solve_max_cut([[0, 1], [2, 0]])),
        ("a matrix or a list of edges", lambda: solve_max_cut([(0, 1, 1), (1, 0, 1), (1, 1, 0)])),
        ("a matrix or a list of edges", lambda: solve_max_cut([[0, 1], [1, 2]])),
        ("a matrix or a list of", lambda: solve_qubo([(0, 1, -3), (1, 2, 4), (0, 2, -5)])),
        ("same labels", lambda: solve_max_cut(pd.DataFrame({"source": [0, 1], "target": [1, 2]}))),
        ("would be rounded", lambda: solve_qubo(pd.DataFrame({0: [2**53 + 1, 0], 1: [0.0, 2.0]}))),
        ("masked", lambda: solve_qubo(np.ma.array([[-5.0]], mask=True))),
        ("only 2 locations", lambda: solve_qap(np.ones((3, 3)), np.ones((2, 2)))),
        (r"distances\[0, 1\]", lambda: solve_qap(np.ones((2, 2)), [[0, math.inf], [1, 0]])),
        ("no option `time`", lambda: solve_qubo([[1]], time=1)),
    ],
)
def test_a_refusal_names_its_place(words, misuse):
    with pytest.raises(ValueError, match=words):
        misuse()


def test_an_optional_package_is_imported_only_when_it_is_used():
    lines = [
        "import lowbound, sys",
        "lowbound.solve_qubo([[1]])",
        "assert not {'dimod', 'networkx', 'pandas', 'scipy'} & set(sys.modules)",
        "lowbound.dimod.LowboundSampler()",
    ]
    assert subprocess.run([sys.executable, "-c", "; ".join(lines)], check=False).returncode == 0
