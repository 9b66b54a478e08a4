"""The small files of `cases` and `cases/writers`, each with the result, warning or refusal that it should give."""

import csv
import json
import math
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import process
from .command import Lowbound

Claims = Iterator[tuple[bool, str]]
NUMBER = r"-?\d+(?:\.\d+)?"
OPTIMUM = re.compile(rf"(min|max|optimum) ({NUMBER})(?: at ([\d ]+\d|\d))?")
DIGITS = 1e-9
"""The table gives real optima to ten digits."""


@dataclass(frozen=True)
class Case:
    path: Path
    flags: list[str]
    expected: str
    """Such as "min -2 at 1 1; 2 variables; warning: ...", or "error: `flow` is continuous"."""

    def claims(self, lowbound: Lowbound) -> Claims:
        if self.expected.startswith("error"):
            yield from self._refusal(lowbound)
        elif start := re.search(r"known assignment ([\d ]+), whose cut is (\d+)", self.expected):
            yield self._cost_of(lowbound, start[1]) == int(start[2]), start[0]
        else:
            yield from self._result(self._report(lowbound))
            yield from self._plain_report(self._run(lowbound, *(flag for flag in self.flags if flag != "--json")))

    def _run(self, lowbound: Lowbound, *flags: str) -> str:
        return process.run(lowbound.program.resolve(), "solve", self.path, *flags, folder=str(self.path.parent)).output

    def _report(self, lowbound: Lowbound, *more: str) -> dict[str, Any]:
        flags = [flag for flag in self.flags if flag != "--json"]
        return dict(json.loads(self._run(lowbound, "--json", *flags, *more)))

    def _cost_of(self, lowbound: Lowbound, assignment: str) -> object:
        with tempfile.NamedTemporaryFile("w") as file:
            Path(file.name).write_text(assignment)
            return self._report(lowbound, "--start", file.name)["start_cost"]

    def _refusal(self, lowbound: Lowbound) -> Claims:
        try:
            message = self._run(lowbound, *self.flags)
        except process.Exited as refusal:
            message = refusal.message
        parts = ["line ", *re.findall(r"`[^`]+`|--format \w+|third word", self.expected)]
        yield all(part in message for part in parts), f"{message} is {self.expected}"

    def _result(self, report: dict[str, Any]) -> Claims:
        # A row can allow a second outcome, which is the one with a warning.
        choices = self.expected.split("; else ")
        expected = choices[-1] if report["warnings"] else choices[0]
        yield bool(report["warnings"]) == ("warning" in expected), f"{report['warnings']} fit {expected}"
        if expected.startswith("infeasible"):
            yield report["status"] == "infeasible", f"{report['status']} is {expected}"
        if found := OPTIMUM.match(expected):
            yield from self._optimum(report, found, expected)

    def _optimum(self, report: dict[str, Any], found: re.Match[str], expected: str) -> Claims:
        sense = report["sense"] if found[1] == "optimum" else found[1]
        sign, optimum = -1 if sense == "max" else 1, float(found[2])
        gap = max(report["options"]["gap"] or 0, DIGITS) * max(abs(optimum), 1)
        is_proved = (report["sense"], report["status"]) == (sense, "optimal")
        yield is_proved and math.isclose(report["cost"], optimum, abs_tol=gap), f"{report['cost']} is {found[0]}"
        yield is_proved and -gap <= sign * (report["bound"] - optimum) <= DIGITS, f"{report['bound']} proves {found[0]}"
        if found[3]:
            yield report["assignment"] == list(map(int, found[3].split())), f"{report['assignment']} is {found[3]}"
        for name, value in re.findall(r"(\w+)=(\w+)", expected):
            yield report["named_assignment"][name] == value, f"{report['named_assignment']} has {name}={value}"
        if count := re.search(r"(\d+) (variables|vertices)", expected):
            yield len(report["assignment"]) == int(count[1]), f"{report['assignment']} has {count[0]}"
        if "--seed" in self.flags:
            yield str(report["options"]["seed"]) in self.flags, f"{report['options']} repeat {self.flags}"

    def _plain_report(self, text: str) -> Claims:
        yield "\nvalues " in text or "infeasible" in self.expected, f"{text} shows the values"
        if product := re.search(rf"-ln of the product ({NUMBER})", self.expected):
            yield "-ln of the product" in text and product[1] in text, f"{text} gives {product[0]}"


@dataclass(frozen=True)
class Written(Case):
    """A file of another program. It may give any warning, and is refused only where its answer allows that."""

    may_be_refused: bool = False

    def claims(self, lowbound: Lowbound) -> Claims:
        found = OPTIMUM.search(re.sub(r"\(.*?\)", "", self.expected))
        try:
            report = self._report(lowbound)
        except process.Exited as refusal:
            yield self.may_be_refused and refusal.code > 0, f"{refusal.message} is {self.expected}"
            if cause := re.search(r"an error that (?:names|blames|says this is) (?:the )?(\w+)", self.expected):
                yield cause[1] in refusal.message.replace(str(self.path), ""), f"{refusal.message} names {cause[1]}"
            return
        yield found is not None, f"{report['status']} at {report['cost']} is {self.expected}"
        if found:
            # Where several assignments are optimal, the stated one need only be among them.
            if found[3] and self._cost_of(lowbound, found[3]) == report["cost"]:
                report["assignment"] = list(map(int, found[3].split()))
            yield from self._optimum(report, found, self.expected.split("; else ")[0])
        if re.search(r"; warning:|: warn$", self.expected):
            yield bool(report["warnings"]), f"a warning comes with {self.expected}"


def rows(folder: Path) -> list[dict[str, str]]:
    index = folder / "CASES.tsv"
    if not index.is_file():
        raise process.Absent(f"{index} is absent")
    return list(csv.DictReader(index.read_text().splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE))


def unlisted_answer(path: Path) -> str:
    """The optimum in a file's first line, or else in the table of the README above its folder."""
    first_line = path.read_text(errors="replace").partition("\n")[0]
    if stated := re.match(rf"[\\*] (?:right optimum|toulbar2)[^:]*: ({NUMBER})", first_line):
        return f"optimum {stated[1]}"
    readme = path.parent.parent / "README.md"
    table = re.findall(r"^\| `([^`]+)` \| ([^|]+) \|", readme.read_text() if readme.is_file() else "", re.MULTILINE)
    return next((f"optimum {answer}" for pattern, answer in table if path.match(pattern)), "an answer that is stated")


def read(folder: Path) -> Iterator[Case]:
    for row in rows(folder):
        yield Case(folder / row["file"], row["flags"].split(), row["expected"])
    writers = folder / "writers"
    listed = {row["file"]: row for row in rows(writers)}
    for name, row in listed.items():
        keeps_refusal = "else as today" in row["expected"] and row["today"].startswith("error")
        may_be_refused = keeps_refusal or "an error" in row["expected"]
        yield Written(writers / name, row["flags"].split(), row["expected"], may_be_refused)
    for path in sorted(writers.iterdir()):
        if path.name not in (*listed, "CASES.tsv"):
            yield Written(path, [], unlisted_answer(path))
