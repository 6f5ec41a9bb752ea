"""Far-off powers of the radix as unknowns, so that the exponent range puts no huge numbers into the query."""

from fractions import Fraction
from itertools import pairwise

from fpsmt.encodings.linear.polynomial import Poly, as_poly
from fpsmt.encodings.linear.space import Atom, Space
from fpsmt.numbers.format import radix_power
from fpsmt.numbers.text import split_power


class Anchors:
    """A constant m * radix**k is written against an anchor radix**j with j within `reach` of k.

    All that the solver learns is that anchors are more than radix**reach apart. That is true, so it loses no input.
    """

    def __init__(self, space: Space, radix: int, reach: int | None) -> None:
        self.space, self.radix, self.reach = space, radix, reach
        self.by_exponent: dict[int, Poly] = {0: as_poly(1)}

    def constant(self, value: Fraction) -> Poly:
        if self.reach is None or not value:
            return as_poly(value)
        mantissa, exponent = split_power(value, self.radix)
        anchor = min(self.by_exponent, key=lambda known: abs(known - exponent))
        if abs(anchor - exponent) > self.reach:
            anchor, exact = exponent, radix_power(self.radix, exponent)
            self.by_exponent[anchor] = self.space.new(Atom("anchor", lambda *_: exact, radix=self.radix))
        return self.by_exponent[anchor] * (mantissa * radix_power(self.radix, exponent - anchor))

    def order(self) -> None:
        for low, high in pairwise(sorted(self.by_exponent)):
            self.space.require(self.space.gt(self.by_exponent[high], self.by_exponent[low] * self.radix**self.reach))
