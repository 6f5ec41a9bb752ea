"""Boxes of inputs: an interval for each variable, whose ends are values of its domain."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor, inf

from fpsmt.logic.domains import Domain, Floats, Integers, Powers
from fpsmt.logic.terms import Node
from fpsmt.numbers.format import Format, radix_power
from fpsmt.numbers.intervals import EVERYTHING, End, Interval
from fpsmt.numbers.rounding import exponent_of, round_exactly

Box = dict[Node, Interval]


def first_box(nodes: Sequence[Node], given: Box) -> Box:
    variables = (node for node in nodes if node.op == "var")
    return {node: tightened(given.get(node, EVERYTHING), node.data.domain) for node in variables}


def extent(domain: Domain) -> Interval:
    """Powers with no least exponent start at 0."""
    if isinstance(domain, Floats):
        return _between(domain.format.lowest, domain.format.largest)
    if isinstance(domain, Powers):
        least, greatest = (None if e is None else radix_power(domain.radix, e) for e in (domain.low, domain.high))
        return _between(least or 0, greatest)
    return _between(domain.low, domain.high) if isinstance(domain, Integers) else EVERYTHING


def tightened(interval: Interval, domain: Domain) -> Interval:
    """Its ends, moved inward to values of the domain. Powers with no least exponent may start at 0."""
    low, high = interval.meet(extent(domain))
    if isinstance(domain, Floats):
        return Interval(above(low, domain.format), below(high, domain.format))
    if isinstance(domain, Integers):
        return Interval(low if low == -inf else Fraction(ceil(low)), high if high == inf else Fraction(floor(high)))
    if isinstance(domain, Powers):
        if high <= 0:
            return Interval(Fraction(1), Fraction(0))
        first = low and radix_power(domain.radix, -exponent_of(1 / low, domain.radix))
        return Interval(first, high if high == inf else radix_power(domain.radix, exponent_of(high, domain.radix)))
    return interval


def below(end: End, fmt: Format) -> End:
    """The greatest of the format's values that is not above it, whatever the range."""
    return end if isinstance(end, float) else round_exactly(end, fmt, "rd").value


def above(end: End, fmt: Format) -> End:
    return end if isinstance(end, float) else round_exactly(end, fmt, "ru").value


def _between(low: object, high: object) -> Interval:
    """An end that is no number bounds nothing: there is none, or it is a term in the parameters of p=any."""
    return Interval(
        Fraction(low) if isinstance(low, Fraction | int) else -inf,
        Fraction(high) if isinstance(high, Fraction | int) else inf,
    )
