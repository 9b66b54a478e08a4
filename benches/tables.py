"""Markdown tables, and their marked places in the docs."""

import datetime
import math
import os
import platform
import re
import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

Row = dict[str, object]
"""Cells by heading. A row may leave some out."""

SPEED_UP = "Speed-up"
MEAN = "geometric mean"
MISSING = "–"


def significant(value: float) -> str:
    """Three digits, with no exponent."""
    return f"{value:,.{max(0, 2 - math.floor(math.log10(value))) if value else 0}f}"


def seconds(value: float, finished: bool = True) -> str:
    text = f"{significant(1000 * value)} ms" if value < 1 else f"{significant(value)} s"
    return text if finished else f"> {text}"


def percent(share: float) -> str:
    return f"{100 * share:.3f}%"


def megabytes(count: int | None) -> str:
    return MISSING if count is None else f"{count / 1e6:,.0f} MB"


@dataclass(frozen=True)
class Ratio:
    """Theirs over ours. It is a lower limit if they were stopped, and an upper limit if we were."""

    value: float
    they_finished: bool = True
    we_finished: bool = True

    def __str__(self) -> str:
        if not (self.they_finished or self.we_finished):
            return MISSING
        return ("" if self.they_finished else "> ") + ("" if self.we_finished else "< ") + significant(self.value)


def with_mean(rows: Iterable[Row]) -> list[Row]:
    """Adds the geometric mean of each column of ratios."""
    rows = list(rows)
    mean: Row = {next(iter(rows[0])): MEAN}
    for heading in rows[0]:
        ratios = [cell for row in rows if isinstance(cell := row[heading], Ratio)]
        if ratios:
            mean[heading] = Ratio(
                statistics.geometric_mean(ratio.value for ratio in ratios),
                all(ratio.they_finished for ratio in ratios),
                all(ratio.we_finished for ratio in ratios),
            )
    return [*rows, mean]


def cell_text(cell: object) -> str:
    if cell is None:
        return MISSING
    if isinstance(cell, int | float):
        return f"{cell:,.4f}".rstrip("0").rstrip(".")
    return str(cell)


def markdown(rows: list[Row]) -> str:
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    lines = [headings, ["---"] + ["---:"] * (len(headings) - 1)]
    lines += [[cell_text(row.get(heading, "")) for heading in headings] for row in rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def machine() -> str:
    description = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", description.read_text()) if description.exists() else []
    return f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores"


def caption(command: str) -> str:
    return f"`{command}`, {machine()}, {datetime.date.today()}."


def place(docs: Path, name: str) -> tuple[Path, re.Match[str]]:
    for page in sorted(docs.glob("*.md")):
        if found := re.search(rf"<!-- table {name} -->\n(.*?)<!-- end -->", page.read_text(), re.DOTALL):
            return page, found
    raise LookupError(f"no page in {docs} has a place for the table {name}")


def rewrite(docs: Path, name: str, text: str) -> None:
    page, found = place(docs, name)
    page.write_text(f"{found.string[: found.start(1)]}\n{text}\n\n{found.string[found.end(1) :]}")


def read(docs: Path, name: str) -> list[dict[str, str]]:
    lines = place(docs, name)[1][1].splitlines()
    cells = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if line.startswith("|")]
    return [dict(zip(cells[0], row, strict=True)) for row in cells[2:]]
