"""The range of one variable, and how it is cut in two."""

from fractions import Fraction
from math import inf
from typing import NamedTuple

from fpsmt.intervals import spans
from fpsmt.intervals.boxes import tightened
from fpsmt.logic.domains import Domain, Floats, Integers, Powers
from fpsmt.numbers.format import radix_power
from fpsmt.numbers.intervals import End, Interval
from fpsmt.numbers.rounding import exponent_of, ulp_of

MOST_CUTS = 400
TINY = Fraction(1, 2**2**15)  # a range from zero to this is not cut, as the numbers would get slow
EVEN_CUTS = 8  # after so many, a range of many binades is cut at its middle exponent


class Side(NamedTuple):
    """A variable's range in a box. Its ends are values of the domain."""

    ends: Interval
    span: spans.Span
    cuts: int = 0
    promise: float = 1.0  # of cutting it next, as against the other sides

    @property
    def can_be_cut(self) -> bool:
        low, high = self.ends
        return low < high and self.cuts < MOST_CUTS and self.ends.furthest > TINY and self.ends.nearest < 1 / TINY


def side_of(ends: Interval, cuts: int = 0, promise: float = 1.0) -> Side:
    return Side(ends, spans.enclosing(ends), cuts, promise)


def halves(side: Side, domain: Domain, by_exponent: bool) -> list[Interval]:
    """They hold every value of the side. The value at the cut goes to the half that is nearer to zero."""
    low, high = side.ends
    if low < 0 < high:
        middle = Fraction(0)
    else:
        size = _middle(side.ends.nearest, side.ends.furthest, by_exponent or side.cuts >= EVEN_CUTS)
        middle = size if high > 0 else -size
    if middle > 0:
        last = tightened(Interval(low, middle), domain).high
        return [Interval(low, last), tightened(Interval(last + _nudge(last, domain), high), domain)]
    first = tightened(Interval(middle, high), domain).low
    return [tightened(Interval(low, first - _nudge(first, domain)), domain), Interval(first, high)]


def _middle(near: End, far: End, by_exponent: bool) -> Fraction:
    if isinstance(far, float):
        return Fraction(1) if near < 1 else radix_power(2, 2 * exponent_of(near) + 1)
    if by_exponent and far > 4 * near:  # in ever longer strides toward zero, but no further than the middle exponent
        stride = 0 if far > 2 else min(2 * exponent_of(far), exponent_of(far) - 1, -1)
        return radix_power(2, max(stride, (exponent_of(near) + exponent_of(far) + 1) // 2) if near else stride)
    unit = radix_power(2, exponent_of((far - near) / 2))  # a short number, so that cuts meet the ends of binades
    return round((near + far) / 2 / unit) * unit


def _nudge(value: End, domain: Domain) -> Fraction:
    """Less than the distance from a value of the domain to any other."""
    if isinstance(domain, Floats):
        return ulp_of(Fraction(value), domain.format) / (2 * domain.format.radix)
    if isinstance(domain, Powers):
        return Fraction(value) / 4
    return Fraction(1, 2) if isinstance(domain, Integers) else Fraction(0)


def count_at_most(ends: Interval, domain: Domain) -> End:
    """No fewer than the values of the domain between the ends."""
    if ends.low == ends.high:
        return Fraction(1)
    if not ends.is_finite or not isinstance(domain, Floats | Integers):
        return inf
    if isinstance(domain, Integers):
        return ends.high - ends.low + 1
    fmt = domain.format
    if not (finest := ulp_of(Fraction(ends.nearest), fmt)):
        return inf
    binades = exponent_of(ulp_of(Fraction(ends.furthest), fmt) / finest, fmt.radix) + 2
    return min((ends.high - ends.low) / finest + 1, Fraction(binades * (fmt.Ns + fmt.Ni)))
