"""A bounder's own rows, its reasons and its duals."""

import copy
import math
from fractions import Fraction

import numpy as np
import pytest
from specimens import all_totals, small_tables
from toulbar2_search import make_model

from lowbound import Bounder, Model, Outcome


def listed(bounder):
    found = {}
    bounder.enumerate(lambda cost, assignment, _: found.update({tuple(assignment.tolist()): cost}))
    return found


@pytest.mark.parametrize("seed", range(20))
def test_rows_switches_and_pops_agree_with_brute_force_also_in_a_copy(seed):
    (sizes, tables), random = small_tables(seed), np.random.default_rng(seed)
    totals, bounder = all_totals(sizes, tables), Bounder(make_model(sizes, tables))
    rows, off, frames = [], set(), []
    for action in random.choice(["add", "add", "switch", "push", "pop", "move", "copy"], 25):
        if action == "add":
            terms = [(variable, random.integers(sizes[variable]), random.integers(-3, 4)) for variable in range(6)]
            unit = [1, 0.25, Fraction(1, 3)][len(rows) % 3]
            scaled = ((variable, value, int(number) * unit) for variable, value, number in terms)
            assert bounder.add_row(scaled, "<=", 2 * unit) == len(rows)
            rows.append(terms)
        elif action == "switch" and rows:
            off ^= {row := random.integers(len(rows))}
            bounder.switch_row(row, row not in off)
        elif action == "push":
            bounder.push()
            frames.append(len(rows))
        elif action == "pop" and frames:
            bounder.pop()
            del rows[frames.pop() :]
            off &= set(range(len(rows)))
        elif action == "move":
            bounder.set_domains([True] * sum(sizes))
        elif action == "copy":
            bounder = copy.copy(bounder)
        on = [terms for row, terms in enumerate(rows) if row not in off]
        assert bounder.row_count() == len(rows)
        assert listed(bounder) == {
            taken: total
            for taken, total in totals.items()
            if total < math.inf
            and all(sum(number for variable, value, number in terms if taken[variable] == value) <= 2 for terms in on)
        }


def test_a_refused_row_or_switch_leaves_no_trace():
    model = Model([2, 2])
    model.add_row([(0, 0, 1), (1, 0, 1)], "<=", 1)
    bounder = Bounder(model)
    with pytest.raises(ValueError):
        bounder.add_row([(0, 2, 1)], "<=", 0)
    for row in (-1, 0, 1):
        with pytest.raises(ValueError, match=f"row {row}"):
            bounder.switch_row(row, False)
    assert copy.copy(bounder).add_row([(0, 1, 1)], "==", 0) == 1


@pytest.mark.parametrize("seed", range(20))
def test_an_explanation_and_an_underestimate_hold(seed):
    sizes, tables = small_tables(seed)
    model, totals = make_model(sizes, tables), all_totals(sizes, tables)
    places = {taken: np.add(model.offsets[:-1], taken) for taken, total in totals.items() if total < math.inf}
    bounder = Bounder(model)
    bounder.run()
    constant, terms = bounder.underestimate()
    assert all(constant + terms[at].sum() <= totals[taken] + 1e-9 for taken, at in places.items())

    cutoff, worst = min(totals.values()) + 1, max(totals, key=totals.get)
    bounder.set_cutoff(cutoff)
    bounder.push()
    for variable, value in enumerate(worst):
        bounder.fix(variable, value)
    assert bounder.run() in (Outcome.PRUNED, Outcome.INFEASIBLE)
    allowed = bounder.explain()
    assert allowed[np.add(model.offsets[:-1], worst)].all()
    assert all(totals[taken] >= cutoff for taken, at in places.items() if allowed[at].all())


def test_a_multiplier_is_the_price_of_its_row():
    model = Model([2] * 3)
    model.add_unaries([0, 2, 0, 6, 0, 10])
    bounder = Bounder(model)
    assert bounder.multipliers().size == 0
    with pytest.raises(RuntimeError):
        bounder.explain()
    bounder.add_row([(variable, 1, 2) for variable in range(3)], ">=", 3)
    assert 1 <= bounder.multipliers().item() <= 5.01
