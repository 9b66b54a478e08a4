"""Bounds and assignments on the instance files."""

from collections.abc import Iterator

from ..bench import Bench
from ..tables import Row, percent, seconds

SECONDS_FOR_A_FILE = 5
SECONDS_FOR_A_CUT = 2
MOST_VERTICES = 2000


def every_file(bench: Bench) -> Iterator[Row]:
    limit = min(bench.limit, SECONDS_FOR_A_FILE)
    for instance in bench.instances.public:
        linear = bench.lowbound.bound(instance, relaxation="lp", roundings=0, time_limit=limit)
        ours = bench.lowbound.bound(instance, time_limit=limit)
        yield {
            "File": f"{instance.path.parent.name}/{instance.path.name}",
            "Variables": instance.variables,
            "Sense": "min" if instance.sign > 0 else "max",
            "LP bound": linear.bound,
            "Our bound": ours.bound,
            "Our cost": ours.cost,
            "Best known": instance.known,
            "Time": seconds(ours.seconds),
            "Status": ours.status,
        }


def cuts(bench: Bench) -> Iterator[Row]:
    for instance in bench.instances.public:
        if instance.format in ("maxcut", "qpbo") and instance.known and (instance.variables or 0) <= MOST_VERTICES:
            ours = bench.lowbound.bound(instance, time_limit=min(bench.limit, SECONDS_FOR_A_CUT))
            behind = None if ours.cost is None else instance.sign * (ours.cost - instance.known)
            yield {
                "File": instance.name,
                "Variables": instance.variables,
                "Best known": instance.known,
                "Ours": ours.cost,
                "Behind by": None if behind is None else percent(behind / abs(instance.known) + 0.0),
                "Time": seconds(ours.seconds),
            }


def tightening(bench: Bench) -> Iterator[Row]:
    for name in ("dense-40-3", "dense-30-5", "phasing-500"):
        instance = bench.instances[name]
        plain = bench.lowbound.typical_bound(instance, relaxation="orthogonal", roundings=0)
        tight = bench.lowbound.typical_bound(instance, roundings=0)
        yield {
            "Model": name,
            "Best known": instance.known,
            "`orthogonal`": plain.bound,
            "Its time": seconds(plain.seconds),
            "`auto`": tight.bound,
            "Time": seconds(tight.seconds),
            "Gap closed": f"{instance.gap_closed(plain.bound, tight.bound):.1%}",
        }
