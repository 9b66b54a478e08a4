"""How soon `solve` has an assignment, from the log of `--verbose`."""

import json
import subprocess
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from ... import process
from ..index import Entry
from ..ours import SECONDS_PAST_THE_LIMIT

ALLOWED_SECONDS, ALLOWED_READINGS = 0.2, 2
HARD_COUNTS = ("rows", "all_different", "forbidden_values", "forbidden_pairs")
LOG_HEADING = ["seconds", "bound", "cost", "gap", "nodes", "cause"]


@dataclass(frozen=True)
class First:
    """Both times count from the start of the process."""

    read: float
    assigned: float | None
    may_be_hard: bool
    """The command does not say whether a function of three or more variables forbids anything."""

    @property
    def allowed(self) -> float:
        return ALLOWED_SECONDS + ALLOWED_READINGS * self.read

    @property
    def is_late(self) -> bool:
        return self.assigned is None or self.assigned > self.allowed


def measure(program: Path, entry: Entry, limit: float) -> First | None:
    """None for a file with a hard constraint."""
    with entry.plain_copy() as plain:
        file = [str(plain.path), "--format", plain.format]
        counts = json.loads(process.run(program, "info", *file, "--json").output)
        if any(counts[name] for name in HARD_COUNTS):
            return None
        words = [str(program), "solve", *file, "--verbose", "--threads", "1", "--time-limit", str(limit)]
        return First(*follow_log(words, limit + SECONDS_PAST_THE_LIMIT), may_be_hard=counts["larger_functions"] > 0)


def follow_log(words: list[str], patience: float) -> tuple[float, float | None]:
    """The log's heading is written, and its clock starts, once the file is read. The run is ended at the first cost."""
    begin, read = time.perf_counter(), None
    with subprocess.Popen(words, text=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as run:
        alarm = threading.Timer(patience, run.kill)
        alarm.start()
        try:
            for cells in map(str.split, run.stderr or ()):
                if cells == LOG_HEADING:
                    read = time.perf_counter() - begin
                elif read is not None and len(cells) == len(LOG_HEADING) and cells[0][0].isdigit() and cells[2] != "-":
                    return read, read + float(cells[0])
        finally:
            alarm.cancel()
            run.kill()
    if read is None:
        raise process.Failed(f"{' '.join(words)} wrote no log")
    return read, None
