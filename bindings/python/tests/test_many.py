"""Lists of assignments, and min-marginals."""

import math
import pickle

import numpy as np
import pytest
from specimens import all_totals, dense_model, small_tables
from toulbar2_search import make_model

from lowbound import FORBIDDEN, Bounder, Model, Outcome, solve_many


@pytest.mark.parametrize("seed", range(20))
def test_lists_and_min_marginals_agree_with_brute_force(seed):
    sizes, tables = small_tables(seed)
    model = make_model(sizes, tables)
    totals = {taken: total for taken, total in all_totals(sizes, tables).items() if total < math.inf}
    rising, status = sorted(totals.values()), Outcome.OPTIMAL if totals else Outcome.INFEASIBLE
    near = [total for total in rising if total <= rising[0] + 9]
    for selection, costs in (({}, rising), ({"count": 7}, rising[:7]), ({"within": 9}, near)):
        many, unseen = solve_many(model, **selection), dict(totals)
        assert (many.status, many.costs, many.proved) == (status, costs, len(costs))
        assert [unseen.pop(tuple(taken)) for taken in many.assignments] == costs
        assert many.bound == min(costs, default=math.inf) and many.assignments.shape == (len(costs), 6)

    diverse, far = solve_many(model, distance=3), dict(totals)
    for cost, assignment in zip(diverse.costs, diverse.assignments, strict=True):
        assert cost == far[tuple(assignment)] == min(far.values())
        far = {taken: total for taken, total in far.items() if (assignment != taken).sum() >= 3}
    assert not far

    best = [
        min((total for taken, total in totals.items() if taken[variable] == value), default=math.inf)
        for variable, size in enumerate(sizes)
        for value in range(size)
    ]
    outcome, marginals = Bounder(model).min_marginals()
    assert (outcome, marginals.tolist()) == (status, best)


def test_long_integers_stay_exact():
    model = Model([3], maximize=True)
    model.add_unary(0, [2**60 + 1, FORBIDDEN, 2**60 + 3])
    assert pickle.loads(pickle.dumps(solve_many(model))).costs == [2**60 + 3, 2**60 + 1]
    assert Bounder(model).min_marginals(integers=True)[1].tolist() == [2**60 + 1, -(2**63), 2**60 + 3]


def test_the_callback_ends_an_endless_list():
    bounder, costs = Bounder(dense_model(15)), []
    assert bounder.enumerate(lambda cost, *_: costs.append(cost) or len(costs) == 3) is Outcome.LIMIT
    with pytest.raises(KeyError):
        bounder.enumerate(lambda cost, *_: costs.append(cost) or {}[0])
    with pytest.raises(RuntimeError, match="in use"):
        bounder.enumerate(lambda *_: bounder.run())
    assert len(costs) == 4 and bounder.solve() is Outcome.OPTIMAL and bounder.best_cost() == costs[0]


def test_a_stopped_list_keeps_what_was_found():
    model, told = dense_model(100), []
    many = solve_many(model, count=5, improved=lambda cost, _: told.append(cost), stop=lambda _: told)
    assert (many.status, many.proved) == (Outcome.LIMIT, 0) and many.bound < many.costs[0] == told[-1]
    assert many.costs == [model.evaluate(assignment) for assignment in many.assignments]


@pytest.mark.parametrize(
    "selection", [{"count": 0}, {"count": -1}, {"within": -1}, {"within": np.nan}, {"distance": 0}]
)
def test_a_senseless_selection_is_refused(selection):
    with pytest.raises(ValueError):
        solve_many(Model([2]), **selection)
