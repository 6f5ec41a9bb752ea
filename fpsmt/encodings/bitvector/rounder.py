"""The one rounder: any radix, any mantissa bounds, sums, quotients and roots.

It counts a magnitude in *quarters* of a unit, rounded to odd: twice the number of whole halves, plus one if anything
is left. While the unit is at most an ulp, values and midpoints are whole halves, so no rounding can tell the change.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fpsmt.encodings.bitvector.arithmetic import Number
from fpsmt.encodings.bitvector.sums import PairSum, Part, either_part, stand_in
from fpsmt.encodings.bitvector.words import ONE, ZERO, Word, Words, constant, digits
from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import Mode
from fpsmt.solvers.session import Formula


class Quarters(NamedTuple):
    count: Word
    exponent: Word  # of the unit
    least: int  # of a count that is not zero


class Rounder:
    """Where a number, or its square root if the degree is 2, lies among a format's values."""

    inner: Word  # the canonical mantissa of the neighbour nearer to zero
    exponent: Word  # and its exponent
    exact: Formula

    def __init__(self, w: Words, number: Number, fmt: Format, degree: int = 1) -> None:
        self.w, self.format, self.radix = w, fmt, fmt.radix
        self._leasts = [fmt.mantissa_bounds(negative)[0] for negative in (False, True)]
        # A value or a midpoint is k * radix**j / 2, where k is the sum of two mantissas.
        resolution = (2 * max(self._leasts) * self.radix) ** degree * number.denominator.high * 2 ** (2 - degree)
        self._pair = PairSum(w, number.parts, self.radix, resolution) if len(number.parts) == 2 else None
        total = self._pair.total if self._pair else stand_in(w, number.parts, self.radix, resolution)
        self.negative = total.negative if degree == 1 else w.false
        magnitude = total.magnitude if degree == 1 else w.ite(total.negative, ZERO, total.magnitude)
        if degree == 1 and number.denominator == ONE:
            quarters = Quarters(w.times(magnitude, 4), total.exponent, 4)
        else:
            quarters = self._quotient_or_root(magnitude, number.denominator, total.exponent, degree)
        self._place(quarters, w.is_zero(magnitude))

    def _by_sign(self, value: Callable[[int, int], int]) -> Word:
        """A function of the least and the greatest normal mantissa of the argument's sign."""
        positive, negative = (constant(value(*self.format.mantissa_bounds(sign))) for sign in (False, True))
        return self.w.ite(self.negative, negative, positive)

    def _raised(self, a: Word, ceiling: Callable[[int], int], most: int, allowed: Word | None) -> tuple[Word, Word]:
        """a * radix**k and k, for the greatest k <= allowed that stays below ceiling(least mantissa). k <= most."""
        w, places, greatest = self.w, ZERO, max(map(ceiling, self._leasts)) - 1
        for step in (2**i for i in reversed(range(most.bit_length()))):
            scale = self.radix**step
            moves = w.less(a, self._by_sign(lambda least, _, scale=scale: -(-ceiling(least) // scale)))  # type: ignore[misc]
            further = w.add(places, constant(step))
            if allowed is not None:
                moves = w.all(moves, w.at_most(further, allowed))
            a, places = w.within(w.ite(moves, w.times(a, scale), a), high=greatest), w.ite(moves, further, places)
        return a, places

    def _filled(self, a: Word) -> tuple[Word, Word, int]:
        """The word moved up to its greatest number of digits, by how many places, and that number."""
        size = max(1, digits(a.high, self.radix))
        return *self._raised(a, lambda _: self.radix**size, size - 1, None), size

    def _quotient_or_root(self, numerator: Word, denominator: Word, exponent: Word, degree: int) -> Quarters:
        w, radix, least = self.w, self.radix, max(self._leasts)
        numerator, numerator_places, numerator_size = self._filled(numerator)
        denominator, denominator_places, denominator_size = self._filled(denominator)
        denominator = w.within(denominator, radix ** (denominator_size - 1))
        # The ratio is above radix**(numerator_size - 1 - denominator_size), and must reach a normal mantissa.
        extra = max(0, digits(least**degree - 1, radix) + denominator_size - numerator_size + 1)
        exponent = w.add(exponent, w.sub(denominator_places, w.add(numerator_places, constant(extra))))
        exponent, odd = w.divmod(exponent, constant(degree))
        numerator = w.shifted_up(w.times(numerator, 2**degree * radix**extra), radix, odd)
        halves, rest = w.divmod(numerator, denominator)
        exact = w.is_zero(rest)
        if degree == 2:
            halves, rest = w.square_root(halves)
            exact = w.all(exact, w.is_zero(rest))
        return Quarters(w.add(w.times(halves, 2), w.count(w.not_(exact))), exponent, 4 * least)

    def _place(self, quarters: Quarters, is_zero: Formula) -> None:
        """Scale the count to a canonical mantissa followed by `tail` more digits, and cut those off."""
        w, radix, lowest = self.w, self.radix, constant(-self.format.E)
        tail = digits(quarters.count.high // (4 * min(self._leasts) * radix), radix)  # so that no digit is too high
        unit = 4 * radix**tail
        count, exponent = quarters.count, w.add(quarters.exponent, constant(tail))
        self.keeps_every_digit = w.less(exponent, lowest) is w.false
        if not self.keeps_every_digit:
            count, exponent = self._underflowed(count, w.sub(lowest, exponent)), w.maximum(exponent, lowest)
        most = digits((unit * max(self._leasts) - 1) // quarters.least, radix)  # brings the least count up to normal
        allowed = w.clamp(w.sub(exponent, lowest), 0, most)
        count, places = self._raised(count, lambda least: unit * least * radix, most, allowed)
        self.exponent = w.ite(is_zero, lowest, w.within(w.sub(exponent, places), lowest.low))
        self.inner, self._rest = w.divmod(count, constant(unit))
        self._outer, self._gap, self._tail = w.add(self.inner, ONE), constant(unit), tail
        self._mind_holes(count, unit)
        self.exact = w.is_zero(self._rest)

    def _underflowed(self, count: Word, places: Word) -> Word:
        w = self.w
        halves, odd = w.divmod(count, constant(2))
        halves, lost = w.shifted_down(halves, self.radix, places)
        sticky = w.any(lost, w.bit(odd, 0))
        return w.within(w.add(w.times(halves, 2), w.count(sticky)), high=count.high)

    def _mind_holes(self, count: Word, unit: int) -> None:
        """Neighbours are more than a unit apart above some greatest mantissas, and where subnormals are missing."""
        w, fmt = self.w, self.format
        greatest, least = self._by_sign(lambda _, greatest: greatest), self._by_sign(lambda least, _: least)
        self._at_top = w.at_most(greatest, self.inner)
        holes = []
        if (fmt.Ni + 1) % fmt.radix or (fmt.Ns + 1) % fmt.radix:
            holes.append((self._at_top, greatest, w.times(least, fmt.radix)))
        if not fmt.subnormals:
            holes.append((w.less(self.inner, least), ZERO, least))
        for inside, inner, outer in holes:
            self.inner, self._outer = w.ite(inside, inner, self.inner), w.ite(inside, outer, self._outer)
            self._gap = w.within(w.ite(inside, w.times(w.sub(outer, inner), unit), self._gap), unit)
            self._rest = w.within(w.ite(inside, w.sub(count, w.times(inner, unit)), self._rest), 0, self._gap.high - 1)

    def _goes_outward(self, mode: Mode, away: Formula) -> Formula:
        w = self.w
        odd = w.bit(self.inner, 0)
        on_tie = {"rn": odd, "ra": w.true, "nearest": away}
        if mode in on_tie:
            twice = w.times(self._rest, 2)
            return w.any(w.less(self._gap, twice), w.all(w.equal(self._gap, twice), on_tie[mode]))
        directed = {
            "ru": w.not_(self.negative),
            "rd": self.negative,
            "rz": w.false,
            "ro": w.not_(odd),
            "faithful": away,
        }
        return w.all(w.not_(self.exact), directed[mode])

    def rounded(self, mode: Mode, away: Formula) -> Part:
        """The canonical pair of the result. Where a relation leaves a choice, `away` makes it."""
        w, fmt = self.w, self.format
        outward = self._goes_outward(mode, away)
        carries = w.all(outward, self._at_top)
        mantissa = w.ite(carries, self._by_sign(lambda least, _: least), w.ite(outward, self._outer, self.inner))
        mantissa = w.within(mantissa, 0, max(fmt.Ni, fmt.Ns))
        return Part(self.negative, mantissa, w.add(self.exponent, w.count(carries)), fmt)

    def error_of_sum(self, mode: Mode, away: Formula) -> Part:
        """The argument minus its rounding to nearest, for a sum of two of the format's values, if `keeps_every_digit`.

        Where the sum was formed exactly, that is what the rounder cut off. Where the gap was cut, the sum is nearer to
        its higher part than to any midpoint, so the error is the lower part.
        """
        assert self._pair
        w, outward = self.w, self._goes_outward(mode, away)
        quarters = w.within(w.ite(outward, w.sub(self._gap, self._rest), self._rest), 0, self._gap.high // 2)
        cut_off = Part(
            w.xor(self.negative, outward),
            w.divmod(quarters, constant(4))[0],
            w.sub(self.exponent, constant(self._tail)),
        )
        return either_part(w, self._pair.is_far, self._pair.lower, cut_off)
