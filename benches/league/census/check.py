"""The census's short form: every answer must be sound, and no file that was closed at once may be lost."""

import argparse
import sys

from ...process import Absent, skip
from .. import ours
from ..check import WORKERS
from ..index import Entry, choose
from ..results import Result, recall
from . import COLLECTION, recorded

# A run that is cut short is still checked for soundness.
SECONDS_FOR_A_RUN = 0.3
AT_ONCE = 0.1
"""A file that the recorded run closed in this many seconds must be closed again."""
SECONDS_TO_CLOSE = 10
"""A hundred times that, so that a loaded machine fails nothing."""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches.league.census.check", description=__doc__)
    try:
        choice = choose(parser, SECONDS_FOR_A_RUN, WORKERS, COLLECTION)
    except Absent as absent:
        skip("The whole check", absent)
        return
    bench = choice.bench
    try:
        before = recorded.read(choice.folder)
    except Absent as absent:
        skip("The check for lost files", absent)
        before = {}
    easy = {file for file, outcome in before.items() if outcome.solved_within(AT_ONCE)}

    def on_file(entry: Entry) -> Result:
        limit = max(bench.limit, SECONDS_TO_CLOSE) if entry.file in easy else bench.limit
        return Result(entry.file, entry.family, ours.NAME, ours.run(bench.lowbound, "solve", entry, limit)).announced()

    results = choice.on_each(on_file)
    runs = [each for each in results if each.outcome.was_read]
    faults = [each for each in runs if each.outcome.is_fault]
    due = [each for each in results if each.file in easy]
    lost = [each for each in due if not each.outcome.is_closed]
    # The census was drawn, so it has files that the command never read.
    unread = [each for each in results if not each.outcome.was_read and each.file in before]
    unread = [each for each in unread if before[each.file].was_read]
    recall("FAILED", faults)
    recall("FAILED: no longer read", unread)
    recall(f"FAILED: recorded as closed within {AT_ONCE} s, and now open", lost)
    print(f"{len(runs) - len(faults)} of {len(runs)} runs are sound, on a census of {len(results)} files.")
    print(f"{len(due) - len(lost)} of the {len(due)} files that were closed at once still are.")
    if choice.whole and not runs:
        sys.exit("No file was read.")
    sys.exit(1 if faults or unread or lost else 0)


if __name__ == "__main__":
    main()
