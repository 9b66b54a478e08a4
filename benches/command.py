"""The `lowbound` command, through its JSON."""

import json
from dataclasses import dataclass, fields
from pathlib import Path

from . import process
from .instances import Instance


@dataclass(frozen=True)
class Report:
    status: str
    bound: float
    cost: float | None
    assignment: list[int] | None
    named_assignment: dict[str, str] | None
    estimate: float
    nodes: int
    sweeps: int
    rank: int
    fallbacks: int
    seconds: float
    """After the file is read."""
    wall: float
    """The whole process."""
    peak_bytes: int | None

    @property
    def closed(self) -> bool:
        return self.status in ("optimal", "infeasible")


@dataclass(frozen=True)
class Lowbound:
    """Keyword arguments are the command's flags; None leaves one at its default."""

    program: Path
    patience: float | None = None
    """Seconds after which a run is killed, and fails. A run that is weighed has no such limit."""

    def bound(self, instance: Instance, **flags: object) -> Report:
        return self._call("bound", instance, flags)

    def weighed_bound(self, instance: Instance, **flags: object) -> Report:
        return self._call("bound", instance, flags, weigh=True)

    def solve(self, instance: Instance, **flags: object) -> Report:
        return self._call("solve", instance, flags)

    def weighed_solve(self, instance: Instance, **flags: object) -> Report:
        return self._call("solve", instance, flags, weigh=True)

    def typical_bound(self, instance: Instance, **flags: object) -> Report:
        runs = process.repeated(lambda: self.bound(instance, **flags))
        return process.median(runs, key=lambda report: report.seconds)

    def typical_solve(self, instance: Instance, **flags: object) -> Report:
        return process.typical(lambda: self.solve(instance, **flags))

    def _call(self, action: str, instance: Instance, flags: dict[str, object], weigh: bool = False) -> Report:
        words: list[object] = [self.program, action, instance.path, "--json", "--format", instance.format]
        for name, value in flags.items():
            if value is not None:
                words += ["--" + name.replace("_", "-"), value]
        finished, peak = (
            process.run_with_peak_memory(*words) if weigh else (process.run(*words, limit=self.patience), None)
        )
        if finished.timed_out:
            raise process.Failed(f"{action} of {instance.name} was killed after {finished.wall:.0f} s")
        facts = json.loads(finished.output) | {"wall": finished.wall, "peak_bytes": peak}
        if facts["bound"] is None:
            facts["bound"] = instance.sign * float("inf" if facts["status"] == "infeasible" else "-inf")
        if facts.get("estimate") is None:
            facts["estimate"] = float("nan")
        facts.setdefault("nodes", 0)
        facts.setdefault("named_assignment", None)
        return Report(**{field.name: facts[field.name] for field in fields(Report)})
