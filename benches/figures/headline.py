"""The speed-ups in the tables of `make bench`, wins and losses alike, as one plot."""

from pathlib import Path

from .. import tables
from ..process import Absent
from . import canvas

RACES = {
    "root": ("a proof of LR-BCD's figure", canvas.GREEN),
    "toulbar2": ("the optimum, against pytoulbar2", canvas.BLUE),
    "biqbin": ("the optimum, against BiqBin", canvas.ORANGE),
}


def draw(docs: Path) -> None:
    races = {
        race: {
            row["Model"]: row[tables.SPEED_UP]
            for row in tables.read(docs, name)
            if row["Model"] != tables.MEAN and row[tables.SPEED_UP] != tables.MISSING
        }
        for name, race in RACES.items()
    }
    count = sum(map(len, races.values()))
    if not count:
        raise Absent("`make bench` has filled none of its tables")
    figure, [[axes]] = canvas.panels(1, 1, 1.2 + 0.26 * count)
    for (label, colour), speed_ups in races.items():
        if speed_ups:
            lengths = [float(text.lstrip("<> ").replace(",", "")) - 1 for text in speed_ups.values()]
            bars = axes.barh(list(speed_ups), lengths, left=1, color=colour, label=label)
            axes.bar_label(bars, [f"{text}×" for text in speed_ups.values()], padding=3)
    axes.axvline(1, color="black", linewidth=1)
    axes.set(xscale="log", xlabel="times faster than the peer, on one thread; below 1 the peer wins")
    axes.use_sticky_edges = False
    axes.margins(x=0.17, y=0.02)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.invert_yaxis()
    canvas.save(figure, docs, "headline")
