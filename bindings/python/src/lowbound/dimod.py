"""An exact sampler for dimod, which this module needs."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import Any

import dimod
import numpy as np

from ._model import Model
from ._options import OPTIONS, lists_options
from ._result import Result, solve, solve_many

__all__ = ["LowboundSampler"]

# The costs of two integer variables take a table with an entry for each pair of their values.
_MOST_VALUES = 1024
_INT64_END = 2**63
_INTEGERS = {dimod.BINARY: range(2), dimod.SPIN: range(1, -2, -2)}


@lists_options
class LowboundSampler(dimod.Sampler):  # type: ignore[misc]
    """Finds the `num_reads` best distinct samples of a binary, discrete or constrained quadratic model, with a proof.

    `info["bound"]` is an energy that no feasible sample is below, even after a limit such as `time_limit=10`.
    `info["status"]` is "optimal", "infeasible", "limit" or "target". The set is empty if no feasible sample was found.
    Each method takes the options, and the callbacks `stop` and `progress`.

    `num_reads` is 1 unless given. With more, the options `gap` and `target` play no part, and `info["proved"]` says how
    many of the first samples are proved to be in their places.
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in (*OPTIONS, "num_reads", "stop", "progress", "row_tolerance")}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(self, bqm: Any, **parameters: Any) -> Any:
        """Solves a BinaryQuadraticModel."""
        if not isinstance(getattr(bqm, "vartype", None), dimod.Vartype):
            raise TypeError(f"`sample` takes a binary model, not {type(bqm).__name__}; see `sample_dqm`, `sample_cqm`")
        labels, integers = list(bqm.variables), _INTEGERS[bqm.vartype]
        model = Model([2] * len(labels))
        error = Fraction()
        if bqm.dtype == object:
            # Its vectors would round long integers.
            places = {label: number for number, label in enumerate(labels)}
            error = _add_objective(model, bqm, places, [integers] * len(labels))
        else:
            (linear, quadratic, offset), numbers = bqm.to_numpy_vectors(labels), np.arange(len(labels))
            model.add_constant(offset)
            model.add_terms(model.share_table(np.diag(integers)), numbers, numbers, linear)
            model.add_terms(model.share_table(np.outer(integers, integers)), *quadratic)
        samples, energy, info = self._solve(model, [integers] * len(labels), parameters, error)
        return dimod.SampleSet.from_samples((samples.astype(np.int8), labels), bqm.vartype, energy, info)

    def sample_dqm(self, dqm: Any, **parameters: Any) -> Any:
        """Solves a DiscreteQuadraticModel. Samples hold the numbers of the cases."""
        # A model whose cases have labels hides this method.
        starts, linear, quadratic, labels, offset = dimod.DQM.to_numpy_vectors(dqm, return_offset=True)
        ends = np.append(starts, len(linear)).astype(np.int64)
        model = Model(np.diff(ends))
        model.add_constant(offset)
        for variable in range(len(labels)):
            model.add_unary(variable, linear[ends[variable] : ends[variable + 1]])
        variables = np.repeat(np.arange(len(labels)), model.sizes)
        owners, cases = variables.tolist(), (np.arange(len(linear)) - ends[variables]).tolist()
        tables: defaultdict[tuple[int, int], dict[tuple[int, int], float]] = defaultdict(dict)
        for row, column, bias in zip(*(part.tolist() for part in quadratic), strict=True):
            tables[owners[row], owners[column]][cases[row], cases[column]] = bias
        for pair, costs in tables.items():
            model.add_sparse(*pair, costs)
        samples, energy, info = self._solve(model, [range(size) for size in model.sizes], parameters)
        return dimod.SampleSet.from_samples((samples, list(labels)), dimod.DISCRETE, energy, info)

    def sample_cqm(self, cqm: Any, *, row_tolerance: float | None = None, **parameters: Any) -> Any:
        """Solves a ConstrainedQuadraticModel of binary, spin and integer variables, under hard constraints.

        `row_tolerance` is as in `Model.set_row_tolerance`, and `info["warnings"]` says if it was used.
        """
        numbers = {label: number for number, label in enumerate(cqm.variables)}
        domains = [_domain(cqm, label) for label in numbers]
        model = Model([len(domain) for domain in domains])
        if row_tolerance is not None:
            model.set_row_tolerance(row_tolerance)
        error = _add_objective(model, cqm.objective, numbers, domains)
        for label, constraint in cqm.constraints.items():
            if constraint.lhs.is_soft():
                raise ValueError(f"constraint {label!r} is soft, but must be hard")
            try:
                _add_constraint(model, constraint, numbers, domains)
            except ValueError as refusal:
                raise ValueError(f"constraint {label!r}: {refusal}") from None
        warnings = model.warnings
        samples, energy, info = self._solve(model, domains, parameters, error)
        found = dimod.SampleSet.from_samples_cqm((samples, list(numbers)), cqm, info={**info, "warnings": warnings})
        # dimod's own sum rounds at each step, and so could fall below the bound.
        found.record.energy[:] = energy
        return found

    def _solve(
        self, model: Model, domains: Sequence[range], parameters: dict[str, Any], error: Fraction | int = 0
    ) -> tuple[Any, list[float], dict[str, Any]]:
        """The samples as the rows of a matrix, their energies, and the info. Totals may be off by `error`."""
        # dimod would only warn, and the caller would go without the file.
        if parameters.get("proof") is not None:
            raise TypeError("the sampler takes no proof, since it gives no model to check one against")
        # It is listed for all methods, but only constraints have a use for it.
        parameters.pop("row_tolerance", None)
        with model:
            result, found, energies, info = _search(model, **self.remove_unknown_kwargs(**parameters))
        rows = [[domain[value] for domain, value in zip(domains, values, strict=True)] for values in found]
        proved = Fraction(result.bound) - error if math.isfinite(result.bound) else result.bound
        # An energy is a float, so any longer bound must round down.
        bound = float(proved) if float(proved) <= proved else math.nextafter(proved, -math.inf)
        info |= {"bound": bound, "gap": result.gap, "status": result.status.name.lower()}
        return np.array(rows, np.int64).reshape(len(rows), len(domains)), [float(energy) for energy in energies], info


