"""Times one workload with two commands in turn, and says where the newer is behind."""

import math
import time
from dataclasses import dataclass

from ..command import Lowbound, Report
from .workloads import Workload

MOST_LOSS = 0.1
"""Of the baseline's time, or of its gap."""
LEAST_SECONDS = 1e-3
"""A smaller difference is noise."""
ROUNDING_ERROR = 1e-9
MOST_TURNS = 7
SECONDS_FOR_TURNS = 1.5
SECONDS_TO_CONFIRM = 8.0
"""A row that looks slower gets more turns, since a busy machine only ever adds time."""


@dataclass(frozen=True)
class Score:
    seconds: float
    bound: float
    cost: float | None
    on_target: bool


def score(turns: list[list[Report]], sign: int) -> Score:
    """Takes the fastest turn of each seed, and then the sum of their times and the worst of their values."""
    best = [min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True)]
    costs = [sign * run.cost for run in best if run.cost is not None]
    return Score(
        sum(run.seconds for run in best),
        sign * min(sign * run.bound for run in best),
        sign * max(costs) if len(costs) == len(best) else None,
        all(run.status == "target" for run in best),
    )


def slower(old: Score, new: Score) -> bool:
    return new.seconds - old.seconds > max(MOST_LOSS * old.seconds, LEAST_SECONDS)


def marks(workload: Workload, old: Score, new: Score) -> list[str]:
    sign = workload.instance.sign
    # With no assignment, the gap is to the best known value, or else to zero.
    reference = old.cost if old.cost is not None else workload.instance.known or 0
    gap = abs(reference - old.bound) if math.isfinite(old.bound) else 0
    allowed = MOST_LOSS * gap + ROUNDING_ERROR * abs(reference)
    found = {
        "slower": slower(old, new),
        # How far a bound overshoots its target is chance.
        "weaker bound": not new.on_target and (old.on_target or sign * (old.bound - new.bound) > allowed),
        "worse cost": old.cost is not None and (new.cost is None or sign * (new.cost - old.cost) > allowed),
    }
    return [mark for mark, holds in found.items() if holds]


def measure(workload: Workload, baseline: Lowbound, current: Lowbound) -> tuple[Score, Score]:
    old_turns: list[list[Report]] = []
    new_turns: list[list[Report]] = []
    sides = [(baseline, old_turns), (current, new_turns)]
    begin = time.perf_counter()
    for turn in range(1, MOST_TURNS + 1):
        old_turns.append([])
        new_turns.append([])
        for seed in workload.seeds:
            for command, turns in sides:
                turns[-1].append(workload.run(command, seed))
            # Neither always finds the caches warm.
            sides.reverse()
        old, new = score(old_turns, workload.instance.sign), score(new_turns, workload.instance.sign)
        after_another = (time.perf_counter() - begin) * (turn + 1) / turn
        if after_another > (SECONDS_TO_CONFIRM if slower(old, new) else SECONDS_FOR_TURNS):
            break
    return old, new
