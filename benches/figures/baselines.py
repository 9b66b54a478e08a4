"""The paper's baselines that are not in the library. Each gives None if it runs out of time."""

import time
from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse

from ..generate import Dense

# The paper's settings, with its distance of 0.01 in our unit of cost.
DAMPING, MOST_ITERATIONS, LEAST_CHANGE = 0.8, 100, 10.0


@dataclass(frozen=True)
class Outcome:
    seconds: float
    bound: float | None
    cost: float | None


def min_sum(model: Dense, limit: float) -> Outcome | None:
    """Damped Min-Sum, with all messages updated at once."""
    # The last axis is the pair, so that numpy's inner loops are long.
    tables, unary = np.ascontiguousarray(model.tables.transpose(1, 2, 0), np.float32), model.unary.T
    begin = time.perf_counter()
    messages = np.zeros((2, model.values, len(model.tables)), np.float32)
    beliefs = unary.astype(np.float32)
    for _ in range(MOST_ITERATIONS):
        from_first, from_second = (beliefs[:, ends] - own for ends, own in zip(model.scopes, messages, strict=True))
        fresh = np.stack([(tables + from_second).min(axis=1), (tables + from_first[:, None]).min(axis=0)])
        change = (1 - DAMPING) * (fresh - fresh.min(axis=1, keepdims=True) - messages)
        messages += change
        beliefs[:] = unary
        for ends, incoming in zip(model.scopes, messages, strict=True):
            beliefs += [np.bincount(ends, row, model.variables) for row in incoming]
        if time.perf_counter() - begin > limit:
            return None
        if np.abs(change).max() < LEAST_CHANGE:
            break
    return Outcome(time.perf_counter() - begin, None, model.cost(beliefs.argmin(axis=0)))


def exact_lp(model: Dense, limit: float) -> Outcome | None:
    """The local polytope, by HiGHS's interior point method. Each variable then takes its heaviest value."""
    pairs, identity, ones = len(model.tables), sparse.eye(model.values), np.ones((1, model.values))
    blocks = [[sparse.kron(sparse.eye(model.variables), ones), None]]
    for ends, marginal in zip(model.scopes, (sparse.kron(identity, ones), sparse.kron(ones, identity)), strict=True):
        chosen = sparse.eye(model.variables, format="csr")[ends]
        blocks.append([-sparse.kron(chosen, identity), sparse.kron(sparse.eye(pairs), marginal)])
    matrix = sparse.bmat(blocks, format="csc")
    totals = (np.arange(matrix.shape[0]) < model.variables).astype(float)
    costs = np.concatenate([model.unary.ravel(), model.tables.ravel()])

    begin = time.perf_counter()
    result = optimize.linprog(costs, A_eq=matrix, b_eq=totals, method="highs-ipm", options={"time_limit": limit})
    if not result.success:
        return None
    weights = result.x[: model.unary.size].reshape(model.unary.shape)
    return Outcome(time.perf_counter() - begin, result.fun, model.cost(weights.argmax(axis=1)))
