"""The small-exponent reduction, which lets a finite query cover exponents that have no bound.

An unbounded exponent is an *open* word. Open words are only added, scaled by constants, selected and compared; their
`Affine` tags follow that. Take any solution, however large its exponents, and fix every truth and every other word as
they are there. What remains is a system of linear inequalities in the k open unknowns, each with coefficients of total
magnitude at most D and a constant of magnitude at most C. No subdeterminant of it exceeds (k + 1) * C * D**k, and a
system that has an integer solution has one within k + 1 times its largest subdeterminant (von zur Gathen and
Sieveking's bound). So exponents within `Openings.sufficient` stand for all.

The query is built with some radius in place of infinity. Once that radius is sufficient it is also far above C, so no
interval test that rests on it can have succeeded, and the query has the shape that it would have for any larger one.
For that, a decision about an open word must go through `Words`, which records it, and not read the interval itself.
"""

from typing import NamedTuple


class Affine(NamedTuple):
    """On every branch, a word is sum(a[i] * unknown[i]) + c with sum(abs(a[i])) <= slope and abs(c) <= offset."""

    slope: int
    offset: int

    def plus(self, other: "Affine") -> "Affine":
        return _tag(self.slope + other.slope, self.offset + other.offset)

    def either(self, other: "Affine") -> "Affine":
        return _tag(max(self.slope, other.slope), max(self.offset, other.offset))

    def times(self, factor: int) -> "Affine":
        return _tag(self.slope * factor, self.offset * factor)


CLOSED = Affine(0, 0)  # the word depends on no unknown, or lies within true bounds


def _tag(slope: int, offset: int) -> Affine:
    return Affine(slope, offset) if slope else CLOSED


class Openings:
    """The count of open unknowns, and the greatest tag of an inequality among them."""

    def __init__(self) -> None:
        self.unknowns = 0
        self._greatest = CLOSED

    def opened(self, offset: int) -> Affine:
        """The tag of a new unknown. If it has a true bound on one side, `offset` is at least as large."""
        self.unknowns += 1
        self.compared(tag := Affine(1, offset))
        return tag

    def compared(self, difference: Affine) -> None:
        self._greatest = self._greatest.either(difference)

    def narrowed(self, tag: Affine, low: int | None, high: int | None) -> Affine:
        """The tag of a word that is given bounds. With both it is closed, and fixing its value is one more equation."""
        tag = tag.plus(Affine(0, max(abs(low or 0), abs(high or 0))))
        self.compared(tag)
        return tag if low is None or high is None else CLOSED

    @property
    def sufficient(self) -> int:
        slope, offset = self._greatest
        largest_constant = offset + 1  # a strict inequality between integers moves its constant by one
        return int((self.unknowns + 1) ** 2 * largest_constant * max(slope, 2) ** self.unknowns) if slope else 0
