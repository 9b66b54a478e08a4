"""Copying, storing and closing, and what the handles say of themselves."""

import copy
import multiprocessing
import pickle
import pydoc
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path

import pytest
from specimens import dense_model

import lowbound
from lowbound import Bounder, Model, Outcome


def small_model():
    model = Model([2, 3], maximize=True)
    model.add_pairwise(0, 1, [[1, 2, 3], [40, 50, 2**60 + 1]])
    return model


@pytest.mark.parametrize("copy_of", [copy.copy, copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_copy_of_a_model_goes_its_own_way(copy_of):
    model = small_model()
    other = copy_of(model)
    other.add_constant(5)
    model.add_constant(1)
    assert (model.evaluate([1, 2]), other.evaluate([1, 2]), other.maximizes) == (2**60 + 2, 2**60 + 6, True)


def test_a_pickle_of_the_first_format_still_opens():
    model = pickle.loads(Path(__file__).with_name("model-v1.pickle").read_bytes())
    assert (model.sizes, model.maximizes, model.evaluate([1, 2])) == ((2, 3), True, 2**60 + 1)
    with pytest.raises(ValueError, match="damaged"):
        Model.from_bytes(model.to_bytes()[:-1])


def test_another_process_solves_a_model():
    model = dense_model(12)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(lowbound.solve, model).result().cost == lowbound.solve(model).cost


@pytest.mark.parametrize("copy_of", [copy.copy, copy.deepcopy])
def test_a_copy_of_a_bounder_has_its_state_and_not_its_handle(copy_of):
    bounder = Bounder(Model([3, 3]), relaxation="lp")
    bounder.set_pairwise(0, 1, [[9, 9, 9], [9, 9, 9], [9, 9, 9]])
    bounder.set_pairwise(1, 0, [[0, 1, 2], [3, 4, 5], [6, 7, 8]])
    bounder.set_constant(100)
    bounder.remove(1, 0)
    bounder.push()
    bounder.set_domains([0, 1, 1, 1, 1, 1])
    bounder.fix(1, 2)
    bounder.set_cutoff(108)
    assert bounder.offer([2, 2]) and not bounder.offer([0, 0])

    other = copy_of(bounder)
    assert (other.best_cost(), other.solve(), other.best_cost()) == (108, Outcome.OPTIMAL, 107)
    other.pop()
    assert (other.solve(), other.best_cost(), bounder.best_cost()) == (Outcome.OPTIMAL, 103, 108)
    other.close()
    bounder.remove(0, 1)
    assert bounder.solve() is Outcome.PRUNED
    with pytest.raises(TypeError, match="save"):
        pickle.dumps(bounder)


def test_a_closed_handle_refuses_work():
    with small_model() as model:
        bounder = Bounder(model)
    with pytest.raises(ValueError, match="model is closed"):
        Bounder(model)
    assert bounder.solve() is Outcome.OPTIMAL and len(bounder.value_bounds()) == 5
    bounder.close()
    bounder.close()
    with pytest.raises(ValueError, match="bounder is closed"):
        bounder.run()
    assert (repr(model), repr(bounder)) == ("<Model: closed>", "<Bounder: closed>")


def test_closing_a_bounder_ends_its_call():
    bounder, seen = Bounder(dense_model(100), nodes=20_000), []
    assert bounder.solve(stop=lambda _: seen.append(repr(bounder)) or bounder.close()) is Outcome.LIMIT
    assert seen == ["<Bounder: in use>"]


def test_handles_and_help_are_readable():
    bounder = Bounder(dense_model(3))
    assert repr(dense_model(3)) == "<Model: 3 variables, 9 values, minimised>"
    assert repr(bounder) == f"<Bounder: bound {bounder.bound()}, best cost inf>"
    for subject in (Bounder, lowbound.solve, lowbound.solve_qubo):
        assert all(f"{name} (default" in pydoc.render_doc(subject) for name in ("time_limit", *lowbound.OPTIONS))
    assert lowbound.__version__ == version("lowbound")
