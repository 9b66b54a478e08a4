import gzip
import math

import numpy as np
import pytest

from lowbound import FORBIDDEN, Bounder, Model, Outcome

TABLE = np.array([[1, 2, 3], [40, 50, 60]])


def unaligned(table):
    return np.frombuffer(b"\0" + table.astype(np.float64).tobytes(), np.float64, offset=1).reshape(table.shape)


@pytest.mark.parametrize(
    "costs",
    [
        TABLE.tolist(),
        np.asfortranarray(TABLE),
        np.repeat(TABLE, 2, axis=1)[:, ::2],
        TABLE[::-1, ::-1].copy()[::-1, ::-1],
        unaligned(TABLE),
        *(TABLE.astype(dtype) for dtype in ["u1", "u8", "i4", ">i8", "f2", "f4", ">f8", np.longlong]),
    ],
)
def test_any_layout_and_type_gives_the_same_table(costs):
    model = Model([3, 2])
    model.add_pairwise(1, 0, costs)
    assert [[model.evaluate([column, row]) for column in range(3)] for row in range(2)] == TABLE.tolist()


def test_costs_add_up():
    model = Model([2, 3])
    model.add_constant(0.5)
    model.add_unary(1, [10, 20, math.inf])
    model.add_potts(0, 1, same=100, different=200)
    assert [model.evaluate([1, value]) for value in range(3)] == [210.5, 120.5, math.inf]
    assert (model.sizes, model.offsets, model.maximizes) == ((2, 3), (0, 2, 5), False)


def test_integers_past_the_floats_stay_exact():
    large = 2**60
    model = Model([3])
    model.add_unary(0, np.array([large + 3, large + 1, FORBIDDEN]))
    assert [model.evaluate([value]) for value in range(3)] == [large + 3, large + 1, math.inf]
    bounder = Bounder(model)
    bounder.set_cutoff(large + 2)
    assert bounder.solve() is Outcome.OPTIMAL
    assert bounder.bound() == bounder.best_cost() == large + 1


def test_a_large_total_with_a_fraction_is_a_float():
    model = Model([1])
    model.add_constant(2**60)
    model.add_unary(0, [0.5])
    assert model.evaluate([0]) == 2.0**60


@pytest.mark.parametrize(
    ("error", "words", "misuse"),
    [
        (ValueError, "shape", lambda model: model.add_pairwise(0, 1, TABLE.T)),
        (ValueError, "no variable -1", lambda model: model.add_unary(-1, [0, 0, 0])),
        (ValueError, "NaN", lambda model: model.add_unary(0, [0, math.nan])),
        (ValueError, "rounded", lambda model: model.add_unary(0, [2**60 + 1, math.inf])),
        (ValueError, "rounded", lambda model: model.add_potts(0, 1, np.int64(2**60 + 1), 0.5)),
        (TypeError, "complex", lambda model: model.add_unary(0, [1j, 0])),
        (TypeError, "int64", lambda model: model.add_constant(2**64)),
        (OverflowError, "int64", lambda model: model.add_unary(0, np.array([2**63, 0], np.uint64))),
        (OverflowError, "int32", lambda model: model.add_potts(2**32, 1, 0, 1)),
        (OverflowError, "int32", lambda model: model.evaluate([2**32, 0])),
        (TypeError, "integers", lambda model: model.evaluate([0.5, 0])),
        (RuntimeError, "frozen", lambda model: (Bounder(model), model.add_constant(1))),
    ],
)
def test_misuse_is_refused_and_changes_nothing(error, words, misuse):
    model = Model([2, 3])
    with pytest.raises(error, match=words):
        misuse(model)
    assert model.evaluate([0, 0]) == 0


def test_a_compressed_file_is_read_by_its_suffix(tmp_path):
    path = tmp_path / "modèle.wcsp.gz"
    path.write_bytes(gzip.compress(b"pair 2 3 1 100\n2 3\n2 0 1 5 1\n1 2 2\n"))
    model = Model.read(path)
    assert (model.sizes, model.evaluate([1, 2]), model.evaluate([0, 2])) == ((2, 3), 2, 5)


def test_a_maximisation_keeps_its_sign(tmp_path):
    path = tmp_path / "triangle.txt"
    path.write_text("3 3\n1 2 1\n2 3 2\n1 3 4\n")
    model = Model.read(path, format="maxcut")
    bounder = Bounder(model)
    assert model.maximizes and bounder.bound() >= 6 and bounder.best_assignment() is None
    assert bounder.solve() is Outcome.OPTIMAL and bounder.best_cost() == 6


def test_evidence_fixes_a_variable(tmp_path):
    (tmp_path / "coin.uai").write_text("MARKOV 1 2 1 1 0 2 1 1")
    (tmp_path / "seen").write_text("1 0 1")
    model = Model.read(tmp_path / "coin.uai", evidence=tmp_path / "seen")
    assert [model.evaluate([0]), model.evaluate([1])] == [math.inf, 0]


def test_bad_files_are_refused(tmp_path):
    path = tmp_path / "short.wcsp"
    with pytest.raises(OSError, match="short"):
        Model.read(path)
    path.write_text("pair 2")
    with pytest.raises(ValueError, match="line 1"):
        Model.read(path)
    with pytest.raises(ValueError, match="NUL"):
        Model.read(f"{path}\0.gz")
