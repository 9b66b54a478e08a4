"""Reading a model back, extending it, and writing it for other solvers."""

import math
import subprocess
import sys

import pyscipopt
import pytest
from specimens import all_totals, small_tables
from toulbar2_search import make_model

from lowbound import FORBIDDEN, Model, solve

# It needs a process of its own, since toulbar2 remembers the format of the last file.
TOULBAR2 = """
import sys, pytoulbar2
network = pytoulbar2.CFN()
network.Read(sys.argv[1])
print((network.Solve() or (None, "inf"))[1])
"""


def constrained(seed):
    """A model with costs from 0 up, a larger function and a row, and its totals."""
    sizes, tables = small_tables(seed)
    tables = {scope: abs(costs) for scope, costs in tables.items()}
    model, totals = make_model(sizes, tables), all_totals(sizes, tables)
    model.add_constant(7)
    model.add_tuples([4, 0, 2], {(0, 0, 0): 11}, default=2)
    model.add_row([(variable, 0, 1) for variable in range(6)], "<=", 4)
    for taken in totals:
        totals[taken] += math.inf if taken.count(0) > 4 else 7 + (2 if any(taken[::2]) else 11)
    return model, totals


def total_of(contents, taken):
    for terms, low, high in contents.rows:
        counted = [number for *ends, number in terms if all(taken[variable] == value for variable, value in ends)]
        if not low <= sum(counted) <= high:
            return math.inf
    return sum(
        dict(zip(map(tuple, tuples.tolist()), costs, strict=True)).get(tuple(taken[at] for at in variables), default)
        for variables, tuples, costs, default in contents.functions
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_contents_give_every_total(seed):
    model, totals = constrained(seed)
    contents = model.contents()
    assert {taken: total_of(contents, taken) for taken in totals} == totals and contents.top == math.inf


def test_integers_and_products_are_read_back_exactly():
    model, terms = Model([2, 3], maximize=True), [((0, 1), (1, 2), 2**60 + 1)]
    model.add_unary(0, [2**60 + 1, FORBIDDEN])
    model.add_quadratic_row(terms, ">=", 5)
    functions, [row], top = model.contents(integers=True)
    assert functions[1].costs.tolist() == [2**60 + 1, FORBIDDEN] and top == -math.inf
    assert row.terms == terms and row.low == 5 and row.high >= 2**60 + 1
    halves = Model()
    halves.add_constant(0.5)
    with pytest.raises(OverflowError):
        halves.contents(integers=True)


def test_a_file_is_extended_in_a_copy():
    model = Model.parse("ann bob 2\nbob cy 1\n", format="edges")
    copy = model.open_copy()
    copy.add_unary(copy.add_variables([3])[0], [0, 4, 1])
    copy.add_row([(0, 0, 1), (1, 0, -1)], "==", 0)
    assert (solve(model).cost, solve(copy).cost, model.sizes, copy.variable_name(1)) == (3, 5, (2, 2, 2), "bob")


@pytest.mark.parametrize("seed", range(0, 12, 3))
@pytest.mark.parametrize("format", ["cfn", "wcsp", "lp"])
def test_other_solvers_read_a_written_file(seed, format, tmp_path):
    (model, totals), path = constrained(seed), tmp_path / f"model.{format}"
    assert model.write(path) == 0
    if format == "lp":
        scip = pyscipopt.Model()
        scip.hideOutput()
        scip.readProblem(str(path))
        scip.optimize()
        optimum = scip.getObjVal() if scip.getNSols() else math.inf
    else:
        optimum = float(subprocess.check_output([sys.executable, "-c", TOULBAR2, path], text=True).split()[-1])
    assert solve(Model.read(path)).cost == min(totals.values()) == pytest.approx(optimum)


def test_what_cannot_be_written_is_refused(tmp_path):
    model = Model([2], maximize=True)
    with pytest.raises(ValueError):
        model.write(tmp_path / "model.cfn", format="wcsp")
    with pytest.raises(OSError):
        model.write(tmp_path / "absent" / "model.cfn")
    assert not list(tmp_path.iterdir())
