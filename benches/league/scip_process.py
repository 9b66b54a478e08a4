"""Solves FILE with SCIP in at most SECONDS, on one thread. The last line printed is JSON."""

import json
import sys

from pyscipopt import Model


def main() -> None:
    file, seconds = sys.argv[1:]
    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": float(seconds), "lp/threads": 1, "parallel/maxnthreads": 1})
    model.readProblem(file)
    model.optimize()
    bound, cost = (None if model.isInfinity(abs(x)) else x for x in (model.getDualbound(), model.getPrimalbound()))
    print(json.dumps({"status": model.getStatus(), "bound": bound, "cost": cost}))


if __name__ == "__main__":
    main()
