"""Sparse and shared tables, larger functions, constraints, and what a file says beside its costs."""

import gzip
import math
import pickle
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import lowbound
from lowbound import FORBIDDEN, Model


@pytest.mark.parametrize("maximize", [False, True])
def test_every_kind_of_term_adds_what_it_says(maximize):
    random = np.random.default_rng(0)
    shared, cube = random.integers(-9, 10, (2, 3)), random.integers(-9, 10, (3, 2, 3)) / 2
    model = Model([2, 3], maximize=maximize)
    assert model.sizes == (2, 3) and model.add_variables([3, 2]) == range(2, 4) and model.sizes == (2, 3, 3, 2)
    table = model.share_table(shared)
    model.add_shared(3, 1, table)
    model.add_terms(table, [0, 3], [2, 2], [2, -0.5])
    model.add_sparse(2, 0, {(2, 1): 7, (0, 0): FORBIDDEN}, default=1)
    model.add_function([2, 0, 1], cube)
    model.add_tuples([3, 1, 0], {(1, 2, 0): 2.5})
    model.add_row([(1, 2, 4), (3, 1, 3.0), (0, 0, -1)], "<=", 6)
    model.add_all_different([1, 2])

    def total(a, b, c, d):
        if (c, a) == (0, 0) or b == c or 4 * (b == 2) + 3 * d - (a == 0) > 6:
            return -math.inf if maximize else math.inf
        multiples = shared[d, b] + 2 * shared[a, c] - 0.5 * shared[d, c]
        return multiples + (7 if (c, a) == (2, 1) else 1) + cube[c, a, b] + 2.5 * ((d, b, a) == (1, 2, 0))

    totals = {values: total(*values) for values in product(*map(range, model.sizes))}
    assert {values: model.evaluate(values) for values in totals} == totals
    assert lowbound.solve(model).cost == (max if maximize else min)(totals.values())
    assert [model.count(name) for name in ("rows", "all_different", "larger_functions")] == [1, 1, 2]


@pytest.mark.parametrize(
    ("words", "misuse"),
    [
        ("coefficient NaN is not finite", lambda model: model.add_row([(0, 1, math.nan)], "<=", 1)),
        ("would be rounded", lambda model: model.add_row([(0, 1, 2**60 + 1)], "<=", 0.5)),
        ("tolerance must be at least 0", lambda model: model.set_row_tolerance(-1)),
        ("relation is '<'", lambda model: model.add_row([], "<", 1)),
        ("term 1: value 2 is out of range", lambda model: model.add_row([(1, 2, 1), (0, 2, 1)], "==", 1)),
        ("term 0: value 3 is out of range", lambda model: model.add_quadratic_row([((0, 1), (1, 3), 1)], "==", 1)),
        ("variable 1 twice", lambda model: model.add_all_different([1, 0, 1])),
        ("tuple of 2 values", lambda model: model.add_sparse(0, 1, {(0, 1, 1): 5})),
        ("shape", lambda model: model.add_function([1, 0], np.zeros((2, 3)))),
        ("one length", lambda model: model.add_terms(model.share_table(np.ones((2, 3))), [0], [1, 1], [1])),
        ("math.inf to forbid", lambda model: model.add_unary(0, np.array([FORBIDDEN, 0.5]))),
    ],
)
def test_a_refused_term_changes_nothing(words, misuse):
    model = Model([2, 3])
    with pytest.raises(ValueError, match=words):
        misuse(model)
    assert model.evaluate([1, 1]) == 0


def test_a_model_is_read_from_memory_with_its_names():
    text = '{"problem": {"name": "p", "mustbe": "<9"}, "variables": {"été": ["off", "on"]}, "functions": {}}'
    for model in (Model.parse(text), Model.parse(gzip.compress(text.encode()), format="cfn", evidence="1 0 1")):
        assert (model.format, model.variable_name(0), model.value_name(0, 1), model.warnings) == (
            "cfn",
            "été",
            "on",
            [],
        )
    assert model.evaluate([0]) == math.inf and Model([2]).format is None


