"""Closed intervals of exact numbers. An end may be infinite."""

from __future__ import annotations

from fractions import Fraction
from math import floor, inf
from typing import NamedTuple

End = Fraction | float  # the only floats are the two infinities


def times(a: End, b: End) -> End:
    """A product in which 0 * inf is 0, and no fraction is turned into a float."""
    if a == 0 or b == 0:
        return Fraction(0)
    if isinstance(a, float) or isinstance(b, float):
        return inf if (a > 0) == (b > 0) else -inf
    return a * b


def reciprocal(a: End) -> End:
    """That of 0 is taken to be +inf."""
    return Fraction(0) if isinstance(a, float) else 1 / a if a else inf


def _plus(a: End, b: End) -> End:
    return a if isinstance(a, float) else b if isinstance(b, float) else a + b


class Interval(NamedTuple):
    low: End
    high: End

    @property
    def is_empty(self) -> bool:
        return self.low > self.high

    @property
    def nearest(self) -> End:
        """The least magnitude in it."""
        return max(self.low, -self.high, Fraction(0))

    @property
    def furthest(self) -> End:
        return max(self.high, -self.low)

    @property
    def is_finite(self) -> bool:
        return not isinstance(self.furthest, float)

    def negated(self) -> Interval:
        return Interval(-self.high, -self.low)

    def plus(self, other: Interval) -> Interval:
        return Interval(_plus(self.low, other.low), _plus(self.high, other.high))

    def minus(self, other: Interval) -> Interval:
        return self.plus(other.negated())

    def over(self, other: Interval) -> Interval:
        return self.times(other.power(-1)) if other.nearest else EVERYTHING

    def times(self, other: Interval) -> Interval:
        corners = [times(a, b) for a in self for b in other]
        return Interval(min(corners), max(corners))

    def scaled(self, factor: Fraction | int) -> Interval:
        """The factor is not 0."""
        if factor == 1:
            return self
        low, high = [end * factor if type(end) is Fraction else times(end, factor) for end in self]
        return Interval(low, high) if factor.numerator > 0 else Interval(high, low)

    def absolute(self) -> Interval:
        return Interval(self.nearest, self.furthest)

    def floored(self) -> Interval:
        return Interval(*(end if isinstance(end, float) else Fraction(floor(end)) for end in self))

    def power(self, exponent: int) -> Interval:
        """The exponent is not 0. If it is negative, 0 lies outside the interval."""
        if exponent < 0:
            return Interval(reciprocal(self.high), reciprocal(self.low)).power(-exponent)
        low, high = self if exponent % 2 else self.absolute()
        return Interval(low**exponent, high**exponent)

    def meet(self, other: Interval) -> Interval:
        return Interval(max(self.low, other.low), min(self.high, other.high))

    def hull(self, other: Interval) -> Interval:
        return Interval(min(self.low, other.low), max(self.high, other.high))


EVERYTHING = Interval(-inf, inf)


def within(magnitude: End) -> Interval:
    return Interval(-magnitude, magnitude)
