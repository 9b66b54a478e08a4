"""Draws the figures of the docs."""

import argparse
from collections.abc import Callable

from ..bench import parse
from ..process import Absent, skip
from . import headline, ranks, sizes

FIGURES = ("sizes", "assignments", "convergence", "headline")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches.figures", description=__doc__)
    parser.add_argument("--only", choices=FIGURES, help="`sizes` is the paper's figures 1 and 2")
    parser.add_argument("--full", action="store_true", help="all the paper's sizes, and longer limits")
    bench, given = parse(parser)
    drawings: tuple[Callable[[], None], ...] = (
        lambda: sizes.draw(bench, sizes.FULL if given.full else sizes.QUICK),
        lambda: ranks.draw_assignments(bench),
        lambda: ranks.draw_convergence(bench),
        lambda: headline.draw(bench.docs),
    )
    for name, draw in zip(FIGURES, drawings, strict=True):
        if given.only in (None, name):
            try:
                draw()
            except Absent as absent:
                skip(name, absent)


if __name__ == "__main__":
    main()
