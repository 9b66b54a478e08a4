"""Partitions of a graph in one call: k-cut, correlation clustering and modularity."""

import math
import sys
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ._callbacks import Progress
from ._model import ANY_PARTS, Model
from ._options import lists_options
from ._problems import answer, cut_model
from ._result import Result
from ._terms import Terms

_APART = [[0, 1], [1, 0]]
_FLOATS_SKIP_INTEGERS = 2**53
# A resolution counts as a fraction with a denominator up to this, if that is the same float.
_LARGEST_DENOMINATOR = 10**6


@lists_options
def solve_k_cut(graph: Any, parts: int | None, **options: Any) -> Result:
    """Puts the nodes into at most `parts` parts, from 0 up, so that the edges between the parts weigh most.

    `graph` is as in `solve_max_cut`, and its weights can have either sign. `None` allows any number of parts.
    """
    edges = Terms.of_graph(graph)
    return _partition(cut_model(edges), edges, parts, options)


@lists_options
def solve_correlation_clustering(graph: Any, *, parts: int | None = None, **options: Any) -> Result:
    """Clusters the nodes so that the disagreements weigh least: positive edges between clusters, and negative within.

    `graph` is as in `solve_max_cut`, and its loops do not count. `parts` limits the number of clusters.
    """
    edges = Terms.of_graph(graph)
    model = Model(np.full(edges.variables, 2))
    for table, has_sign in ((_APART, edges.weights > 0), ([[-1, 0], [0, -1]], edges.weights < 0)):
        chosen = has_sign & (edges.first != edges.second)
        model.add_terms(model.share_table(table), edges.first[chosen], edges.second[chosen], edges.weights[chosen])
    return _partition(model, edges, parts, options)


@lists_options
def solve_modularity(
    graph: Any, *, resolution: float | Fraction = 1, parts: int | None = None, **options: Any
) -> Result:
    """Finds the communities with the greatest modularity. A greater `resolution` favours smaller ones.

    `graph` is as in `solve_max_cut`, but undirected and with no negative weight. A loop adds twice its weight to a
    degree. `parts` limits the number of communities. The model has a table for each pair of nodes.
    """
    if hasattr(graph, "is_directed") and graph.is_directed():
        raise ValueError("modularity needs an undirected graph; pass its `to_undirected()`")
    if not 0 <= resolution < math.inf:
        raise ValueError(f"the resolution is {resolution}, but must be finite and at least 0")
    edges = Terms.of_graph(graph)
    if (edges.weights < 0).any() or not edges.weights.any():
        raise ValueError("modularity needs an edge of positive weight, and none of negative weight")
    model, scale, error = _modularity_model(edges, float(resolution))

    def as_bound(total: float) -> float:
        bound = total / scale + error
        return math.nextafter(bound, math.inf) if math.isfinite(bound) and Fraction(bound) * scale < total else bound

    result = _partition(model, edges, parts, _rescaled(options, scale, error, as_bound))
    return replace(result, bound=as_bound(result.bound), cost=result.cost / scale)


def _partition(cut: Model, edges: Terms, parts: int | None, options: Mapping[str, Any]) -> Result:
    if options.get("proof") is not None:
        raise TypeError("this call takes no proof, since it gives no model to check one against; use `solve`")
    return answer(cut._into_parts(ANY_PARTS if parts is None else parts), edges, options)


def _modularity_model(edges: Terms, resolution: float) -> tuple[Model, int, float]:
    """A cut whose total is `scale` times the modularity, up to an error. Gives the scale and that error too.

    Where the degrees `d` sum to `s`, the modularity is `1 - resolution`, plus `2 resolution d[u] d[v] / s**2` for each
    pair that is apart, less `2 weight / s` for each edge that is cut.
    """
    weights, ratio = edges.weights.astype(np.float64), Fraction(resolution).limit_denominator(_LARGEST_DENOMINATOR)
    is_whole = float(ratio) == resolution and (weights == np.floor(weights)).all()
    total = 2 * int(np.minimum(weights, _FLOATS_SKIP_INTEGERS).sum())
    if is_whole and max(ratio.numerator, ratio.denominator) * total**2 < _FLOATS_SKIP_INTEGERS:
        scale, error = ratio.denominator * total**2, 0.0
        per_pair, per_weight = float(ratio.numerator), float(ratio.denominator * total)
        constant = float(scale - ratio.numerator * total**2)
    else:
        weights /= weights.max()
        weights /= 2 * weights.sum()
        # The terms' sizes sum to at most 2 + 2 resolution, and each is rounded at most 4 edges + 8 times.
        scale, error = 1, 8 * (1 + resolution) * (len(weights) + 2) * sys.float_info.epsilon
        per_pair, per_weight, constant = resolution, 1.0, 1 - resolution
    degrees = np.bincount(np.concatenate([edges.first, edges.second]), np.tile(weights, 2), edges.variables)
    first, second = np.triu_indices(edges.variables, 1)
    model = cut_model(replace(edges, weights=-2 * per_weight * weights))
    model.add_terms(model.share_table(_APART), first, second, 2 * per_pair * degrees[first] * degrees[second])
    model.add_constant(constant)
    return model, scale, error


def _rescaled(
    options: Mapping[str, Any], scale: int, error: float, as_bound: Callable[[float], float]
) -> dict[str, Any]:
    """The caller's options and callbacks speak of modularity, and the library of the model's totals."""
    rescaled = dict(options)
    if options.get("target") not in (None, "none", "default"):
        rescaled["target"] = (float(options["target"]) - error) * scale
    if stop := options.get("stop"):
        rescaled["stop"] = lambda bound: stop(as_bound(bound))
    if improved := options.get("improved"):
        rescaled["improved"] = lambda cost, assignment: improved(cost / scale, assignment)
    if progress := options.get("progress"):

        def report(row: Progress) -> object:
            return progress(row._replace(bound=as_bound(row.bound), cost=row.cost / scale))

        rescaled["progress"] = report
    return rescaled
