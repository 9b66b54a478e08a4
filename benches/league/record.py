"""Solves each file of Mittelmann's QUBO benchmark, and rewrites its table in the docs."""

import argparse
import sys

from .. import tables
from ..process import Absent
from ..tables import Row
from . import ours
from .index import Entry, choose, rows_of
from .results import Result, recall

TABLE = "record"
SECONDS_FOR_A_FILE = 60


def row(result: Result, published: str, limit: float) -> Row:
    outcome = result.outcome
    if outcome.seconds is not None and outcome.solved_within(limit):
        own = tables.seconds(outcome.seconds)
    else:
        own = "open" if outcome.gap is None else f"gap of {100 * outcome.gap:.1f}%"
    return {"File": result.file.split(".")[0], "Best published": published, "lowbound": own, "Cost": outcome.cost}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches.league.record", description=__doc__)
    try:
        choice = choose(parser, SECONDS_FOR_A_FILE, jobs=1, collection=TABLE)
        tables.place(choice.bench.docs, TABLE)
    except (Absent, LookupError) as absent:
        sys.exit(f"Nothing was run: {absent}.")
    limit = choice.bench.limit

    def on_file(entry: Entry) -> Result:
        outcome = ours.run(choice.bench.lowbound, "solve", entry, limit)
        return Result(entry.file, entry.family, ours.NAME, outcome).announced()

    results = choice.on_each(on_file)
    if faults := [each for each in results if each.outcome.is_fault]:
        recall("FAILED", faults)
        sys.exit("The docs were not rewritten.")
    published = {each["file"]: each["best_published_time"] for each in rows_of(choice.folder / "INDEX.tsv")}
    closed = sum(each.outcome.solved_within(limit) for each in results)
    text = (
        f"{tables.markdown([row(each, published[each.file], limit) for each in results])}\n\n"
        f"{tables.caption('make record')}\n"
        f"We close {closed} of {len(results)} in {limit:g} s each on one thread, {choice.jobs} at a time."
    )
    print(f"\n{text}\n")
    tables.rewrite(choice.bench.docs, TABLE, text)


if __name__ == "__main__":
    main()
