"""The league's short form: `solve` and `bound` against the listed values, with no peers and no docs."""

import argparse
import sys

from ..process import Absent, skip
from . import ours
from .index import Entry, choose
from .results import Result, recall

# A run that is cut short is still checked for soundness.
SECONDS_FOR_A_RUN = 0.5
WORKERS = 2
ACTIONS = ("solve", "bound")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches.league.check", description=__doc__)
    try:
        choice = choose(parser, SECONDS_FOR_A_RUN, WORKERS)
    except Absent as absent:
        skip("The whole check", absent)
        return
    bench = choice.bench

    def on_file(entry: Entry) -> list[Result]:
        results = []
        for action in ACTIONS:
            outcome = ours.run(bench.lowbound, action, entry, bench.limit)
            results.append(Result(entry.file, entry.family, action, outcome).announced())
            if not outcome.was_read:
                break
        return results

    runs = [each for group in choice.on_each(on_file) for each in group if each.outcome.was_read]
    faults = [each for each in runs if each.outcome.is_fault]
    recall("FAILED", faults)
    read = len({each.file for each in runs})
    print(f"{len(runs) - len(faults)} of {len(runs)} runs are sound, on {read} of {len(choice.entries)} files.")
    if unread := sorted({entry.file for entry in choice.entries} - {each.file for each in runs}):
        skip(", ".join(unread), Absent("the command does not read them"))
    if choice.whole and not runs:
        sys.exit("No file was read.")
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
