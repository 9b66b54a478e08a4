"""Checks bounds and assignments against what is known about the instances."""

import argparse
import math
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import partial

from . import cases
from .bench import Bench, parse
from .command import Report
from .evaluate import evaluate
from .instances import Instance
from .league import index
from .process import Absent, Failed, skip
from .references import CSDP_OPTIMA, DNN_BOUNDS, PUBLIC_OPTIMA, SDPLIB_OPTIMA

CLOSE = 1e-3
NEAR_ZERO = 0.01
"""A relaxation's optimum below this share of the model's is measured against the model's."""
DNN_SHORTFALL = 3e-3
GAP_TO_CLOSE = 0.9
PHASING_BOUND = 60300
QUICK_OPTIMA = ("dense-30-3", "dense-40-3", "dense-60-2", *PUBLIC_OPTIMA)

# A run that is cut short is still checked for soundness. These keep the whole check under two minutes.
SECONDS_FOR_AUTO, SWEEPS_FOR_AN_ASSIGNMENT = 3, 50
SHORTFALL = 0.05
"""The share of the gap by which a run that its time limit cut short may trail a rival with half that time."""
TRIES = 3
"""Such a race depends on the machine's load, so it is lost only if it is lost this often."""
ROOT_BOUNDED = ("G14.txt", "bqp500-1.sparse", "MMAP_Grids_19.uai", "rd100-10-sparse-0", "rd100-3-sparse-0")
"""Small and large models on which `solve` races `bound`."""
WORKERS = 2

Claim = tuple[bool, str]
Check = Callable[[], Iterator[Claim]]


def sound(instance: Instance, report: Report) -> Iterator[Claim]:
    sign, bound = instance.sign, report.bound
    if instance.known is not None:
        yield sign * (bound - instance.known) <= instance.precision, f"{bound} does not pass {instance.known}"
    if report.assignment is not None and report.cost is not None:
        yield sign * bound <= sign * report.cost, f"{bound} does not pass the cost {report.cost}"
        if (value := evaluate(instance, report.assignment)) is not None:
            # The library rounds a uai file's logarithms in its own way.
            same = math.isclose(value, report.cost, rel_tol=1e-12, abs_tol=1e-8)
            yield same, f"the assignment costs {report.cost}, and re-evaluates to {value}"


def keeps_up(instance: Instance, ours: Callable[[], Report], rivals: Callable[[], list[Report]]) -> Iterator[Claim]:
    for _ in range(TRIES):
        report, others = ours(), rivals()
        for each in (report, *others):
            yield from sound(instance, each)
        best = max(instance.sign * other.bound for other in others)
        cost = instance.known if report.cost is None else report.cost
        gap = abs(best if cost is None else instance.sign * cost - best)
        allowed = instance.precision + (SHORTFALL * gap if report.status == "limit" else 0)
        if holds := instance.sign * report.bound >= best - allowed:
            break
    yield holds, f"{report.bound} keeps up with {[other.bound for other in others]} from half the time"


def public_file(bench: Bench, instance: Instance) -> Iterator[Claim]:
    bound, autos = partial(bench.lowbound.bound, instance), []

    def auto() -> Report:
        autos.append(bound(time_limit=SECONDS_FOR_AUTO))
        return autos[-1]

    def rivals() -> list[Report]:
        return [bound(relaxation=name, roundings=0, time_limit=SECONDS_FOR_AUTO / 2) for name in ("lp", "orthogonal")]

    yield from keeps_up(instance, auto, rivals)
    if instance.known is not None:
        found = autos[0].cost is not None or bound(sweeps=SWEEPS_FOR_AN_ASSIGNMENT).assignment
        yield bool(found), "a feasible assignment is found"
        if instance.lp_is_tight:
            whole = bound() if autos[0].status == "limit" else autos[0]
            yield math.isclose(whole.bound, instance.known, rel_tol=CLOSE), f"auto's {whole.bound} reaches a tight LP"


def root_bounding(bench: Bench, name: str) -> Iterator[Claim]:
    instance = bench.instances[name]
    yield from keeps_up(
        instance,
        lambda: bench.lowbound.solve(instance, time_limit=SECONDS_FOR_AUTO),
        lambda: [bench.lowbound.bound(instance, time_limit=SECONDS_FOR_AUTO / 2)],
    )


