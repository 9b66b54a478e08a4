"""Solves the census and the record with proofs, gives each to lowbound-check, and rewrites their table in the docs."""

import argparse
import statistics
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from .. import process, tables
from ..command import Lowbound, Report
from ..process import Absent, Failed, skip
from . import ours
from .check import WORKERS
from .index import Entry, choose, read

TABLE = "proofs"
QUICK_SECONDS = 1
"""The table is about the files that a plain run closes in this time."""
SECONDS_FOR_A_PROOF = 10
SHORT_SECONDS = 0.25
SECONDS_TO_CHECK = 300
OWN_FORMATS = ("maxcut", "qpbo", "qap", "opb")
"""The checker must read these itself. A wcsp file can have global functions."""
REAL_FORMATS = ("uai", "lg")
NEGLIGIBLE, DOUBLE_ERROR = 1e-6, 1e-15


@dataclass(frozen=True)
class Trial:
    entry: Entry
    plain: float
    proved: Report
    checking: float
    size: int


def check(lowbound: Lowbound, plain: Entry, proof: Path) -> process.Finished:
    """The checker gets the file itself if it reads that, and else its cfn."""
    checker = lowbound.program.with_name("lowbound-check")
    try:
        return process.run(checker, plain.path, proof, "--format", plain.format, limit=SECONDS_TO_CHECK)
    except process.Exited as refusal:
        if plain.format in OWN_FORMATS or not refusal.message.startswith("refused: the model:"):
            raise
    converted = plain.path.with_name("converted.cfn")
    process.run(lowbound.program, "convert", plain.path, converted, "--format", plain.format)
    return process.run(checker, converted, proof, limit=SECONDS_TO_CHECK)


def hold_against(entry: Entry, report: Report, verdict: str) -> None:
    """Where costs are not short decimals, a proof may stay a little below the reported bound."""
    facts = {words[0]: words[1] for words in map(str.split, verdict.splitlines())}
    faults = list(ours.faults(entry, report))
    if "bound" in facts:
        lack = entry.sign * (report.bound - float(facts["bound"]))
        if lack > (NEGLIGIBLE if entry.format in REAL_FORMATS else DOUBLE_ERROR) * (1 + abs(report.bound)):
            faults.append(f"the proof shows {facts['bound']}, but {report.bound} is reported")
    if ("cost" in facts) != (report.cost is not None):
        faults.append("only one of the proof and the report has an assignment")
    if faults:
        raise Failed("; ".join(faults))


def prove(lowbound: Lowbound, entry: Entry, limit: float, is_short: bool) -> Trial | None:
    """None if the table is not about the file."""
    with entry.plain_copy() as plain:
        first = None if is_short else lowbound.solve(plain, time_limit=QUICK_SECONDS)
        if first and not (first.closed and first.wall < QUICK_SECONDS):
            return None
        proof = plain.path.with_name("proof")
        report = lowbound.solve(plain, time_limit=limit, proof=proof)
        checked = check(lowbound, plain, proof)
        if checked.timed_out:
            raise Failed(f"the checker was killed after {checked.wall:.0f} s")
        hold_against(plain, report, checked.output)
        return Trial(entry, first.wall if first else report.wall, report, checked.wall, proof.stat().st_size)


def row(name: str, trials: list[Trial], limit: float) -> tables.Row:
    return {
        "Files": name,
        f"Closed in {QUICK_SECONDS} s": len(trials),
        f"Proved in {limit:g} s": sum(each.proved.closed and each.proved.wall <= limit for each in trials),
        "Proving / plain": tables.significant(statistics.median(each.proved.wall / each.plain for each in trials)),
        "Checking / proving": tables.significant(
            statistics.median(each.checking / each.proved.wall for each in trials)
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches.league.proofs", description=__doc__)
    parser.add_argument("--short", action="store_true", help=f"only check proofs of {SHORT_SECONDS} s on the census")
    is_short = "--short" in sys.argv
    try:
        choice = choose(parser, SHORT_SECONDS if is_short else SECONDS_FOR_A_PROOF, WORKERS, "census")
        record = read(choice.bench.instances.folder, "record") if choice.whole and not is_short else []
    except Absent as absent:
        skip("The whole check", absent)
        return
    limit, failures = choice.bench.limit, []

    def on_file(entry: Entry) -> Trial | None:
        try:
            trial = prove(choice.bench.lowbound, entry, limit, is_short)
        except Failed as failure:
            failures.append(f"{entry.file}: {failure}")
            return None
        if trial:
            times = f"{trial.plain:6.2f} s {trial.proved.wall:6.2f} s, checked in {trial.checking:6.2f} s"
            sys.stdout.write(f"{entry.file:<50} {trial.proved.status:<8} {times} {tables.megabytes(trial.size):>7}\n")
        return trial

    trials = [each for each in replace(choice, entries=choice.entries + record).on_each(on_file) if each]
    print(
        f"{len(trials)} proofs were accepted, of which {sum(each.proved.closed for each in trials)} close their file."
    )
    if failures or not trials:
        sys.exit("\n".join(["FAILED:", *failures]))
    if record:
        groups = {"census": [each for each in trials if each.entry not in record]}
        groups |= {"record": [each for each in trials if each.entry in record], "both": trials}
        table = tables.markdown([row(name, own, limit) for name, own in groups.items()])
        text = f"{table}\n\n{tables.caption('make proofs')} The ratios are medians."
        print(text)
        tables.rewrite(choice.bench.docs, TABLE, text)


if __name__ == "__main__":
    main()
