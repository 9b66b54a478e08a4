"""The runs that are compared, which are those of the benchmarks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from ..bench import Bench
from ..command import Lowbound, Report
from ..generate import Dense, phasing_by, phasing_like
from ..instances import Instance
from ..references import OPTIMA, PUBLIC_OPTIMA
from ..sections.exact import BIQBIN_MODELS
from ..sections.root import MODELS, SMALL_MODELS
from ..sections.scale import CONTIGS, DNN_STEPS

LRBCD_FIGURES = (9821339, 8291233, 103094862, 292391058)
"""What LR-BCD printed for MODELS. They are fixed, so that a comparison needs no peer."""
AUTO_MODELS = ("dense-40-3", "dense-30-5", "dense-100-3", "phasing-500")
OPEN_UAI_FILES = ("MMAP_Grids_19.uai", "deer_rescaled_0034.K10.F100.model.uai")
"""`solve` does not close these in ten seconds."""
SEEDS = (0, 1, 2)
"""The size of a search tree is chaotic, so one seed says little."""
SECONDS_FOR_AUTO, SECONDS_FOR_A_RUN = 3, 30


@dataclass(frozen=True)
class Workload:
    name: str
    instance: Instance
    flags: dict[str, object] = field(default_factory=dict)
    search: bool = False
    limit: float | None = None
    """None for a short bound, whose schedule a limit might change."""

    @property
    def seeds(self) -> tuple[int, ...]:
        return SEEDS if self.search else SEEDS[:1]

    def run(self, lowbound: Lowbound, seed: int) -> Report:
        call = lowbound.solve if self.search else lowbound.bound
        return call(self.instance, seed=seed, time_limit=self.limit, **self.flags)


def root(bench: Bench) -> Iterator[Workload]:
    for model, figure in zip(MODELS, LRBCD_FIGURES, strict=True):
        yield Workload(str(model), model.instance, {"target": figure, "roundings": 1})


def named(bench: Bench) -> Iterator[Workload]:
    for model in SMALL_MODELS:
        for relaxation in ("bcd", "orthogonal", "lp"):
            yield Workload(f"{model}, {relaxation}", model.instance, {"relaxation": relaxation, "roundings": 1})


def dnn(bench: Bench) -> Iterator[Workload]:
    for model in (Dense(50, 10), Dense(100, 10)):
        yield Workload(str(model), model.instance, {"relaxation": "dnn", "sweeps": DNN_STEPS, "roundings": 0})


def auto(bench: Bench) -> Iterator[Workload]:
    for instance in (*(bench.instances[name] for name in AUTO_MODELS), *bench.instances.public):
        yield Workload(instance.name, instance.unpacked(), limit=min(bench.limit, SECONDS_FOR_AUTO))


def solve(bench: Bench) -> Iterator[Workload]:
    limit, dense = min(bench.limit, SECONDS_FOR_A_RUN), Dense(70, 3)
    uai = [each.name for each in bench.instances.public if each.format in ("uai", "lg")]
    for name in dict.fromkeys((*OPTIMA, *PUBLIC_OPTIMA, *BIQBIN_MODELS, *uai)):
        if name not in OPEN_UAI_FILES:
            yield Workload(name, bench.instances[name], search=True, limit=limit)
    yield Workload(str(dense), dense.instance, search=True, limit=limit)


def large(bench: Bench) -> Iterator[Workload]:
    external, limit = bench.generator.is_file(), min(bench.limit, SECONDS_FOR_A_RUN)
    for contigs in CONTIGS[:-1]:
        instance = phasing_by(bench.generator, contigs) if external else phasing_like(contigs)
        for relaxation in ("orthogonal", "auto"):
            name = f"{'phasing' if external else 'phasing-like'} {contigs:,}, {relaxation}"
            yield Workload(name, instance, {"relaxation": relaxation}, limit=limit)


GROUPS: dict[str, Callable[[Bench], Iterator[Workload]]] = {
    group.__name__: group for group in (root, named, dnn, auto, solve, large)
}