def _search(
    model: Model, num_reads: int | None = None, **keywords: Any
) -> tuple[Result, list[list[int]], list[float], dict[str, Any]]:
    """The result for the best sample, the values and the total of each, and the info that only a list has."""
    if num_reads is None or num_reads == 1:
        result = solve(model, **keywords)
        found = [] if result.assignment is None else [result.assignment.tolist()]
        return result, found, [result.cost] * len(found), {}
    if num_reads < 1:
        raise ValueError(f"num_reads is {num_reads}, but must be at least 1")
    many = solve_many(model, count=num_reads, **keywords)
    result = Result(many.status, many.bound, min(many.costs, default=math.inf), None)
    return result, many.assignments.tolist(), many.costs, {"proved": many.proved}


def _domain(cqm: Any, label: Hashable) -> range:
    """The integers that the values of a variable stand for."""
    if cqm.vartype(label) is dimod.REAL:
        raise ValueError(f"variable {label!r} is real, but must be binary, spin or integer")
    integers = range(math.ceil(cqm.lower_bound(label)), math.floor(cqm.upper_bound(label)) + 1)
    if len(integers) > _MOST_VALUES:
        raise ValueError(f"variable {label!r} has {len(integers)} values; give it bounds with at most {_MOST_VALUES}")
    return _INTEGERS.get(cqm.vartype(label), integers)


def _add_constraint(model: Model, constraint: Any, numbers: dict[Hashable, int], domains: Sequence[range]) -> None:
    side, bound = constraint.lhs, float(constraint.rhs)

    def factors(label: Hashable) -> list[tuple[tuple[int, int], int]]:
        """Each `(variable, value)` that does not stand for 0, with its integer."""
        return [((numbers[label], value), integer) for value, integer in enumerate(domains[numbers[label]]) if integer]

    terms = [
        (only, only, _multiple(float(bias), integer))
        for label, bias in side.linear.items()
        for only, integer in factors(label)
    ]
    for (first, second), bias in side.quadratic.items():
        ones, others = factors(first), factors(second)
        pairs = zip(ones, others, strict=True) if first == second else product(ones, others)
        terms += [(one, other, _multiple(float(bias), left * right)) for (one, left), (other, right) in pairs]
    if side.offset and terms:
        # As a term on every value of one variable, since subtracting it from the bound would round.
        variable = terms[0][0][0]
        terms += [((variable, value), (variable, value), float(side.offset)) for value in range(len(domains[variable]))]
    else:
        bound -= side.offset
    model.add_quadratic_row(terms, constraint.sense.value, bound)


def _multiple(bias: float, integer: int) -> float:
    """The product with the number that `bias` stands for: three times 0.1 is 0.3."""
    if not math.isfinite(bias):
        return bias
    if bias.is_integer() and abs(int(bias) * integer) < _INT64_END:
        return int(bias) * integer
    return float(Fraction(repr(bias)) * integer)


def _add_objective(model: Model, objective: Any, numbers: dict[Hashable, int], domains: Sequence[range]) -> Fraction:
    """Gives the most by which rounding fractions to floats can have changed a total."""
    # The terms whose variables have the same domains are multiples of one table.
    groups: defaultdict[tuple[range, ...], list[tuple[int, int, Any]]] = defaultdict(list)
    for label, bias in objective.linear.items():
        groups[domains[numbers[label]],].append((numbers[label], numbers[label], bias))
    for (first, second), bias in objective.quadratic.items():
        groups[domains[numbers[first]], domains[numbers[second]]].append((numbers[first], numbers[second], bias))
    offset, error = _as_cost(objective.offset)
    model.add_constant(offset)
    for integers, terms in groups.items():
        largest = math.prod(max(abs(domain[0]), abs(domain[-1])) for domain in integers)
        if largest >= 2**62:
            raise ValueError(f"products of integers in {integers} pass 2^62")
        table = np.diag(integers[0]) if len(integers) == 1 else np.outer(integers[0], integers[1])
        firsts, seconds, biases = zip(*terms, strict=True)
        costs, errors = zip(*map(_as_cost, biases), strict=True)
        model.add_terms(model.share_table(table), firsts, seconds, costs)
        error += largest * sum(errors)
    return Fraction(error)


def _as_cost(bias: Any) -> tuple[float, Fraction | int]:
    """A bias as an int or a float, and how far off that is."""
    if not isinstance(bias, Fraction | Decimal):
        return bias, 0
    cost = int(bias) if bias == int(bias) else float(bias)
    return cost, abs(Fraction(bias) - Fraction(cost))
