"""What every measurement is given: the command, the instances, the peers and the limits."""

import argparse
import shutil
from dataclasses import dataclass
from pathlib import Path

from .command import Lowbound
from .instances import Instances
from .process import Absent

PROGRAMS = {
    "lrbcd": (None, "the paper's program"),
    "biqbin": (None, "BiqBin, with its `params` beside it"),
    "csdp": ("csdp", "CSDP"),
    "mpirun": ("mpirun", "Open MPI's launcher"),
    "search": ("build/examples/search", "the example search"),
    "mpi-search": ("build/examples/mpi_search", "the MPI example"),
    "scip-shell": ("build/examples/scip", "SCIP's shell with the plugin"),
    "adapter": ("build/examples/toulbar2", "the toulbar2 adapter"),
}


@dataclass(frozen=True)
class Bench:
    lowbound: Lowbound
    instances: Instances
    programs: dict[str, str | None]
    generator: Path
    docs: Path
    limit: float

    def program(self, name: str) -> Path:
        given = self.programs[name]
        found = given and shutil.which(given)
        if not found:
            raise Absent(f"{name} is not at {given}" if given else f"no path to {name} was given")
        return Path(found).absolute()


def parse(parser: argparse.ArgumentParser, limit: float = 600) -> tuple[Bench, argparse.Namespace]:
    """Adds the options that all entry points share."""
    parser.add_argument("--lowbound", type=Path, default="target/release/lowbound", help="the command")
    parser.add_argument("--instances", type=Path, default="../shared/instances", help="the folder of instances")
    parser.add_argument("--generator", type=Path, default="../shared/tools/generate.py", help="of phasing models")
    parser.add_argument("--docs", type=Path, default="docs", help="the folder whose tables and plots to rewrite")
    parser.add_argument("--limit", type=float, default=limit, help="the most seconds for one search or large bound")
    for name, (default, meaning) in PROGRAMS.items():
        parser.add_argument(f"--{name}", dest=name, default=default, metavar="PATH", help=meaning)
    given = parser.parse_args()
    programs = {name: getattr(given, name) for name in PROGRAMS}
    lowbound, instances = Lowbound(given.lowbound), Instances(given.instances)
    return Bench(lowbound, instances, programs, given.generator, given.docs, given.limit), given