def test_a_doubtful_file_has_warnings():
    model = Model.parse("2 2\n1 2 1\n2 1 1\n", format="maxcut")
    assert len(model.warnings) == 1 and repr(model) == "<Model: 2 variables, 4 values, maximised, with warnings>"


@pytest.mark.parametrize(
    ("weights", "relation", "bound", "optimum", "is_tolerant"),
    [
        ([0.1, 0.2, 0.25], "<=", 0.3, 11, False),
        ([0.1, 0.2, 0.25], "==", 0.1 + 0.2, 11, True),
        (np.full(3, 1 / 3), "==", 1, 14, True),
        ([Fraction(1, 3)] * 3, "==", Fraction(2, 3), 11, False),
        ([1e300, 1e-300, 5e-324], "<=", 1, 9, False),
        ([10**30, 1, 1], "<=", 1, 6, False),
        ([2**60 + 1, 1, 1], "<=", math.inf, 14, False),
    ],
)
def test_a_row_takes_reals(weights, relation, bound, optimum, is_tolerant):
    model = lowbound.qubo_model(np.diag([5, 6, 3]), maximize=True)
    model.add_row([(item, 1, weight) for item, weight in enumerate(weights)], relation, bound)
    copy = pickle.loads(pickle.dumps(model))
    assert (len(copy.warnings), copy.count("tolerant_rows")) == (is_tolerant, is_tolerant)
    assert lowbound.solve(copy).cost == optimum


@pytest.mark.parametrize("unit", [1, 0.1, 1 / 3, Fraction(1, 7), 2**60])
def test_a_quadratic_row_counts_the_terms_whose_values_are_both_taken(unit):
    model = Model([2, 3, 4])
    terms = [((2, 3), (0, 1), 4), ((0, 1), (1, 2), -2), ((1, 0), (1, 0), 4), ((1, 0), (1, 1), 1)]
    model.add_quadratic_row([(one, other, count * unit) for one, other, count in terms], "<=", 2 * unit)
    copy = pickle.loads(pickle.dumps(model))
    for a, b, c in product(*map(range, model.sizes)):
        holds = 4 * (c == 3) * a - 2 * a * (b == 2) + 4 * (b == 0) <= 2
        assert copy.evaluate([a, b, c]) == (0 if holds else math.inf)
    assert len(copy.warnings) == (unit == 1 / 3)


def test_the_row_tolerance_holds_for_what_is_added_or_read(tmp_path):
    text = "max\n a + b\nst\n 0.333333333333 a + 0.666666666666 b = 1\nbin\n a b\nend\n"
    (path := tmp_path / "thirds.lp").write_text(text)
    for tolerance, total in [(None, 2), (0, -math.inf)]:
        for model in (Model.parse(text, row_tolerance=tolerance), Model.read(path, row_tolerance=tolerance)):
            assert model.evaluate([1, 1]) == total
    model = Model([2])
    model.set_row_tolerance(1e-3)
    model = pickle.loads(pickle.dumps(model))
    model.add_row([(0, 1, 1 / 3)], "<=", 0.3333)
    assert model.evaluate([1]) == 0 and "tolerance of 1e-3" in model.warnings[0]


def test_unary_costs_come_in_bulk():
    random = np.random.default_rng(0)
    costs, labels = random.integers(0, 99, (4, 5, 3)), random.integers(0, 3, (4, 5, 1))
    model = Model(np.full(20, 3))
    for given in (costs, np.asfortranarray(costs), costs.reshape(20, 3) / 2, costs.ravel()):
        model.add_unaries(given)
    with pytest.raises(ValueError, match="last axis"):
        model.add_unaries(costs.T)
    with pytest.raises(ValueError, match="length"):
        model.add_unaries(costs[1:])
    with pytest.raises(ValueError, match="variable 19, value 2"):
        model.add_unaries([1.0] * 59 + [np.nan])
    assert model.evaluate(labels.ravel()) == 3.5 * np.take_along_axis(costs, labels, 2).sum()
