"""Holds the optima of random files to those of SCIP, toulbar2, and the libraries that wrote them."""

import argparse
import itertools
import math
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

import pyscipopt
import pytoulbar2

from ..bench import parse
from ..command import Lowbound
from ..evaluate import evaluate
from ..evaluate_programs import opb_cost
from ..instances import Instance
from ..process import Failed
from . import networks, programs, writers

FILES = 100
TOLERANCE = 1e-4
"""SCIP meets a quadratic objective within 1e-6 a term, and different totals are at least 1/48 apart."""

Peer = Callable[[Path], float | None]


def scip_model(path: Path) -> pyscipopt.Model:
    model = pyscipopt.Model()
    model.hideOutput()
    # SCIP 10 can crash as it seeks the symmetries of a pseudo-Boolean constraint.
    model.setIntParam("misc/usesymmetry", 0)
    model.readProblem(str(path))
    return model


def scip(path: Path) -> float | None:
    model = scip_model(path)
    model.optimize()
    return None if model.getStatus() == "infeasible" else float(model.getObjVal())


def enumeration(path: Path) -> float | None:
    """For opb rows with products. On about one such file in a hundred, SCIP 10 reports a wrong optimum."""
    text = path.read_text()
    assignments = itertools.product((0, 1), repeat=int(text.split()[2]))
    costs = [cost for own in assignments if (cost := opb_cost(text, list(own))) is not None and cost < math.inf]
    return (max if "max:" in text else min)(costs, default=None)


def toulbar2(path: Path) -> float | None:
    network = pytoulbar2.CFN()
    try:
        network.Read(str(path))
    except network.Contradiction:
        return None
    solution = network.Solve()
    return float(solution[1]) if solution else None


def rewritten_by_scip(lp: str, format: str) -> str:
    """SCIP writes a quadratic objective as a free variable and a row."""
    with tempfile.TemporaryDirectory() as folder:
        path, new_path = Path(folder, "model.lp"), Path(folder, f"new.{format}")
        path.write_text(lp)
        scip_model(path).writeProblem(str(new_path), verbose=False)
        return new_path.read_text()


def lp_by_scip(random: Random) -> str:
    return rewritten_by_scip(programs.lp(random), "lp")


def mps_by_scip(random: Random) -> str:
    return rewritten_by_scip(programs.lp(random), "mps")


KINDS: tuple[tuple[str, Callable[[Random], str], Peer], ...] = (
    ("opb", programs.opb, scip),
    ("opb", programs.opb_with_products, enumeration),
    ("opb", programs.wbo, enumeration),
    ("lp", programs.lp, scip),
    ("lp", lp_by_scip, scip),
    ("mps", programs.mps, scip),
    ("mps", mps_by_scip, scip),
    ("wcsp", networks.wcsp, toulbar2),
    ("cfn", networks.cfn, toulbar2),
)


def faults(lowbound: Lowbound, instance: Instance, optimum: float | None) -> Iterator[str]:
    try:
        report = lowbound.solve(instance, gap=0)
    except Failed as failure:
        yield str(failure)
        return
    if report.cost is None or optimum is None:
        agrees = (report.status, report.cost) == ("infeasible", optimum)
    else:
        agrees = report.status == "optimal" and math.isclose(report.cost, optimum, abs_tol=TOLERANCE)
    if not agrees:
        yield f"lowbound ends {report.status} at {report.cost}, but the peer's optimum is {optimum}"
    if report.assignment is not None and (value := evaluate(instance, report.assignment)) not in (None, report.cost):
        yield f"{report.assignment} costs {report.cost}, and re-evaluates to {value}"


def agreements(lowbound: Lowbound, instance: Instance, write: Callable[[Random], str], peer: Peer) -> bool:
    agreed = feasible = 0
    for seed in range(FILES):
        text = write(Random(seed))
        instance.path.write_text(text)
        optimum = peer(instance.path)
        found = list(faults(lowbound, instance, optimum))
        for fault in found:
            print(f"{write.__name__}, seed {seed}: {fault}\n{text}")
        agreed, feasible = agreed + (not found), feasible + (optimum is not None)
    print(f"{write.__name__}: {agreed} of {FILES} files agree with {peer.__name__}, and {feasible} have a solution.")
    return agreed == FILES and feasible > FILES / 2


def main() -> None:
    bench, _ = parse(argparse.ArgumentParser(prog="python3 -m benches.readers", description=__doc__))
    with tempfile.TemporaryDirectory() as folder:
        passed = [
            agreements(bench.lowbound, Instance(Path(folder, f"model.{format}"), format), write, peer)
            for format, write, peer in KINDS
        ]
        passed += [writers.agreements(bench.lowbound, Path(folder, "model"), write) for write in writers.WRITERS]
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
