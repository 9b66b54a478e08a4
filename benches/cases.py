"""The small files of `cases/CASES.tsv`, each with the optimum or the refusal that it should give."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .command import Lowbound
from .instances import Instance
from .process import Exited

FORMATS = ("opb", "lp", "qap")
"""The rows of other formats are not checked."""


@dataclass(frozen=True)
class Case:
    instance: Instance
    expected: str
    """Such as "min -2 at 1 1; 2 variables", or "error: `flow` is continuous"."""

    def claims(self, lowbound: Lowbound) -> Iterator[tuple[bool, str]]:
        if self.expected.startswith("error"):
            try:
                message = f"the status {lowbound.solve(self.instance).status}"
            except Exited as refusal:
                message = refusal.message
            names = re.findall(r"`[^`]+`", self.expected)
            yield "line " in message and all(name in message for name in names), f"{message} is {self.expected}"
            return
        report, optimum = lowbound.solve(self.instance), float(self.expected.split()[1].rstrip(";"))
        proved = (report.status, report.cost, report.bound) == ("optimal", optimum, optimum)
        yield proved, f"solve, which ends {report.status} at {report.cost}, proves {optimum}"
        if listed := re.search(r" at ([\d ]+)", self.expected):
            yield report.assignment == list(map(int, listed[1].split())), f"{report.assignment} is {listed[1]}"
        if count := re.search(r"(\d+) variables", self.expected):
            yield len(report.assignment or []) == int(count[1]), f"{report.assignment} has {count[0]}"


def read(folder: Path) -> Iterator[Case]:
    """Nothing if the folder is absent."""
    index = folder / "CASES.tsv"
    lines = index.read_text().splitlines() if index.is_file() else []
    for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
        named = re.search(r"--format (\w+)", row["flags"])
        path = folder / row["file"]
        if (format := named[1] if named else path.suffix[1:]) in FORMATS:
            yield Case(Instance(path, format, sign=-1 if row["expected"].startswith("max") else 1), row["expected"])
