"""The sampler, under dimod's own tests and against its exact solvers."""

import math
import unittest
from fractions import Fraction

import dimod
import numpy as np
import pytest

from lowbound.dimod import LowboundSampler


@dimod.testing.load_sampler_bqm_tests(LowboundSampler)
class TestAsDimodDoes(unittest.TestCase):
    def test_interface(self):
        dimod.testing.assert_sampler_api(LowboundSampler())


def is_feasible(row):
    return row.is_feasible


def assert_optimal(found, optimum):
    assert (len(found), found.info["status"]) == (1, "optimal")
    assert found.info["bound"] <= found.first.energy == pytest.approx(optimum, abs=1e-9)
    assert found.info["bound"] == pytest.approx(optimum, abs=1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_a_binary_model_has_the_exact_solvers_optimum(seed):
    bqm = dimod.generators.gnp_random_bqm("abcdefgh", 0.7, ["SPIN", "BINARY"][seed % 2], random_state=seed)
    bqm.add_linear_from((label, -1.5) for label in "abcd")
    found = LowboundSampler().sample(bqm)
    assert_optimal(found, dimod.ExactSolver().sample(bqm).first.energy)
    dimod.testing.assert_sampleset_energies(found, bqm)


@pytest.mark.parametrize("seed", range(5))
def test_a_discrete_model_has_the_exact_solvers_optimum(seed):
    random, dqm = np.random.default_rng(seed), dimod.DQM()
    for label in "wxyz":
        dqm.add_variable(int(random.integers(1, 5)), label)
        dqm.set_linear(label, random.normal(size=dqm.num_cases(label)))
    for first, second in ("xw", "wy", "zy", "xz"):
        dqm.set_quadratic(first, second, random.normal(size=(dqm.num_cases(first), dqm.num_cases(second))))
    dqm.offset = 2.5
    found = LowboundSampler().sample_dqm(dqm)
    assert_optimal(found, dimod.ExactDQMSolver().sample_dqm(dqm).first.energy)
    assert dqm.energy(found.first.sample) == pytest.approx(found.first.energy)


@pytest.mark.parametrize("seed", range(40))
def test_a_constrained_model_has_the_exact_solvers_optimum(seed):
    random, cqm = np.random.default_rng(seed), dimod.CQM()
    variables = [*dimod.Binaries("abc"), dimod.Spin("s"), dimod.Integer("i", lower_bound=-1, upper_bound=2)]
    products = [first * second for first in variables for second in variables]
    cqm.set_objective(sum(random.normal() * term for term in variables + products) + 1)
    for sense in random.choice(["<=", ">=", "=="], 2):
        # Whole numbers, decimals, thirds and any reals. Some assignment meets each row exactly.
        weights = random.normal(size=5) if seed % 4 == 3 else random.integers(-5, 6, 5) / [1, 10, 3][seed % 4]
        side = sum(float(weight) * term for weight, term in zip(weights, variables, strict=True)) + 0.5
        met = [*random.integers(0, 2, 3), random.choice([-1, 1]), random.integers(-1, 3)]
        cqm.add_constraint(side, str(sense), float(weights @ met + 0.5))
    found = LowboundSampler().sample_cqm(cqm)
    feasible = dimod.ExactCQMSolver().sample_cqm(cqm).filter(is_feasible)
    if len(feasible) == 0:
        assert (len(found), found.info["status"], found.info["bound"]) == (0, "infeasible", math.inf)
    else:
        assert_optimal(found, feasible.first.energy)
        assert found.first.is_feasible and cqm.objective.energy(found.first.sample) == pytest.approx(found.first.energy)


@pytest.mark.parametrize("seed", range(40))
def test_quadratic_constraints_give_the_exact_solvers_optimum(seed):
    random, cqm = np.random.default_rng(seed), dimod.CQM()
    integers = [dimod.Integer(label, lower_bound=-1, upper_bound=2) for label in "ij"]
    variables = [*dimod.Binaries("ab"), *dimod.Spins("st"), *integers]
    terms = variables + [first * second for first in variables for second in variables]
    cqm.set_objective(sum(random.normal() * term for term in terms))
    met = dict(zip("abstij", [*random.integers(0, 2, 2), 1, -1, *random.integers(-1, 3, 2)], strict=True))
    for sense in random.choice(["<=", ">=", "=="], 2):
        weights = random.normal(size=8) if seed % 4 == 3 else random.integers(-5, 6, 8) / [1, 4, 3][seed % 4]
        side = dimod.quicksum([dimod.QM(), *(float(weight) * terms[random.integers(len(terms))] for weight in weights)])
        cqm.add_constraint(side + 0.5, str(sense), float(side.energy(met) + 0.5))
    found = LowboundSampler().sample_cqm(cqm)
    assert_optimal(found, dimod.ExactCQMSolver().sample_cqm(cqm).filter(is_feasible).first.energy)
    assert found.first.is_feasible


@pytest.mark.parametrize("magnitude", [1, 1e4, 1e6, 1e8, 1e10])
def test_a_row_that_dimod_accepts_is_feasible_at_any_scale(magnitude):
    count = dimod.Integer("count", upper_bound=5)
    for price in np.random.default_rng(0).uniform(magnitude / 2, magnitude, 10):
        for amount in (float(price), round(float(price), 2)):
            cqm = dimod.CQM()
            cqm.set_objective(-count)
            cqm.add_constraint(amount * count == 3 * amount)
            assert_optimal(LowboundSampler().sample_cqm(cqm), -3)


def test_a_row_of_any_range_is_solved():
    (x, y), cqm = dimod.Binaries("xy"), dimod.CQM()
    cqm.set_objective(-x - y)
    cqm.add_constraint(1e19 * x + y <= 0, label="wide")
    assert_optimal(LowboundSampler().sample_cqm(cqm), 0)
    with pytest.raises(TypeError, match="sample_cqm"):
        LowboundSampler().sample(cqm)


def test_a_constraint_takes_an_open_bound_fractions_and_a_tolerance():
    count, cqm = dimod.Integer("count", upper_bound=5), dimod.CQM()
    cqm.set_objective(-count)
    cqm.add_constraint(0.1 * count + 0.2 <= 0.6)
    cqm.add_constraint(count / 3 <= math.inf)
    found = LowboundSampler().sample_cqm(cqm)
    assert_optimal(found, -4)
    assert found.first.is_feasible and not found.info["warnings"]
    cqm.add_constraint(Fraction(1, 3) * count <= Fraction(9999, 10000))
    assert_optimal(LowboundSampler().sample_cqm(cqm), -2)
    found = LowboundSampler().sample_cqm(cqm, row_tolerance=1e-3)
    assert_optimal(found, -3)
    assert "tolerance of 1e-3" in found.info["warnings"][0]
    cqm.add_constraint(count >= math.inf, label="never")
    with pytest.raises(ValueError, match="'never': no sum meets the bound inf"):
        LowboundSampler().sample_cqm(cqm)


@pytest.mark.parametrize("denominator", [1, 3, 7, 10])
def test_fractions_as_biases_leave_the_bound_proved(denominator):
    share = Fraction(1, denominator)
    bqm = dimod.BQM({"a": -share, "b": 2 * share}, {"ab": 5 * share}, 9 * share, "SPIN", dtype=object)
    found = LowboundSampler().sample(bqm)
    assert_optimal(found, float(share))
    assert found.info["bound"] <= share and found.first.sample == {"a": 1, "b": -1}


def test_long_integers_are_not_rounded():
    bqm = dimod.BQM({"a": 2**60 + 1}, {}, 2**60, "SPIN", dtype=object)
    assert LowboundSampler().sample(bqm).info["bound"] == -1


def test_a_discrete_constraint_picks_one():
    cqm = dimod.CQM()
    cqm.set_objective(dimod.BQM({"a": -1, "b": -3, "c": -2}, {}, 0, "BINARY"))
    cqm.add_discrete("abc")
    assert LowboundSampler().sample_cqm(cqm).first.sample == {"a": 0, "b": 1, "c": 0}


def test_a_limit_leaves_a_proved_bound():
    found = LowboundSampler().sample(dimod.generators.ran_r(9, 120, seed=0), nodes=1)
    assert found.info["status"] == "limit" and -math.inf < found.info["bound"] < found.first.energy
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        assert LowboundSampler().sample_qubo({(0, 0): -1}, num_sweeps=10).first.energy == -1


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("reads", [2, 7, 100])
def test_num_reads_gives_the_best_distinct_samples(seed, reads):
    bqm = dimod.generators.gnp_random_bqm("abcdef", 0.7, ["SPIN", "BINARY"][seed % 2], random_state=seed)
    cqm, dqm = dimod.CQM.from_bqm(bqm), dimod.DQM()
    cqm.add_constraint([("a", 1), ("b", 1), ("c", 1)], "<=", 1)
    for label in "xy":
        dqm.add_variable(3, label)
    dqm.set_quadratic("x", "y", np.random.default_rng(seed).normal(size=(3, 3)))
    sampler = LowboundSampler()
    for sample, every in (
        (sampler.sample(bqm, num_reads=reads), dimod.ExactSolver().sample(bqm)),
        (sampler.sample_dqm(dqm, num_reads=reads), dimod.ExactDQMSolver().sample_dqm(dqm)),
        (sampler.sample_cqm(cqm, num_reads=reads), dimod.ExactCQMSolver().sample_cqm(cqm).filter(is_feasible)),
    ):
        energies = {frozenset(row.sample.items()): row.energy for row in every.data()}
        own = [energies.pop(frozenset(row.sample.items())) for row in sample.data(sorted_by=None)]
        assert sample.record.energy.tolist() == pytest.approx(own) == sorted(every.record.energy)[:reads]
        assert (sample.info["status"], sample.info["proved"]) == ("optimal", len(own))


def test_num_reads_under_a_limit_says_what_is_proved():
    found = LowboundSampler().sample(dimod.generators.ran_r(9, 120, seed=0), num_reads=5, nodes=1)
    assert (found.info["status"], found.info["proved"]) == ("limit", 0) and found.info["bound"] < found.first.energy
    with pytest.raises(ValueError, match="num_reads"):
        LowboundSampler().sample_qubo({(0, 0): -1}, num_reads=0)


@pytest.mark.parametrize(
    ("words", "constraint", "keywords"),
    [
        ("'r' is real", dimod.Real("r") <= 1, {}),
        ("give it bounds", dimod.Integer("i") <= 1, {}),
        ("is soft", dimod.Binary("a") <= 0, {"weight": 2}),
    ],
)
def test_what_it_cannot_solve_is_refused(words, constraint, keywords):
    cqm = dimod.CQM()
    cqm.add_constraint(constraint, **keywords)
    with pytest.raises(ValueError, match=words):
        LowboundSampler().sample_cqm(cqm)