def relaxed_optima(bench: Bench, name: str, optima: dict[str, str]) -> Iterator[Claim]:
    instance = bench.instances[name]
    for relaxation, text in optima.items():
        report = bench.lowbound.bound(instance, relaxation=relaxation, roundings=1)
        yield from sound(instance, report)
        bound, optimum = instance.sign * report.bound, instance.sign * float(text)
        whole = abs(instance.known or 0)
        scale = whole if abs(optimum) < NEAR_ZERO * whole else abs(optimum)
        yield bound >= optimum - CLOSE * scale, f"{relaxation}'s {report.bound} is within {CLOSE:.1%} of {text}"
        ceiling = optimum + 10.0 ** int(Decimal(text).as_tuple().exponent) / 2
        rounded = ceiling if instance.precision else math.ceil(ceiling)
        yield bound <= rounded, f"{relaxation}'s {report.bound} does not pass {text}"


def published_bound(bench: Bench, entry: index.Entry) -> Iterator[Claim]:
    report, published = bench.lowbound.bound(entry, roundings=1), DNN_BOUNDS[entry.file]
    yield from sound(entry, report)
    close = abs(report.bound - published) <= DNN_SHORTFALL * published
    yield close, f"auto's {report.bound} is within {DNN_SHORTFALL:.1%} of {published}"


def tightening(bench: Bench, name: str) -> Iterator[Claim]:
    instance = bench.instances[name]
    plain, tight = bench.lowbound.bound(instance, relaxation="orthogonal"), bench.lowbound.bound(instance)
    yield from sound(instance, tight)
    if name == "phasing-500":
        yield tight.bound >= PHASING_BOUND, f"auto's {tight.bound} reaches {PHASING_BOUND}"
    else:
        share = instance.gap_closed(plain.bound, tight.bound)
        yield (
            share >= GAP_TO_CLOSE,
            f"the {share:.1%} of the gap that tightening closes reaches {GAP_TO_CLOSE:.0%}",
        )


def optimum(bench: Bench, name: str) -> Iterator[Claim]:
    instance = bench.instances[name]
    report = bench.lowbound.solve(instance)
    yield from sound(instance, report)
    proved = report.status == "optimal" and instance.is_known_value(report.cost)
    yield proved, f"solve, which ends {report.status} at {report.cost}, proves {instance.known}"


def checks(bench: Bench) -> Iterator[tuple[str, Check]]:
    for instance in bench.instances.public:
        yield instance.name, partial(public_file, bench, instance)
    for name, optima in (CSDP_OPTIMA | SDPLIB_OPTIMA).items():
        yield name, partial(relaxed_optima, bench, name, optima)
    for name in ("dense-40-3", "dense-30-5", "phasing-500"):
        yield name, partial(tightening, bench, name)
    try:
        for entry in index.read(bench.instances.folder):
            if entry.file in DNN_BOUNDS:
                yield entry.name, partial(published_bound, bench, entry)
    except Absent as absent:
        skip("The published bounds", absent)
    for name in ROOT_BOUNDED:
        yield name, partial(root_bounding, bench, name)
    for name in QUICK_OPTIMA:
        yield name, partial(optimum, bench, name)
    try:
        for case in cases.read(bench.instances.folder.resolve().parent / "cases"):
            yield case.path.name, partial(case.claims, bench.lowbound)
    except Absent as absent:
        skip("The small cases", absent)


def verdicts(name: str, check: Check) -> list[bool]:
    try:
        claims = list(check())
    except Failed as failure:
        claims = [(False, f"the command runs: {failure}")]
    for holds, text in claims:
        if not holds:
            print(f"{name}: FALSE that {text}", flush=True)
    return [holds for holds, _ in claims]


def main() -> None:
    bench, _ = parse(argparse.ArgumentParser(prog="python3 -m benches.check", description=__doc__))
    try:
        names, tasks = zip(*checks(bench), strict=True)
    except Absent as absent:
        skip("The whole check", absent)
        return
    with ThreadPoolExecutor(WORKERS) as pool:
        results = [holds for group in pool.map(verdicts, names, tasks) for holds in group]
    print(f"{sum(results)} of {len(results)} claims hold.")
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
