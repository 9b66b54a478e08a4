"""Runs SCIP and toulbar2 on the league, each alone and with lowbound inside, and rewrites their tables."""

import argparse
import re
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

from .. import process, tables
from ..bench import Bench
from ..tables import Row
from . import rivals
from .index import Choice, Entry, choose
from .results import INFEASIBLE, LIMIT, NOT_RUN, OPTIMAL, Outcome, Result, recall, write

SECONDS_FOR_A_FILE = 20
RESULTS = Path("target/league-hosts.tsv")
WITH_US = " with us"
ALLOWED_SHARE, ALLOWED_SECONDS = 0.25, 0.1
"""What lowbound may add to the time of a file that the host solves alone: the larger of the two."""
SHORT_SECONDS, REPEATS = 3, 5
"""Runs shorter than the first are noisy, so the median of this many counts."""


def scip(program: Path, is_alone: bool, entry: Entry, limit: float) -> Outcome:
    if (path := rivals.file_for_scip(entry, with_permutations=True)) is None:
        return Outcome(NOT_RUN)
    script = f"set relaxing lowbound freq {-1 if is_alone else 1} read {path} optimize quit"
    finished = process.run(program, "-c", script, limit=limit)
    if finished.timed_out:
        return Outcome(LIMIT, seconds=finished.wall)
    if "[infeasible]" in finished.output:
        return Outcome(INFEASIBLE, seconds=finished.wall)
    if "[optimal solution found]" not in finished.output:
        raise process.Failed(f"it stopped with no result: {finished.output[-200:]}")
    optimum = rivals.last_figure(r"^Primal Bound\s+: (\S+)", finished.output)
    return Outcome(OPTIMAL, optimum, optimum, finished.wall)


def toulbar2(program: Path, is_alone: bool, entry: Entry, limit: float) -> Outcome:
    finished = process.run(
        program, *(["--plain"] if is_alone else []), "--format", entry.format, entry.path, limit=limit
    )
    optimum = rivals.last_figure(r"^optimum (\S+)", finished.output)
    status = LIMIT if finished.timed_out else INFEASIBLE if optimum is None else OPTIMAL
    return Outcome(status, optimum, optimum, finished.wall)


def present(bench: Bench) -> Iterator[tuple[rivals.Rival, rivals.Rival]]:
    """Each host alone, and with lowbound."""
    for name, option, search in (("SCIP", "scip-shell", scip), ("toulbar2", "adapter", toulbar2)):
        try:
            program = bench.program(option)
        except process.Absent as absent:
            process.skip(name, absent)
            continue
        banner = re.search(r"SCIP version (\S+)", process.run(program, "-v").output) if name == "SCIP" else None
        alone = rivals.Rival(name, banner[1] if banner else "", partial(search, program, True))
        yield alone, replace(alone, name=name + WITH_US, search=partial(search, program, False))


def play(choice: Choice, entry: Entry, pair: tuple[rivals.Rival, ...]) -> list[Result]:
    """The two take turns, so that a slow spell of the machine falls on both."""
    limit = choice.bench.limit
    rounds = [[host.run(entry, limit) for host in pair]]
    if all(each.solved_within(SHORT_SECONDS) for each in rounds[0]):
        rounds += [[host.run(entry, limit) for host in pair] for _ in range(REPEATS - 1)]
    results = []
    for host, outcomes in zip(pair, zip(*rounds, strict=True), strict=True):
        median = sorted(outcomes, key=lambda each: each.seconds or 0)[len(outcomes) // 2]
        outcome = next((each for each in outcomes if each.is_fault), median)
        results.append(Result(entry.file, entry.family, host.name, outcome).announced())
    return results


def counts(results: list[Result], limit: float) -> Iterator[Row]:
    for family in [*dict.fromkeys(each.family for each in results), "total"]:
        ours = [each for each in results if family in (each.family, "total")]
        row: Row = {"Family": family, "Files": len({each.file for each in ours})}
        for solver in dict.fromkeys(each.solver for each in results):
            runs = [each.outcome for each in ours if each.solver == solver and each.outcome.status != NOT_RUN]
            solved = sum(each.solved_within(limit) for each in runs)
            row[solver] = solved if len(runs) == row["Files"] else f"{solved} of {len(runs)} run" if runs else NOT_RUN
        yield row


def costs(pairs: list[list[Result]], limit: float) -> Iterator[Row]:
    """The files that a host solves alone, and on which lowbound makes it slower."""
    for alone, helped in pairs:
        before, after = alone.outcome.seconds or 0, helped.outcome.seconds or limit
        if alone.outcome.solved_within(limit) and after > before:
            yield {
                "Host": alone.solver,
                "File": Path(alone.file).name.removesuffix(".xz"),
                "Alone": tables.seconds(before),
                "With us": tables.seconds(after, helped.outcome.solved_within(limit)),
                "Within the allowance": "yes"
                if after - before <= max(ALLOWED_SHARE * before, ALLOWED_SECONDS)
                else "no",
            }


def report(choice: Choice, hosts: list[tuple[rivals.Rival, rivals.Rival]], pairs: list[list[Result]]) -> None:
    limit = choice.bench.limit
    results = [result for pair in pairs for result in pair]
    write(RESULTS, results)

    versions = "".join(f", {alone.name} {alone.version}" for alone, _ in hosts if alone.version)
    caption = f"{tables.caption('make league-hosts')}\nFiles solved in {limit:g} s, {choice.jobs} at a time{versions}."
    slower = list(costs(pairs, limit))
    texts = {
        "hosts": f"{tables.markdown(list(counts(results, limit)))}\n\n{caption}",
        "host-costs": tables.markdown(slower) if slower else "No file was slower.",
    }
    print("", *texts.values(), sep="\n\n", flush=True)
    recall("Not counted for a host alone", [alone for alone, _ in pairs if alone.outcome.is_fault])
    if own_faults := [helped for alone, helped in pairs if helped.outcome.is_fault and not alone.outcome.is_fault]:
        recall("FAILED", own_faults)
        sys.exit("The docs were not rewritten.")
    if not choice.whole or len(hosts) < 2:
        print("Only some families or hosts were run, so the docs were not rewritten.")
        return
    for name, text in texts.items():
        tables.rewrite(choice.bench.docs, name, text)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches.league.hosts", description=__doc__)
    try:
        choice = choose(parser, SECONDS_FOR_A_FILE, jobs=1)
    except process.Absent as absent:
        sys.exit(f"Nothing was run: {absent}.")
    hosts = list(present(choice.bench))
    if not hosts:
        sys.exit("Nothing was run: give SCIP_DIR or TOULBAR2_SOURCE.")
    with ThreadPoolExecutor(choice.jobs) as pool:
        pairs = list(
            pool.map(lambda job: play(choice, *job), [(entry, pair) for pair in hosts for entry in choice.entries])
        )
    report(choice, hosts, pairs)


if __name__ == "__main__":
    main()
