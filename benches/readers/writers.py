"""Files that dimod, networkx, pandas, NumPy and SciPy write, with the models that those read back from them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, product
from pathlib import Path
from random import Random

import dimod
import networkx
import numpy
import pandas
import scipy.io
import scipy.sparse
from dimod.serialization import coo

from ..command import Lowbound
from ..instances import Instance

FILES = 40
TOLERANCE = 1e-9
WORDS = ("mill", "barn", "pond", "gate", "café", "007", "well", "x_1")
PHRASES = ("old mill", "barn, east", 'the "pond"', "a;b", "café", "gate 2", "well", "x[1]")


@dataclass(frozen=True)
class Reading:
    """A file as its own library reads it."""

    format: str
    optimum: float
    value: Callable[[Mapping[str, str]], float]
    """Of an assignment by name."""


def weight(random: Random) -> float:
    return random.choice((random.randint(1, 9), round(random.uniform(-5, 5), 2), random.uniform(-5, 5)))


def of_model(format: str, model: dimod.BinaryQuadraticModel) -> Reading:
    def energy(named: Mapping[str, str]) -> float:
        return float(model.energy({label: int(named[str(label)]) for label in model.variables}))

    return Reading(format, float(dimod.ExactSolver().sample(model).first.energy), energy)


def of_graph(format: str, read: networkx.Graph, first: int = 0) -> Reading:
    """Vertices that are numbers are called `first` more."""
    names = {vertex: str(vertex + first) if isinstance(vertex, int) else vertex for vertex in read}

    def cut(named: Mapping[str, str]) -> float:
        return float(
            networkx.cut_size(read, {vertex for vertex in read if named[names[vertex]] == "1"}, weight="weight")
        )

    sides = product("01", repeat=len(read))
    return Reading(format, max(cut(dict(zip(names.values(), side, strict=True))) for side in sides), cut)


def graph(random: Random, labels: list[str] | list[int]) -> networkx.Graph:
    drawn, pairs = networkx.Graph(), list(combinations(labels[: random.randint(4, len(labels))], 2))
    drawn.add_weighted_edges_from((*pair, weight(random)) for pair in random.sample(pairs, len(pairs) // 2 + 1))
    return drawn


def matrix(random: Random) -> numpy.ndarray:
    size = random.randint(2, 7)
    entries = numpy.array([[random.choice((0, weight(random))) for _ in range(size)] for _ in range(size)], float)
    shapes: tuple[numpy.ndarray, ...] = (entries, numpy.triu(entries), (entries + entries.T) / 2)
    return random.choice(shapes)


def dimod_coo(random: Random, path: Path) -> Reading:
    labels, vartype = random.sample(range(30), random.randint(2, 8)), random.choice(("BINARY", "SPIN"))
    couplings = {pair: weight(random) for pair in combinations(labels, 2) if random.random() < 0.6}
    model = dimod.BinaryQuadraticModel({label: weight(random) for label in labels}, couplings, 0, vartype)
    path.write_text(coo.dumps(model, vartype_header=vartype == "SPIN" or random.random() < 0.5))
    return of_model("coo", coo.loads(path.read_text(), vartype=vartype))


def numpy_matrix(random: Random, path: Path) -> Reading:
    separator = random.choice(" ,;\t")
    numpy.savetxt(path, matrix(random), delimiter=separator, fmt=random.choice(("%.18e", "%g", "%.3f")))
    return of_model("matrix", dimod.BinaryQuadraticModel(numpy.loadtxt(path, delimiter=separator), "BINARY"))


def pandas_matrix(random: Random, path: Path) -> Reading:
    entries, (separator, point) = matrix(random), random.choice((",.", ";,", "\t."))
    labels = random.choice((None, list(PHRASES[: len(entries)])))
    pandas.DataFrame(entries, labels, labels).to_csv(path, sep=separator, decimal=point, encoding="utf-8-sig")
    read = pandas.read_csv(path, sep=separator, decimal=point, index_col=0)
    model = dimod.BinaryQuadraticModel(read.to_numpy(), "BINARY")
    return of_model("matrix", model.relabel_variables(dict(enumerate(read.columns))))


def scipy_matrix(random: Random, path: Path) -> Reading:
    with path.open("wb") as file:
        scipy.io.mmwrite(file, random.choice((numpy.array, scipy.sparse.coo_array))(matrix(random)))
    model = dimod.BinaryQuadraticModel(scipy.sparse.coo_array(scipy.io.mmread(path)).toarray(), "BINARY")
    return of_model("matrix", model.relabel_variables({index: str(index + 1) for index in model.variables}))


def networkx_edges(random: Random, path: Path) -> Reading:
    drawn = graph(random, list(WORDS) if random.random() < 0.5 else random.sample(range(1000), 8))
    separator = random.choice(" ,\t")
    if random.random() < 0.5:
        networkx.write_weighted_edgelist(drawn, path, delimiter=separator)
        return of_graph("edges", networkx.read_weighted_edgelist(path, delimiter=separator))
    networkx.write_edgelist(drawn, path, delimiter=separator, data=random.random() < 0.7)
    return of_graph("edges", networkx.read_edgelist(path, delimiter=separator))


def pandas_edges(random: Random, path: Path) -> Reading:
    separator, point = random.choice((",.", ";,", "\t."))
    table = networkx.to_pandas_edgelist(graph(random, list(PHRASES)))
    table.to_csv(path, sep=separator, decimal=point, index=random.random() < 0.5)
    read = pandas.read_csv(path, sep=separator, decimal=point)
    return of_graph("edges", networkx.from_pandas_edgelist(read, edge_attr="weight"))


def scipy_graph(random: Random, path: Path) -> Reading:
    weights = networkx.to_scipy_sparse_array(graph(random, list(range(8))))
    with path.open("wb") as file:
        stored = random.choice((weights, weights.toarray()))
        scipy.io.mmwrite(file, stored, symmetry=random.choice(("general", "symmetric")))
    return of_graph("maxcut", networkx.from_scipy_sparse_array(scipy.sparse.coo_array(scipy.io.mmread(path))), 1)


Writer = Callable[[Random, Path], Reading]
WRITERS: tuple[Writer, ...] = (
    dimod_coo,
    numpy_matrix,
    pandas_matrix,
    scipy_matrix,
    networkx_edges,
    pandas_edges,
    scipy_graph,
)


def faults(lowbound: Lowbound, path: Path, reading: Reading) -> Iterator[str]:
    report = lowbound.solve(Instance(path, reading.format), gap=0)
    if report.status != "optimal" or report.cost is None or abs(report.cost - reading.optimum) > TOLERANCE:
        yield f"lowbound ends {report.status} at {report.cost}, but the optimum is {reading.optimum}"
    elif abs((value := reading.value(report.named_assignment or {})) - report.cost) > TOLERANCE:
        yield f"{report.named_assignment} costs {report.cost}, and re-evaluates to {value}"


def agreements(lowbound: Lowbound, path: Path, write: Writer) -> bool:
    agreed = 0
    for seed in range(FILES):
        found = list(faults(lowbound, path, write(Random(seed), path)))
        for fault in found:
            print(f"{write.__name__}, seed {seed}: {fault}\n{path.read_text()}")
        agreed += not found
    print(f"{write.__name__}: {agreed} of {FILES} files agree with their writer's own reading.")
    return agreed == FILES
