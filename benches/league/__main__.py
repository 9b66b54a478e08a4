"""Runs lowbound and its peers on the league, and rewrites its table and plot in the docs."""

import argparse
import sys
from pathlib import Path

from .. import tables
from ..process import Absent
from . import ours, rivals, standings
from .index import Choice, Entry, choose
from .results import REFUSED, Result, recall, write

SECONDS_FOR_A_FILE = 20
TABLE = "league"
WHOLE_RESULTS, PARTIAL_RESULTS = Path("target/league.tsv"), Path("target/league-partial.tsv")


def play(choice: Choice, peers: list[rivals.Rival]) -> list[Result]:
    bench = choice.bench

    def on_file(entry: Entry) -> list[Result]:
        outcome = ours.run(bench.lowbound, "solve", entry, bench.limit)
        results = [Result(entry.file, entry.family, ours.NAME, outcome).announced()]
        for peer in peers if outcome.was_read else []:
            results.append(Result(entry.file, entry.family, peer.name, peer.run(entry, bench.limit)).announced())
        return results

    return [result for group in choice.on_each(on_file) for result in group]


def caption(choice: Choice, peers: list[rivals.Rival]) -> str:
    at_once = "one run" if choice.jobs == 1 else f"{choice.jobs} runs"
    versions = " and ".join(f"{peer.name} {peer.version}" for peer in peers) or "no peer"
    return (
        f"{tables.caption('make league')}\n"
        f"Files solved in {choice.bench.limit:g} s on one thread, {at_once} at a time, beside {versions}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches.league", description=__doc__)
    try:
        choice = choose(parser, SECONDS_FOR_A_FILE, jobs=1)
        if choice.whole:
            # Better now than after the runs.
            tables.place(choice.bench.docs, TABLE)
    except (Absent, LookupError) as absent:
        sys.exit(f"Nothing was run: {absent}.")
    docs, limit = choice.bench.docs, choice.bench.limit
    peers = list(rivals.present())
    results = play(choice, peers)
    write(WHOLE_RESULTS if choice.whole else PARTIAL_RESULTS, results)

    faults = [each for each in results if each.outcome.is_fault]
    own_faults = [each for each in faults if each.solver == ours.NAME]
    recall("Refused, in a format that we read", [each for each in results if each.outcome.status == REFUSED])
    recall("Not counted for a peer", [each for each in faults if each.solver != ours.NAME])
    solvers = [ours.NAME, *(peer.name for peer in peers)]
    text = f"{tables.markdown(list(standings.rows(results, solvers, limit)))}\n\n{caption(choice, peers)}"
    print(f"\n{text}\n", flush=True)
    if own_faults:
        recall("FAILED", own_faults)
        sys.exit("The docs were not rewritten.")
    if not choice.whole:
        print("Only some families were run, so the docs were not rewritten.")
        return
    standings.draw(docs, results, solvers, limit)
    tables.rewrite(docs, TABLE, f"{text}\n\n![Files solved against time](figures/league.png)")


if __name__ == "__main__":
    main()
