"""QUBO, Ising, Max-Cut and quadratic assignment: their models, and their answers in one call."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._costs import FORBIDDEN
from ._model import Model
from ._options import lists_options
from ._result import Result, solve
from ._terms import Terms, dense, folded, is_labelled, side_of

_BITS = np.array([0, 1])
_SPINS = np.array([1, -1])


def qubo_model(Q: Any, *, maximize: bool = False) -> Model:
    """The model that `solve_qubo` solves. Labelled variables are numbered as they first appear."""
    return _qubo_model(Terms.of(folded(Q), "Q"), maximize)


def ising_model(h: Any, J: Any, *, maximize: bool = False) -> Model:
    """The model that `solve_ising` solves. Value 0 is the spin +1, and value 1 is -1."""
    return _ising_model(*_ising_terms(h, J), maximize)


def max_cut_model(graph: Any) -> Model:
    """The model that `solve_max_cut` solves. It maximises."""
    return cut_model(Terms.of_graph(graph))


def qap_model(flows: Any, distances: Any, *, maximize: bool = False) -> Model:
    """The model that `solve_qap` solves. Each facility is a variable, whose values are the locations."""
    return _qap_model(Terms.of(flows, "flows"), _distances(distances)[0], maximize)


@lists_options
def solve_qubo(Q: Any, *, maximize: bool = False, **options: Any) -> Result:
    """Finds the vector `x` of 0 and 1 for which `x @ Q @ x` is least.

    `Q` is a square matrix, dense or sparse, a dict `{(u, v): weight}` or a networkx graph. Every entry counts, on both
    sides of the diagonal. The keywords are those of `solve`, and a `proof` is about the model from `qubo_model`.
    """
    terms = Terms.of(folded(Q), "Q")
    return answer(_qubo_model(terms, maximize), terms, options)


@lists_options
def solve_ising(h: Any, J: Any, *, maximize: bool = False, **options: Any) -> Result:
    """Finds the vector `s` of +1 and -1 for which `h @ s + s @ J @ s` is least.

    `J` is as `Q` in `solve_qubo`, so a symmetric matrix counts each pair twice. `h` is a vector, a dict or None.
    """
    fields, couplings = _ising_terms(h, J)
    return answer(_ising_model(fields, couplings, maximize), couplings, options, _SPINS)


@lists_options
def solve_max_cut(graph: Any, **options: Any) -> Result:
    """Puts each node on side 0 or 1, so that the edges between the sides weigh most.

    `graph` is a networkx graph, whose edges weigh their "weight" or 1, a collection of tuples `(u, v)` or
    `(u, v, weight)`, a dict `{(u, v): weight}`, or a symmetric or triangular matrix, dense or sparse.
    """
    terms = Terms.of_graph(graph)
    return answer(cut_model(terms), terms, options)


@lists_options
def solve_qap(flows: Any, distances: Any, *, maximize: bool = False, **options: Any) -> Result:
    """Gives each facility `i` its own location `p[i]`, so that `flows[i, j] * distances[p[i], p[j]]` sums to least.

    `flows` is as `Q` in `solve_qubo`. `distances` is too, and can have spare locations. If it is a graph or a dict,
    the assignment holds its labels, and a pair that it does not list is 0 apart. An undirected edge gives one flow, but
    the distance both ways.
    """
    terms = Terms.of(flows, "flows")
    table, locations = _distances(distances)
    if locations is None:
        return answer(_qap_model(terms, table, maximize), terms, options)
    labelled = replace(terms, labels=terms.labels or list(range(terms.variables)))
    return answer(_qap_model(terms, table, maximize), labelled, options, np.fromiter(locations, object))


def _qubo_model(terms: Terms, maximize: bool) -> Model:
    return _multiples(np.outer(_BITS, _BITS), terms, maximize)


def _ising_model(fields: Terms, couplings: Terms, maximize: bool) -> Model:
    model = _multiples(np.outer(_SPINS, _SPINS), couplings, maximize)
    model.add_terms(model.share_table(np.diag(_SPINS)), fields.first, fields.second, fields.weights)
    return model


def cut_model(terms: Terms) -> Model:
    return _multiples([[0, 1], [1, 0]], terms, maximize=True)


def _distances(given: Any) -> tuple[NDArray[Any], list[Hashable] | None]:
    """The matrix, and the locations of a graph or a dict."""
    if not is_labelled(given):
        return dense(given.toarray() if hasattr(given, "toarray") else given, "distances")[0], None
    pairs = Terms.of_labelled(given, "distances")
    table = np.zeros((pairs.variables, pairs.variables), pairs.weights.dtype)
    np.add.at(table, (pairs.first, pairs.second), pairs.weights)
    if hasattr(given, "is_directed") and not given.is_directed():
        table += table.T - np.diag(table.diagonal())
    return table, pairs.labels


def _qap_model(flows: Terms, table: NDArray[Any], maximize: bool) -> Model:
    if side_of(table.shape, "distances") < flows.variables:
        raise ValueError(f"there are {flows.variables} facilities, but only {len(table)} locations")
    if (odd := ~np.isfinite(table) | (table == FORBIDDEN)).any():
        raise ValueError(f"distances{np.argwhere(odd)[0].tolist()} must be finite")
    model = _multiples(table, flows, maximize)
    model.add_all_different(np.arange(flows.variables))
    return model


def _multiples(table: ArrayLike, terms: Terms, maximize: bool) -> Model:
    model = Model(np.full(terms.variables, np.shape(table)[0]), maximize=maximize)
    model.add_terms(model.share_table(table), terms.first, terms.second, terms.weights)
    return model


def _ising_terms(h: Any, J: Any) -> tuple[Terms, Terms]:
    """The fields as terms on the diagonal, and the couplings, on the same numbers."""
    is_vector = h is not None and not hasattr(h, "items")
    if is_vector and np.ndim(h) != 1:
        raise ValueError(f"h must be a vector, but has shape {np.shape(h)}")
    by_label = dict(enumerate(h) if is_vector else () if h is None else h.items())
    couplings = Terms.of_labelled(J, "J", by_label) if is_labelled(J) else Terms.of(folded(J), "J")
    if h is not None and len(by_label) < len(h):
        raise ValueError("h has a label twice")
    labels = range(couplings.variables) if couplings.labels is None else couplings.labels
    fields = Terms.of_labelled({(label, label): field for label, field in by_label.items()}, "h", labels)
    if fields.variables != couplings.variables or (is_vector and len(h) != couplings.variables):
        raise ValueError("h and J have different variables; a vector stands for those from 0 up")
    return fields, couplings


def answer(model: Model, terms: Terms, options: Mapping[str, Any], meanings: Any = None) -> Result:
    """Solves the model, and gives each assignment in the caller's own values and labels."""

    def translated(assignment: Any) -> Any:
        values = assignment if meanings is None else meanings[assignment]
        return values if terms.labels is None else dict(zip(terms.labels, values.tolist(), strict=True))

    if improved := options.get("improved"):
        options = {**options, "improved": lambda cost, assignment: improved(cost, translated(assignment))}
    with model:
        result = solve(model, **options)
    return result if result.assignment is None else replace(result, assignment=translated(result.assignment))
