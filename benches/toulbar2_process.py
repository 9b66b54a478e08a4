"""Solves FILE with pytoulbar2, which prints what toulbar2's own program does. The last line has the seconds taken."""

import sys
import time

from pytoulbar2 import CFN


def main() -> None:
    begin = time.perf_counter()
    network = CFN(verbose=0)
    network.Read(sys.argv[1])
    # `Solve` refuses a qpbo or lp file that maximises.
    network.CFN.solve()
    print(f"Seconds: {time.perf_counter() - begin}")


if __name__ == "__main__":
    main()
