"""The look that all figures share."""

import io
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"


def panels(rows: int, columns: int, height: float, share_y: bool = True) -> tuple[Figure, list[list[Axes]]]:
    figure = Figure(figsize=(10, height), layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False, sharey="row" if share_y else False)
    for axes in grid.flat:
        axes.grid(alpha=0.25)
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, grid.tolist()


def save(figure: Figure, docs: Path, name: str) -> None:
    """Adds one legend for all panels, and writes a PNG with a palette, which is a third of the size."""
    entries = {
        label: line for axes in figure.axes for line, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        figure.legend(entries.values(), entries, loc="outside upper center", ncols=len(entries), frameon=False)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=110)
    path = docs / "figures" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    Image.open(picture).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
    print(f"wrote {path}", flush=True)
