"""The INDEX.tsv of the league or the census, and the options that choose from it."""

import argparse
import csv
import lzma
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import TypeVar

from ..bench import Bench, parse
from ..instances import Instance
from ..process import Absent, Failed

LISTED_DIGITS = 10
"""QPLIB publishes this many digits of an optimum. Its opb files are scaled to whole costs, whose totals have more."""

Measured = TypeVar("Measured")


@dataclass(frozen=True)
class Entry(Instance):
    file: str = ""
    """As the index names it."""
    family: str = ""
    proved: bool = False
    """Whether `known` is the optimum."""
    decimals: int = 0

    @property
    def precision(self) -> float:
        """Some values are listed with as few as three decimals, and whole ones may be rounded to `LISTED_DIGITS`."""
        if self.decimals:
            return max(super().precision, 10.0**-self.decimals)
        whole = round(abs(self.known or 0))
        unit: int = 10 ** max(0, len(str(whole)) - LISTED_DIGITS)
        return unit if unit > 1 and whole % unit == 0 else 0.0

    def contradicts_optimum(self, claimed: float, tolerance: float) -> bool:
        """An optimum may beat a value that is only the best known."""
        if self.known is None:
            return False
        behind = self.sign * (claimed - self.known)
        return behind > tolerance or (self.proved and behind < -tolerance)

    @contextmanager
    def plain_copy(self) -> Iterator["Entry"]:
        """The file unpacked in a folder of its own, with the suffix that tells a peer its format."""
        try:
            data = self.path.read_bytes()
            text = lzma.decompress(data) if self.path.suffix == ".xz" else data
        except (OSError, lzma.LZMAError) as error:
            raise Failed(str(error)) from error
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"model.{'LG' if self.format == 'lg' else self.format}")
            path.write_bytes(text)
            yield replace(self, path=path)


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def read(folder: Path, collection: str = "league") -> list[Entry]:
    """`collection` is a path from `folder`, or an absolute one."""
    index = folder.resolve() / collection / "INDEX.tsv"
    if not index.is_file():
        raise Absent(f"there is no {folder / collection / index.name}")
    return [
        Entry(
            path=index.parent / row["file"],
            format=row["format"],
            sign=-1 if row["sense"].startswith("max") else 1,
            known=float(row["value"]) if row["value"] else None,
            file=row["file"],
            family=row.get("family", index.parent.name),
            proved=row.get("value_status") == "optimum",
            decimals=max(0, -int(Decimal(row["value"] or 0).as_tuple().exponent)),
        )
        for row in rows_of(index)
    ]


@dataclass(frozen=True)
class Choice:
    bench: Bench
    entries: list[Entry]
    whole: bool
    """Whether every family was chosen."""
    jobs: int
    folder: Path
    """It holds the index."""

    def on_each(self, measure: Callable[[Entry], Measured]) -> list[Measured]:
        with ThreadPoolExecutor(self.jobs) as pool:
            return list(pool.map(measure, self.entries))


def choose(parser: argparse.ArgumentParser, limit: float, jobs: int, collection: str = "league") -> Choice:
    """Reads the command line, with these defaults."""
    parser.add_argument("--collection", default=collection, help="the index's folder, from the folder of instances")
    parser.add_argument("families", nargs="*", help="all by default")
    parser.add_argument("--jobs", type=int, default=jobs, help="how many runs to make at once")
    bench, given = parse(parser, limit)
    if given.jobs < 1 or not bench.limit > 0:
        parser.error("the limit and the number of jobs must be positive")
    if not bench.lowbound.program.is_file():
        parser.error(f"there is no command at {bench.lowbound.program}")
    entries = read(bench.instances.folder, given.collection)
    families = list(dict.fromkeys(entry.family for entry in entries))
    if unknown := [name for name in given.families if name not in families]:
        parser.error(f"no such family: {', '.join(unknown)}; the families are {', '.join(families)}")
    chosen = [entry for entry in entries if entry.family in (given.families or families)]
    return Choice(bench, chosen, len(chosen) == len(entries), given.jobs, bench.instances.folder / given.collection)
