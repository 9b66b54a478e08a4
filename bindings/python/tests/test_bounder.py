import gc
import math
import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from specimens import all_totals, dense_model, small_tables
from toulbar2_search import make_model

from lowbound import Bounder, Model, Outcome


@pytest.mark.parametrize("seed", range(30))
def test_a_random_node_agrees_with_brute_force(seed):
    sizes, tables = small_tables(seed)
    model = make_model(sizes, tables)
    allowed = np.random.default_rng(seed).random(sum(sizes)) < 0.9
    value_optima = np.full(sum(sizes), math.inf)
    for assignment, total in all_totals(sizes, tables).items():
        taken = np.add(model.offsets[:-1], assignment)
        if allowed[taken].all():
            value_optima[taken] = np.minimum(value_optima[taken], total)
    optimum = value_optima.min()

    bounder = Bounder(model, seed=seed)
    bounder.set_domains(allowed)
    for work in (lambda: bounder.sweep(1), bounder.run, bounder.round):
        work()
        assert bounder.bound() <= optimum <= bounder.best_cost()
        assert (bounder.value_bounds() <= value_optima).all()
        live = bounder.live_values()
        assert live[value_optima < math.inf].all() and not live[~allowed].any()
    assert bounder.solve() is (Outcome.OPTIMAL if optimum < math.inf else Outcome.INFEASIBLE)
    assert bounder.bound() == bounder.best_cost() == optimum
    assignment = bounder.best_assignment()
    assert optimum == (math.inf if assignment is None else model.evaluate(assignment))


def test_changed_costs_agree_with_brute_force():
    sizes = [2, 3]
    tables = {(1,): np.array([5, 0, 9]), (0, 1): np.array([[7, 8, 1], [3, 6, 2]])}
    bounder = Bounder(Model(sizes))
    bounder.set_constant(100)
    bounder.set_unary(1, tables[1,])
    bounder.set_pairwise(0, 1, np.asfortranarray(tables[0, 1]))
    for assignment, total in all_totals(sizes, tables).items():
        bounder.push()
        for variable, value in enumerate(assignment):
            bounder.fix(variable, value)
        bounder.run()
        assert bounder.bound() == 100 + total and bounder.branch() is None
        bounder.pop()
    with pytest.raises(RuntimeError):
        bounder.pop()


def test_hints_describe_the_node():
    bounder = Bounder(dense_model(20), relaxation="orthogonal")
    bounder.remove(0, 2)
    assert bounder.run() is Outcome.CONVERGED
    variable, value = bounder.branch()
    probabilities = bounder.probabilities().reshape(20, 3)
    assert probabilities.sum(axis=1) == pytest.approx(1) and probabilities[0, 2] == 0
    assert bounder.scores()[variable] == bounder.scores().max()
    assert bounder.twins(variable, value).nonzero()[0].tolist() == [value]
    assert bounder.estimate() == pytest.approx(bounder.bound(), rel=0.05)


def test_options_are_set_reset_and_checked():
    bounder = Bounder(dense_model(20), relaxation="bcd", sweeps=np.int64(2), time_limit=1e6)
    assert bounder.run() is Outcome.LIMIT and bounder.statistic("sweeps") == 2
    bounder.set_options(sweeps=None)
    assert bounder.run() is Outcome.CONVERGED
    with pytest.raises(ValueError, match="no option `swoops`"):
        bounder.set_options(swoops=1)


def test_a_snapshot_warms_another_bounder_of_the_same_model():
    first, warm, cold = (Bounder(dense_model(20), relaxation="orthogonal") for _ in range(3))
    gc.collect()
    first.run()
    snapshot = first.save()
    warm.restore(snapshot)
    warm.sweep(1)
    cold.sweep(1)
    assert warm.bound() > cold.bound()
    with pytest.raises(ValueError):
        warm.restore(snapshot[:-1])
    with pytest.raises(ValueError):
        Bounder(dense_model(19)).restore(snapshot)


def test_threads_share_a_model():
    model = dense_model(15)

    def optimum(seed):
        bounder = Bounder(model, seed=seed)
        bounder.solve()
        return bounder.best_cost()

    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(optimum, range(4))) == {optimum(0)}


def test_a_forked_child_solves_on_threads():
    bounder = Bounder(dense_model(15), threads=2)
    bounder.solve()
    optimum = bounder.best_cost()

    def solve_again():
        bounder.set_constant(1)
        assert bounder.solve() is Outcome.OPTIMAL and bounder.best_cost() == optimum + 1

    child = multiprocessing.get_context("fork").Process(target=solve_again, daemon=True)
    child.start()
    child.join(300)
    assert child.exitcode == 0


def test_a_visit_with_no_limit_on_its_share_is_a_whole_run():
    visited, plain = Bounder(dense_model(12)), Bounder(dense_model(12))
    assert visited.begin_visit(math.inf, -math.inf) and visited.run() is plain.run()
    visited.end_visit()
    assert visited.value_bounds(integers=True).tolist() == plain.value_bounds().tolist()
    with pytest.raises(ValueError, match="share"):
        visited.begin_visit(-1, 0)
