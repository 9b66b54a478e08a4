"""Small random models, and their totals by enumeration."""

import math
from itertools import product

import numpy as np
from toulbar2_search import dense_tables, make_model

from lowbound import FORBIDDEN


def small_tables(seed):
    """Mixed domains, some scopes reversed, and for odd seeds forbidden pairs."""
    random = np.random.default_rng(seed)
    sizes = random.integers(1, 5, 6).tolist()
    tables = {}
    for scope, costs in dense_tables(sizes, seed).items():
        if seed % 2 and len(scope) == 2:
            costs[random.random(costs.shape) < 0.12] = FORBIDDEN
        reverse = random.random() < 0.5
        tables[scope[::-1] if reverse else scope] = costs.T if reverse else costs
    return sizes, tables


def all_totals(sizes, tables):
    def total(assignment):
        costs = [int(table[tuple(assignment[variable] for variable in scope)]) for scope, table in tables.items()]
        return math.inf if FORBIDDEN in costs else sum(costs)

    return {assignment: total(assignment) for assignment in product(*map(range, sizes))}


def dense_model(variables):
    sizes = [3] * variables
    return make_model(sizes, dense_tables(sizes, seed=0))
