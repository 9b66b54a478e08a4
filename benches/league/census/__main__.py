"""Solves each file of the census, and prints a table by family and the files that differ from the recorded results."""

import argparse
import statistics
import sys
from pathlib import Path

from ... import tables
from ...process import Absent
from ...tables import Row
from .. import ours
from ..index import Entry, choose
from ..results import Outcome, Result, recall, write
from . import COLLECTION, SECONDS_FOR_A_FILE, recorded

WHOLE_RESULTS, PARTIAL_RESULTS = Path("target/census.tsv"), Path("target/census-partial.tsv")


def family_row(name: str, results: list[Result], before: dict[str, Outcome], limit: float) -> Row:
    read = [each.outcome for each in results if each.outcome.was_read]
    left = [outcome for outcome in read if not outcome.solved_within(limit)]
    gaps = [outcome.gap for outcome in left if outcome.gap is not None]
    earlier = [before[each.file].is_closed for each in results if each.file in before]
    return {
        "Family": name,
        "Files": len(results),
        "We read": len(read),
        "Closed": len(read) - len(left),
        "Recorded": sum(earlier) if earlier else None,
        "Open, with no gap": len(left) - len(gaps),
        "Median gap": tables.percent(statistics.median(gaps)) if gaps else None,
        "Largest gap": tables.percent(max(gaps)) if gaps else None,
    }


def differences(results: list[Result], before: dict[str, Outcome], limit: float) -> list[Row]:
    rows: list[Row] = []
    for each in results:
        if (old := before.get(each.file)) and (change := recorded.change(old, each.outcome, limit)):
            then, now = recorded.describe(old), recorded.describe(each.outcome)
            rows.append({"File": each.file, "Change": change, "Recorded": then, "Now": now})
    return sorted(rows, key=lambda row: str(row["Change"]))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches.league.census", description=__doc__)
    try:
        choice = choose(parser, SECONDS_FOR_A_FILE, jobs=1, collection=COLLECTION)
    except Absent as absent:
        sys.exit(f"Nothing was run: {absent}.")
    limit = choice.bench.limit
    try:
        before = recorded.read(choice.folder)
    except Absent as absent:
        print(f"Nothing is compared with recorded results: {absent}.", flush=True)
        before = {}

    def on_file(entry: Entry) -> Result:
        outcome = ours.run(choice.bench.lowbound, "solve", entry, limit)
        return Result(entry.file, entry.family, ours.NAME, outcome).announced()

    results = choice.on_each(on_file)
    write(WHOLE_RESULTS if choice.whole else PARTIAL_RESULTS, results)
    families = dict.fromkeys(each.family for each in results)
    groups = [(name, [each for each in results if each.family == name]) for name in families]
    rows = [family_row(name, group, before, limit) for name, group in [*groups, ("total", results)]]
    print(f"\n{tables.markdown(rows)}\n\n{tables.caption('make census')}")
    print(f"Files closed in {limit:g} s on one thread, {choice.jobs} at a time. The gaps are those of the open files.")
    if changed := differences(results, before, limit):
        print(f"\nThese differ from the recorded runs of {SECONDS_FOR_A_FILE} s:\n\n{tables.markdown(changed)}")
    elif before:
        print("\nNo file differs from the recorded runs.")
    faults = [each for each in results if each.outcome.is_fault]
    recall("FAILED", faults)
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
