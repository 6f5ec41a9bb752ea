"""Every input of a statement, where there are few."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import inf, prod

from fpsmt.logic.domains import Domain, Floats, Integers, Powers, Reals
from fpsmt.logic.evaluator import Inputs
from fpsmt.logic.statement import Statement
from fpsmt.numbers.format import radix_power
from fpsmt.numbers.rounding import all_values


def count_inputs(statement: Statement) -> float:
    """An upper bound on the number of inputs; it may be infinite."""
    return prod(float(min(_size(domain), 2**64)) for domain in statement.variables.values())


def all_inputs(statement: Statement) -> Iterator[Inputs]:
    """Every input of a statement whose domains are finite."""
    for values in product(*map(_values, statement.variables.values())):
        yield dict(zip(statement.variables, values, strict=True))


def plainest_value(domain: Domain) -> Fraction:
    """A value for a variable that does not matter."""
    if isinstance(domain, Floats | Reals):
        return Fraction(0)
    nearest = max(domain.low or 0, 0) + min(domain.high or 0, 0)
    return radix_power(domain.radix, nearest) if isinstance(domain, Powers) else Fraction(nearest)


def _size(domain: Domain) -> float:
    if isinstance(domain, Floats):
        fmt = domain.format
        return inf if fmt.emax is None else (fmt.Ni + fmt.Ns + 1) * (fmt.emax - fmt.emin + 1)
    if isinstance(domain, Reals) or domain.low is None or domain.high is None:
        return inf
    return domain.high - domain.low + 1


def _values(domain: Domain) -> list[Fraction]:
    if isinstance(domain, Floats):
        assert domain.format.emax is not None
        return all_values(domain.format)
    assert isinstance(domain, Integers | Powers) and domain.low is not None and domain.high is not None
    numbers = range(domain.low, domain.high + 1)
    return [radix_power(domain.radix, n) if isinstance(domain, Powers) else Fraction(n) for n in numbers]
