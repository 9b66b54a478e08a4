"""Runs lowbound beside its peers, and prints a table for each section. Some go into the docs too."""

import argparse
import sys
import time

from . import tables
from .bench import parse
from .process import Absent, Failed, skip
from .sections import PUBLISHED, SECTIONS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all by default")
    bench, given = parse(parser)
    if unknown := [name for name in given.sections if name not in SECTIONS]:
        parser.error(f"no such section: {', '.join(unknown)}")

    failures = []
    for name in given.sections or SECTIONS:
        begin = time.perf_counter()
        try:
            table = tables.markdown(list(SECTIONS[name](bench)))
        except Absent as absent:
            skip(name, absent)
            continue
        except Failed as failure:
            print(f"{name}: FAILED, since {failure}\n", flush=True)
            failures.append(name)
            continue
        print(f"{name}: {time.perf_counter() - begin:.0f} s\n{table}\n", flush=True)
        if name in PUBLISHED:
            caption = tables.caption(f"make bench SECTIONS={name}")
            tables.rewrite(bench.docs, name, f"{table}\n\n{caption}")
    if failures:
        sys.exit(f"These sections failed: {', '.join(failures)}")


if __name__ == "__main__":
    main()
