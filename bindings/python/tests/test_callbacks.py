import os
import signal
import sys
import threading

import pytest
from specimens import dense_model

from lowbound import Bounder, Outcome

NODE_LIMIT = 20_000


@pytest.fixture
def endless():
    """A search that must be stopped, and must work afterwards."""
    bounder = Bounder(dense_model(100), nodes=NODE_LIMIT)
    yield bounder
    assert bounder.statistic("nodes") < NODE_LIMIT
    assert bounder.sweep(1) is Outcome.LIMIT


def test_improved_is_told_of_each_better_assignment():
    model, told = dense_model(15), []
    bounder = Bounder(model)
    bounder.solve(improved=lambda cost, assignment: told.append((cost, assignment)))
    costs = [cost for cost, _ in told]
    assert costs == [model.evaluate(assignment) for _, assignment in told] == sorted(set(costs), reverse=True)
    assert costs[-1] == bounder.best_cost()


def test_stop_ends_the_call(endless):
    assert endless.solve(stop=lambda bound: bound > 0) is Outcome.LIMIT
    assert endless.bound() > 0


@pytest.mark.parametrize("callback", ["stop", "improved"])
@pytest.mark.parametrize(("error", "fail"), [(KeyError, lambda: {}[1, 2]), (SystemExit, sys.exit)])
def test_an_exception_ends_the_call_and_is_raised(endless, callback, error, fail):
    with pytest.raises(error):
        endless.solve(**{callback: lambda *_: fail()})


def test_a_callback_cannot_use_its_own_bounder(endless):
    with pytest.raises(RuntimeError, match="in use"):
        endless.solve(stop=lambda _: endless.run())


def test_ctrl_c_ends_a_call_that_has_no_callback(endless):
    # A job in the background inherits an ignored SIGINT.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
        endless.solve()
    signal.signal(signal.SIGINT, previous)


def test_progress_ends_at_the_result():
    bounder, rows = Bounder(dense_model(12)), []
    bounder.solve(progress=rows.append)
    assert (rows[-1].bound, rows[-1].cost, rows[-1].gap) == (bounder.bound(), bounder.best_cost(), 0)
    assert [row.bound for row in rows] == sorted(row.bound for row in rows) and all(row.cause for row in rows)
    with pytest.raises(ZeroDivisionError):
        Bounder(dense_model(12)).run(progress=lambda _: 1 / 0)
