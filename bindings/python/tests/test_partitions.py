"""Partitions of graphs, against the enumeration of all of them."""

import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from lowbound import Model, Outcome, solve_correlation_clustering, solve_k_cut, solve_modularity


def partitions(nodes, most):
    found = [[]]
    for _ in range(nodes):
        found = [[*start, part] for start in found for part in range(min(most, max(start, default=-1) + 2))]
    return found


def drawn(seed, weights):
    random = np.random.default_rng(seed)
    graph = nx.gnp_random_graph(7, 0.5, seed=seed)
    graph.add_edges_from([(0, 1), (2, 2)])
    nx.set_edge_attributes(graph, {edge: random.choice(weights).item() for edge in graph.edges}, "weight")
    return graph


def exact_modularity(graph, parts, resolution):
    weights = [(u, v, Fraction(weight)) for u, v, weight in graph.edges(data="weight")]
    total, degrees = sum(weight for *_, weight in weights), [0] * len(graph)
    for u, v, weight in weights:
        degrees[parts[u]] += weight
        degrees[parts[v]] += weight
    within = sum(weight for u, v, weight in weights if parts[u] == parts[v])
    return within / total - resolution * sum(degree**2 for degree in degrees) / (2 * total) ** 2


@pytest.mark.parametrize("parts", [1, 2, 3, 10**30])
@pytest.mark.parametrize("seed", range(3))
def test_cuts_and_clusterings_are_optimal(seed, parts):
    graph = drawn(seed, [-3, -1.5, 1, 2, 4])
    edges = [(u, v, weight) for u, v, weight in graph.edges(data="weight") if u != v]

    def cut(part):
        return sum(weight for u, v, weight in edges if part[u] != part[v])

    def disagreements(part):
        return sum(abs(weight) for u, v, weight in edges if (part[u] != part[v]) == (weight > 0))

    for given in (graph, nx.to_numpy_array(graph), nx.to_scipy_sparse_array(graph)):
        for solver, total, best in ((solve_k_cut, cut, max), (solve_correlation_clustering, disagreements, min)):
            result = solver(given, parts=parts)
            assert result.status is Outcome.OPTIMAL
            assert result.cost == total(result.assignment) == best(map(total, partitions(7, parts)))
            assert result.bound == pytest.approx(result.cost)


@pytest.mark.parametrize("resolution", [1, Fraction(2, 3), 2.5, 2**0.5, 0])
@pytest.mark.parametrize("weights", [[1], [1, 2, 7], [0.1, 1.7, 3.0], [1, 10**12], [1e300, 3e299]])
def test_modularity_is_optimal_and_its_bound_holds_exactly(weights, resolution):
    graph = drawn(len(weights), weights)
    optimum = max(exact_modularity(graph, parts, Fraction(resolution)) for parts in partitions(7, 7))
    for given in (graph, nx.to_numpy_array(graph)):
        result = solve_modularity(given, resolution=resolution)
        assert result.status is Outcome.OPTIMAL
        assert optimum <= Fraction(result.bound) <= optimum + Fraction(1, 10**10)
        assert result.cost == pytest.approx(optimum, abs=1e-10)
        assert exact_modularity(graph, result.assignment, Fraction(resolution)) == pytest.approx(optimum, abs=1e-10)


def test_modularity_is_that_of_networkx_in_results_and_callbacks():
    graph = nx.relabel_nodes(drawn(1, [1, 2]), dict(enumerate("abcdefg")))
    costs, rows, bounds = [], [], []
    result = solve_modularity(
        graph, improved=lambda cost, _: costs.append(cost), progress=rows.append, stop=bounds.append
    )
    parts = result.assignment
    communities = [{node for node in parts if parts[node] == part} for part in set(parts.values())]
    assert result.cost == costs[-1] == rows[-1].cost == pytest.approx(nx.community.modularity(graph, communities))
    assert all(bound >= result.cost for bound in bounds) and rows[-1].bound == result.bound
    assert solve_modularity(graph, parts=1).cost == 0
    early = solve_modularity(nx.karate_club_graph(), target=0.9)
    assert early.status is Outcome.TARGET and 0.44 < early.bound <= 0.9


def test_a_graph_file_is_read_with_parts():
    model = pickle.loads(pickle.dumps(Model.parse("a b\nb c\nc a\n", format="edges", parts=9)))
    assert (model.sizes, model.evaluate([0, 1, 2]), model.variable_name(2)) == ((3, 3, 3), 3, "c")


def test_bad_partitions_are_refused():
    for call, words in [
        (lambda: solve_k_cut([(0, 1)], 0), "at least 1"),
        (lambda: Model.parse("2 1\n1 2 1\n", format="qpbo", parts=3), "not qpbo"),
        (lambda: solve_modularity([(0, 1, -1)]), "negative"),
        (lambda: solve_modularity(nx.empty_graph(3)), "positive"),
        (lambda: solve_modularity(nx.DiGraph([(0, 1)])), "undirected"),
        (lambda: solve_modularity([(0, 1)], resolution=np.nan), "resolution"),
    ]:
        with pytest.raises(ValueError, match=words):
            call()
    with pytest.raises(TypeError):
        solve_k_cut([(0, 1)], 2.5)
    assert solve_correlation_clustering([]).cost == 0


def test_no_limit_on_parts_cuts_every_edge():
    assert solve_k_cut([(0, 1), (1, 2), (0, 2), (2, 3)], None).cost == 4
