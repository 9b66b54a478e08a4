"""The dense sweep against the core's peak, both measured by benches/peak.rs."""

import json
import os
from collections.abc import Iterator

from .. import process
from ..bench import Bench
from ..generate import Dense
from ..tables import Row, seconds, significant


def dense_sweep(_: Bench) -> Iterator[Row]:
    finished = process.run(os.environ.get("CARGO", "cargo"), "bench", "--quiet", "--locked", "--bench", "peak")
    for measured in map(json.loads, finished.output.splitlines()):
        model = Dense(measured["variables"], measured["values"])
        # Each variable's first vector is eliminated, so the product never touches its row.
        rows = model.variables * (model.values - 1)
        rate = 2 * rows**2 * measured["rank"] / measured["seconds"]
        yield {
            "Model": model,
            "Rank": measured["rank"],
            "A sweep": seconds(measured["seconds"]),
            "GFLOP/s": significant(rate / 1e9),
            "Peak GFLOP/s": significant(measured["peak"] / 1e9),
            "Share of the peak": f"{rate / measured['peak']:.0%}",
        }
