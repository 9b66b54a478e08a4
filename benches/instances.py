"""The folder of instances: `public/` with its INDEX.tsv, `dense/`, and phasing-500."""

import csv
import lzma
import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from .process import Absent
from .references import BEST_KNOWN, OPTIMA

CACHE = Path("target/instances")


@dataclass(frozen=True)
class Instance:
    path: Path
    format: str = "wcsp"
    sign: int = 1
    """1 to minimise, -1 to maximise."""
    variables: int | None = None
    known: float | None = None
    """The value of the best assignment known."""
    lp_optimum: float | None = None

    @property
    def name(self) -> str:
        return self.path.name.removesuffix(".xz").removesuffix(".gz").removesuffix(".wcsp")

    @property
    def precision(self) -> float:
        """How far `known` may be from the truth. Real values are listed with five or six decimals."""
        return 0.0 if self.known is None or float(self.known).is_integer() else 1e-5 + 1e-8 * abs(self.known)

    @property
    def lp_is_tight(self) -> bool:
        return self.is_known_value(self.lp_optimum)

    def is_known_value(self, value: float | None) -> bool:
        return value is not None and self.known is not None and abs(value - self.known) <= self.precision

    def gap_closed(self, weak: float, strong: float) -> float:
        """The share of the way from the bound `weak` to the best known value that `strong` covers."""
        return math.nan if self.known is None else (strong - weak) / (self.known - weak)

    def unpacked(self) -> "Instance":
        """For programs that read no xz, and for timings that should not include it."""
        if self.path.suffix != ".xz":
            return self
        text = lzma.decompress(self.path.read_bytes())
        return replace(self, path=cached(f"unpacked/{self.path.stem}", lambda file: file.write(text)))


def cached(name: str, write: Callable[[BinaryIO], object]) -> Path:
    path = CACHE.resolve() / name
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f"{path.name}.{threading.get_native_id()}.partial")
        with partial.open("wb") as file:
            write(file)
        partial.rename(path)
    return path


@dataclass
class Instances:
    folder: Path

    @cached_property
    def public(self) -> list[Instance]:
        index = self.folder.resolve() / "public/INDEX.tsv"
        if not index.is_file():
            raise Absent(f"no instances in {self.folder}")
        with index.open() as file:
            return [
                Instance(
                    path=index.parent / row["file"],
                    format=row["format"],
                    sign=-1 if row["sense"].startswith("max") else 1,
                    variables=int(row["variables"]),
                    known=float(row["value"]) if row["value"] else None,
                    lp_optimum=float(row["lp_optimum"]) if row["lp_optimum"] else None,
                )
                for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
            ]

    @cached_property
    def by_name(self) -> dict[str, Instance]:
        named = {instance.name: instance for instance in self.public}
        for path in self.folder.resolve().glob("**/*.wcsp.xz"):
            name = Instance(path).name
            known = OPTIMA.get(name, BEST_KNOWN.get(name))
            named.setdefault(name, Instance(path, known=known))
        return named

    def __getitem__(self, name: str) -> Instance:
        if name not in self.by_name:
            raise Absent(f"no {name} in {self.folder}")
        return self.by_name[name].unpacked()
