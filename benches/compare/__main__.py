"""Runs the command and an older build of it in turn, and fails where it has become slower or weaker."""

import argparse
import statistics
import sys
from dataclasses import replace
from pathlib import Path

from .. import tables
from ..bench import parse
from ..command import Lowbound
from ..process import Absent, Failed, skip
from .measure import marks, measure
from .workloads import GROUPS, Workload

RATIO, MARK = "New / old", "Mark"
SECONDS_FOR_A_HUNG_RUN = 120


def row(workload: Workload, baseline: Lowbound, current: Lowbound) -> tables.Row:
    try:
        old, new = measure(workload, baseline, current)
    except Failed as failure:
        print(f"{workload.name}: FAILED, since {failure}", file=sys.stderr)
        return {"Model": workload.name, MARK: "failed"}
    return {
        "Model": workload.name,
        "Old time": tables.seconds(old.seconds),
        "New time": tables.seconds(new.seconds),
        RATIO: tables.Ratio(new.seconds / old.seconds),
        "Old bound": old.bound,
        "New bound": new.bound,
        "Old cost": old.cost,
        "New cost": new.cost,
        MARK: ", ".join(marks(workload, old, new)),
    }


def summary(group: str, rows: list[tables.Row]) -> tables.Row:
    ratios = [cell.value for each in rows if isinstance(cell := each.get(RATIO), tables.Ratio)]
    return {
        "Group": group,
        "Rows": len(rows),
        f"{RATIO}, {tables.MEAN}": tables.Ratio(statistics.geometric_mean(ratios)) if ratios else None,
        "Marked": sum(bool(each[MARK]) for each in rows),
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches.compare", description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)}; all by default")
    parser.add_argument("--baseline", type=Path, help="an older command, already built")
    bench, given = parse(parser)
    if unknown := [name for name in given.groups if name not in GROUPS]:
        parser.error(f"no such group: {', '.join(unknown)}")
    if given.baseline is None:
        parser.error("no baseline was given: make compare BASELINE=path/to/an/older/lowbound")
    for program in (given.baseline, bench.lowbound.program):
        if not program.is_file():
            parser.error(f"there is no command at {program}")
    baseline = Lowbound(given.baseline.absolute(), SECONDS_FOR_A_HUNG_RUN)
    current = replace(baseline, program=bench.lowbound.program.absolute())

    summaries = []
    for name in given.groups or GROUPS:
        try:
            rows = [row(workload, baseline, current) for workload in list(GROUPS[name](bench))]
        except Absent as absent:
            skip(name, absent)
            continue
        print(f"{name}\n{tables.markdown(rows)}\n", flush=True)
        summaries.append(summary(name, rows))
    if summaries:
        print(tables.markdown(summaries))
    sys.exit(1 if any(each["Marked"] for each in summaries) else 0)


if __name__ == "__main__":
    main()
