import os
import signal
import subprocess
import time

import dimod
import numpy as np
import pytest
from specimens import dense_model

import lowbound
from lowbound import Bounder, Model, Outcome
from lowbound.dimod import LowboundSampler

WEIGHTS = np.triu(np.random.default_rng(0).integers(1, 10, (6, 6)), 1)
PROBLEMS = {
    "qubo": (WEIGHTS - 4,),
    "ising": (np.arange(6), WEIGHTS),
    "max_cut": (WEIGHTS,),
    "qap": (WEIGHTS, WEIGHTS + WEIGHTS.T),
}


@pytest.fixture
def proof(tmp_path):
    return tmp_path / "model.proof"


def assert_proves(proof, model, bound, cost):
    content = proof.read_bytes()
    assert content.startswith(b"lowproof") and content.endswith(b"proofend")
    if checker := os.environ.get("LOWBOUND_CHECK"):
        model.write(written := proof.with_suffix(".cfn"))
        lines = subprocess.run([checker, written, proof], check=True, stdout=subprocess.PIPE).stdout.splitlines()
        assert [float(line.split()[1]) for line in lines[:2]] == [bound, cost]


def solved(model):
    bounder = Bounder(model)
    assert bounder.solve() is Outcome.OPTIMAL
    return bounder


def test_a_bounder_proves_its_optimum(proof):
    bounder = solved(model := dense_model(16))
    assert bounder.prove(proof) is Outcome.OPTIMAL
    assert_proves(proof, model, bounder.best_cost(), bounder.best_cost())


def test_a_stop_lowers_the_bound_to_what_the_proof_holds(proof):
    bounder = solved(model := dense_model(16))
    assert bounder.prove(str(proof), stop=lambda _: True) is Outcome.LIMIT
    assert bounder.bound() < bounder.best_cost()
    assert_proves(proof, model, bounder.bound(), bounder.best_cost())


def test_an_exception_or_ctrl_c_ends_the_proof(proof):
    with pytest.raises(ZeroDivisionError):
        solved(dense_model(16)).prove(proof, stop=lambda _: 1 / 0)
    bounder = solved(dense_model(16))
    # A job in the background inherits an ignored SIGINT.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        bounder.prove(proof, stop=lambda _: signal.raise_signal(signal.SIGINT))
    signal.signal(signal.SIGINT, previous)
    assert bounder.bound() < bounder.best_cost() and bounder.solve() is Outcome.OPTIMAL


def test_a_bad_path_fails_before_the_search(proof):
    polls = []
    with pytest.raises(OSError, match="below"):
        solved(dense_model(3)).prove(proof / "below")
    with pytest.raises(OSError, match="below"):
        lowbound.solve(dense_model(16), proof=proof / "below", stop=polls.append)
    with pytest.raises(TypeError):
        lowbound.solve(dense_model(16), proof=True, stop=polls.append)
    assert not polls


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("time_limit", [None, "none", "600"])
def test_one_call_proves_the_model_that_its_twin_gives(proof, name, time_limit):
    result = getattr(lowbound, f"solve_{name}")(*PROBLEMS[name], proof=proof, time_limit=time_limit)
    assert result.status is Outcome.OPTIMAL and result.bound == result.cost
    assert_proves(proof, getattr(lowbound, f"{name}_model")(*PROBLEMS[name]), result.bound, result.cost)


def test_the_status_of_the_search_stays_if_the_proof_bears_it_out(proof):
    result = lowbound.solve(model := dense_model(25), proof=proof, nodes=1)
    assert result.status is Outcome.LIMIT
    assert_proves(proof, model, result.bound, result.cost)
    crowded = Model([2, 2, 2])
    crowded.add_all_different([0, 1, 2])
    assert lowbound.solve(crowded, proof=proof).status is Outcome.INFEASIBLE


def test_the_result_is_that_of_a_stopped_proof(proof):
    optimum = lowbound.solve(model := dense_model(16)).cost
    result = lowbound.solve(model, proof=proof, stop=lambda bound: bound == optimum)
    assert result.status is Outcome.LIMIT and result.bound < result.cost == optimum
    assert_proves(proof, model, result.bound, result.cost)


def test_one_time_limit_covers_the_search_and_the_proof(proof, monkeypatch):
    clock, limits, set_options = iter([100, 100, 103]), [], Bounder.set_options

    def record(bounder, **options):
        limits.append(options["time_limit"])
        set_options(bounder, **options)

    with monkeypatch.context() as patch:
        patch.setattr(time, "monotonic", lambda: next(clock))
        patch.setattr(Bounder, "set_options", record)
        lowbound.solve(dense_model(3), proof=proof, time_limit=100)
    assert limits == [100, 40, 97]


def test_a_call_that_hides_its_model_takes_no_proof(proof):
    for call in (
        lambda: lowbound.solve_k_cut(WEIGHTS, 3, proof=proof),
        lambda: lowbound.solve_correlation_clustering(WEIGHTS, proof=proof),
        lambda: lowbound.solve_modularity(WEIGHTS, proof=proof),
        lambda: LowboundSampler().sample(dimod.generators.ran_r(1, 3, seed=0), proof=proof),
    ):
        with pytest.raises(TypeError, match="takes no proof"):
            call()
    with pytest.raises(ValueError, match="proof"):
        lowbound.solve_many(dense_model(3), proof=str(proof))
    assert not proof.exists()
