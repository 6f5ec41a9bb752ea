"""Statements on tiny formats, decided by evaluating every input."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import prod
from typing import NamedTuple

from fpsmt.logic.domains import Floats, Powers, Reals
from fpsmt.logic.evaluator import Evaluator
from fpsmt.numbers.rounding import all_values


def is_finite(domain):
    if isinstance(domain, Floats):
        return domain.format.emax is not None
    return not isinstance(domain, Reals) and None not in (domain.low, domain.high)


@cache
def values_of(domain):
    """Every value of a finite domain, and a sample of an infinite one."""
    if isinstance(domain, Floats):
        return all_values(domain.format)
    if isinstance(domain, Reals):
        return sorted({Fraction(n, d) for n in range(-9, 10) for d in (1, 4, 6)})
    low = min(domain.high or 0, 0) - 3 if domain.low is None else domain.low
    integers = range(low, (max(low, 0) + 3 if domain.high is None else domain.high) + 1)
    return [Fraction(domain.radix) ** n if isinstance(domain, Powers) else Fraction(n) for n in integers]


def count_inputs(variables):
    return prod(len(values_of(domain)) for domain in variables.values())


def all_inputs(variables):
    for values in product(*map(values_of, variables.values())):
        yield dict(zip(variables, values, strict=True))


class Census(NamedTuple):
    failures: list  # the inputs on which the claim is false
    complete: bool  # whether every input was tried; if not, only a failure is conclusive


def decide(statement):
    evaluator = Evaluator(statement)
    failures = [inputs for inputs in all_inputs(statement.variables) if evaluator(inputs).status == "fails"]
    return Census(failures, all(map(is_finite, statement.variables.values())))
