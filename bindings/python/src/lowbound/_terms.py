"""Matrices, dicts and graphs as lists of weighted pairs. Other packages are known by their methods alone."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ._costs import exact

# Past this share of entries, passing the zeros is quicker than leaving them out. It must be one that no triangular
# matrix of two or more rows passes, since a graph's is known by the pairs that it lists.
_NEARLY_FULL = 3 / 4
# Twice this is FORBIDDEN as a float, the least number that is refused.
_LARGEST_FOLDED = 2.0**62


@dataclass(frozen=True)
class Terms:
    variables: int
    first: NDArray[Any]
    second: NDArray[Any]
    weights: NDArray[Any]
    labels: list[Hashable] | None = None
    """What the caller calls the variables, unless that is their numbers."""
    is_matrix: bool = True

    @classmethod
    def of(cls, given: Any, name: str) -> Self:
        if is_labelled(given):
            return cls.of_labelled(given, name)
        if hasattr(given, "tocoo"):
            # A copy, whose duplicates add up in 64 bits.
            stored = given.tocoo()
            sparse = type(stored)((exact(stored.data), (stored.row, stored.col)), stored.shape).tocsr()
            sparse.sum_duplicates()
            sparse.eliminate_zeros()
            entries = sparse.tocoo()
            return cls(side_of(entries.shape, name), entries.row, entries.col, exact(entries.data))._checked(name)
        matrix, labels = dense(given, name)
        numbers, listed = np.arange(side_of(matrix.shape, name), dtype=np.int32), matrix != 0
        if np.count_nonzero(listed) > _NEARLY_FULL * matrix.size:
            rows, columns, weights = numbers.repeat(len(numbers)), np.tile(numbers, len(numbers)), matrix.ravel()
        else:
            rows, columns = numbers.repeat(listed.sum(axis=1)), np.broadcast_to(numbers, matrix.shape)[listed]
            weights = matrix[listed]
        return cls(len(numbers), rows, columns, weights, labels)._checked(name)

    @classmethod
    def of_labelled(cls, given: Any, name: str, first_labels: Iterable[Hashable] = ()) -> Self:
        """From a graph, a dict of pairs or a list of edges. Variables are numbered as they first appear."""
        nodes = getattr(given, "nodes", ())
        if isinstance(given, Mapping):
            pairs, weights = list(given), list(given.values())
        else:
            edges = given if isinstance(given, list) else list(given.edges(data="weight", default=1))
            pairs, weights = [tuple(edge[:2]) for edge in edges], [edge[2] if len(edge) > 2 else 1 for edge in edges]
        # networkx gives an edge's attributes in place of its weight.
        weights = [weight.get("weight", 1) if isinstance(weight, dict) else weight for weight in weights]
        if odd := [pair for pair in pairs if not isinstance(pair, tuple) or len(pair) != 2]:
            raise ValueError(f"{name} has the key {odd[0]!r}, which is not a pair of variables")
        numbers = {label: number for number, label in enumerate(dict.fromkeys([*first_labels, *nodes]))}
        ends = np.array([numbers.setdefault(label, len(numbers)) for pair in pairs for label in pair], np.int32)
        return cls(len(numbers), ends[::2], ends[1::2], exact(weights), list(numbers), is_matrix=False)._checked(name)

    @classmethod
    def of_graph(cls, graph: Any) -> Self:
        """Each edge once, from a matrix, a graph or a collection of edges."""
        if isinstance(graph, Iterable) and not (is_labelled(graph) or hasattr(graph, "shape")):
            graph = list(graph)
            if _are_edges(graph):
                return cls.of_labelled(graph, "graph")
        return cls.of(graph, "graph")._edges()

    def _checked(self, name: str) -> Self:
        if not (finite := np.isfinite(self.weights)).all():
            term = np.argmin(finite)
            ends = [int(self.first[term]), int(self.second[term])]
            place = [self.labels[end] for end in ends] if self.labels else ends
            raise ValueError(f"{name}{place} is {self.weights[term]}, but must be finite")
        return self

    def _edges(self) -> Self:
        """Each edge once, from a symmetric or a triangular matrix. Other pairs already are edges."""
        upper, lower = self.first < self.second, self.first > self.second
        if not self.is_matrix or not (upper.any() and lower.any()):
            return self
        by_column = np.lexsort((self.first[lower], self.second[lower]))
        mirrored = zip((self.first, self.second, self.weights), (self.second, self.first, self.weights), strict=True)
        if not all(np.array_equal(above[upper], below[lower][by_column]) for above, below in mirrored):
            raise ValueError("a graph's matrix must be symmetric or triangular; pass triu(W), or for arcs W + W.T")
        return replace(self, first=self.first[~lower], second=self.second[~lower], weights=self.weights[~lower])


def _are_edges(rows: list[Any]) -> bool:
    if not all(isinstance(row, list | tuple) and len(row) in (2, 3) for row in rows):
        return False
    if not rows or any(len(row) != len(rows) for row in rows):
        return True
    # Two or three edges can be square too. A graph's matrix is written in lists, and has a diagonal of zeros.
    is_hollow = all(row[place] == 0 for place, row in enumerate(rows))
    if isinstance(rows[0], list) != is_hollow:
        raise ValueError("the graph could be a matrix or a list of edges; pass an array or a dict")
    return not is_hollow


def dense(given: Any, name: str) -> tuple[NDArray[Any], list[Hashable] | None]:
    """A matrix, and the labels of a data frame, in whose order the columns are put."""
    if isinstance(given, list | tuple) and given and all(isinstance(row, tuple) and len(row) == 3 for row in given):
        raise ValueError(f"{name} could be a matrix or a list of `(u, v, weight)`; pass an array or a dict")
    if not hasattr(given, "columns"):
        if not isinstance(given, Sequence) and not hasattr(given, "__array__"):
            raise TypeError(f"{name} must be a matrix, not {type(given).__name__}")
        return exact(given), None
    labels = list(given.index)
    if not len(labels) == len(given.columns) == len(set(labels) & set(given.columns)):
        raise ValueError(f"the rows and the columns of {name} must have the same labels; or pass its `to_numpy()`")
    aligned = given.loc[:, labels]
    # As one array, columns of long integers would be rounded to the floats of the others.
    entries = aligned.to_numpy()
    if aligned.dtypes.nunique() > 1 or entries.dtype == object:
        entries = aligned.astype(object).to_numpy().tolist()
    return exact(entries), None if labels == list(range(len(labels))) else labels


def folded(given: Any) -> Any:
    """A symmetric matrix of floats as a triangular one with the same quadratic form, and so half the terms."""
    if not (type(given) is np.ndarray and given.dtype == np.float64 and given.ndim == 2):
        return given
    # Doubling is exact, and the first row spares most other matrices a full comparison.
    if not (np.array_equal(given[:1], given.T[:1]) and np.array_equal(given, given.T)):
        return given
    # A refusal must speak of the caller's own numbers.
    if max(given.max(initial=0), -given.min(initial=0)) >= _LARGEST_FOLDED:
        return given
    upper = np.triu(given)
    upper += upper
    np.fill_diagonal(upper, given.diagonal())
    return upper


def is_labelled(given: Any) -> bool:
    # SciPy's dok_matrix is a dict too.
    return not hasattr(given, "tocoo") and (isinstance(given, Mapping) or callable(getattr(given, "edges", None)))


def side_of(shape: tuple[int, ...], name: str) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"{name} must be a square matrix, but has shape {shape}")
    return shape[0]
