"""The one rounder: any radix, any mantissa bounds, sums, quotients and roots.

It counts its argument in *quarters* of a unit, rounded to odd: twice the number of whole halves, plus one if anything
is left. While the unit is at most an ulp, values and midpoints are whole halves, so no rounding can tell the change.

The count is cut to a lower mantissa, and the mode says whether to take the next one. A negative argument is mirrored
first, except in two's complement, where the count itself is negative and no negation stands in the solver's way.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from fpsmt.methods.bitvector.arithmetic import Number
from fpsmt.methods.bitvector.parts import Part, either_part, from_signed, is_twos_complement, signed_mantissa
from fpsmt.methods.bitvector.sums import PairSum, stand_in
from fpsmt.methods.bitvector.words import ONE, ZERO, Word, Words, constant, digits
from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import Mode
from fpsmt.solvers.session import Formula


class Quarters(NamedTuple):
    number: Word
    exponent: Word  # of the unit
    least: int  # magnitude of a count that is not zero


class Rounder:
    """Where a number, or its square root if the degree is 2, lies among a format's values."""

    exact: Formula
    keeps_every_digit: bool  # whether no argument is so small that digits go into the sticky bit

    def __init__(self, w: Words, number: Number, fmt: Format, degree: int = 1) -> None:
        self.w, self.format, self.radix = w, fmt, fmt.radix
        self._leasts = [fmt.mantissa_bounds(negative)[0] for negative in (False, True)]
        # A value or a midpoint is k * radix**j / 2, where k is the sum of two mantissas.
        resolution = (2 * max(self._leasts) * self.radix) ** degree * number.denominator.high * 2 ** (2 - degree)
        self._pair = PairSum(w, number.parts, self.radix, resolution) if len(number.parts) == 2 else None
        total = self._pair.total if self._pair else stand_in(w, number.parts, self.radix, resolution)
        is_plain = degree == 1 and number.denominator == ONE
        self._is_signed = is_plain and is_twos_complement(fmt)
        self.mirrored = w.false if self._is_signed or degree == 2 else total.negative
        if self._is_signed:
            word, self._leasts = signed_mantissa(w, total), self._leasts[:1]
        else:
            word = total.magnitude if degree == 1 else w.ite(total.negative, ZERO, total.magnitude)
        if is_plain:
            quarters = Quarters(w.times(word, 4), total.exponent, 4)
        else:
            quarters = self._quotient_or_root(word, number.denominator, total.exponent, degree)
        self._below_zero = w.less(word, ZERO)
        self._place(quarters, w.is_zero(word))

    def _by_sign(self, value: Callable[[int, int], int]) -> Word:
        """A function of the least and the greatest normal mantissa, on the side of zero that the count stands for."""
        positive, negative = (constant(value(*self.format.mantissa_bounds(sign))) for sign in (False, True))
        return self.w.ite(self.mirrored, negative, positive)

    def _raised(self, a: Word, ceiling: Callable[[int], int], most: int, allowed: Word | None) -> tuple[Word, Word]:
        """a * radix**k and k, for the greatest k <= allowed that stays within ceiling(least mantissa). k <= most."""

        def room(scale: int, least: int, _: int) -> int:
            return -(-ceiling(least) // scale)

        w, places, widest = self.w, ZERO, max(map(ceiling, self._leasts))
        for step in (2**i for i in reversed(range(most.bit_length()))):
            scale, further = self.radix**step, w.add(places, constant(step))
            moves = w.less(a, self._by_sign(partial(room, scale)))
            moves = w.all(moves, w.at_most(constant(-(widest // scale)), a))
            moves = moves if allowed is None else w.all(moves, w.at_most(further, allowed))
            a, places = w.within(w.ite(moves, w.times(a, scale), a), -widest, widest - 1), w.ite(moves, further, places)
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
        w, radix, lowest, count = self.w, self.radix, constant(-self.format.E), quarters.number
        tail = digits(max(count.high, ~count.low) // (4 * min(self._leasts) * radix), radix)  # so no digit is too high
        unit, exponent = 4 * radix**tail, w.add(quarters.exponent, constant(tail))
        self.keeps_every_digit = w.less(exponent, lowest) is w.false
        if not self.keeps_every_digit:
            count, exponent = self._underflowed(count, w.sub(lowest, exponent)), w.maximum(exponent, lowest)
        most = digits((unit * max(self._leasts) - (not self._is_signed)) // quarters.least, radix)  # to make it normal
        allowed = w.clamp(w.sub(exponent, lowest), 0, most)
        count, places = self._raised(count, lambda least: unit * least * radix, most, allowed)
        self._exponent = w.ite(is_zero, lowest, w.within(w.sub(exponent, places), lowest.low))
        self._lower, self._rest = w.divmod(count, constant(unit))
        self._next, self._gap, self._tail = w.add(self._lower, ONE), constant(unit), tail
        self._mind_holes(count, unit)
        self.exact = w.is_zero(self._rest)

    def _underflowed(self, count: Word, places: Word) -> Word:
        w = self.w
        halves, odd = w.divmod(count, constant(2))
        halves, lost = w.shifted_down(halves, self.radix, places)
        sticky = w.any(lost, w.bit(odd, 0))
        return w.within(w.add(w.times(halves, 2), w.count(sticky)), min(count.low, 0), max(count.high, 0))

    def _mind_holes(self, count: Word, unit: int) -> None:
        """Neighbours are more than a unit apart above some greatest mantissas, and where subnormals are missing."""
        w, fmt = self.w, self.format
        greatest, least = self._by_sign(lambda _, greatest: greatest), self._by_sign(lambda least, _: least)
        self._at_top = w.at_most(greatest, self._lower)
        holes = []
        if not self._is_signed and ((fmt.Ni + 1) % fmt.radix or (fmt.Ns + 1) % fmt.radix):
            holes.append((self._at_top, greatest, w.times(least, fmt.radix)))
        if not fmt.subnormals:
            holes.append((w.all(w.not_(self._below_zero), w.less(self._lower, least)), ZERO, least))
        if not fmt.subnormals and self._is_signed:
            first = constant(-fmt.mantissa_bounds(negative=True)[0])
            holes.append((w.all(self._below_zero, w.at_most(first, self._lower), self._is_lowest()), first, ZERO))
        for inside, lower, upper in holes:
            self._lower, self._next = w.ite(inside, lower, self._lower), w.ite(inside, upper, self._next)
            self._gap = w.within(w.ite(inside, w.times(w.sub(upper, lower), unit), self._gap), unit)
            self._rest = w.within(w.ite(inside, w.sub(count, w.times(lower, unit)), self._rest), 0, self._gap.high - 1)

    def _is_lowest(self) -> Formula:
        return self.w.equal(self._exponent, constant(-self.format.E))

    def _takes_next(self, mode: Mode, away: Formula) -> Formula:
        w = self.w
        odd, outward, chosen = w.bit(self._lower, 0), w.not_(self._below_zero), w.xor(away, self._below_zero)
        on_tie = {"rn": odd, "ra": outward, "nearest": chosen}
        if mode in on_tie:
            twice = w.times(self._rest, 2)
            return w.any(w.less(self._gap, twice), w.all(w.equal(self._gap, twice), on_tie[mode]))
        directed = {"ru": w.not_(self.mirrored), "rd": self.mirrored, "rz": w.not_(outward), "ro": w.not_(odd)}
        return w.all(w.not_(self.exact), directed.get(mode, chosen))

    def rounded(self, mode: Mode, away: Formula) -> Part:
        """The canonical pair of the result. Where a relation leaves a choice, `away` makes it."""
        return self._neighbour(self._takes_next(mode, away))

    def truncated(self) -> Part:
        """The neighbour that costs no addition: the one above if the argument is `mirrored`, else the one below."""
        return self._neighbour(self.w.false)

    def _neighbour(self, takes_next: Formula) -> Part:
        w, fmt = self.w, self.format
        carries, least = w.all(takes_next, self._at_top), self._by_sign(lambda least, _: least)
        mantissa = w.ite(carries, least, w.ite(takes_next, self._next, self._lower))
        exponent = w.add(self._exponent, w.count(carries))
        if not self._is_signed:
            return Part(self.mirrored, w.within(mantissa, 0, max(fmt.Ni, fmt.Ns)), exponent, fmt)
        # Minus a power of two belongs to the binade below.
        drops = w.all(takes_next, w.equal(self._lower, constant(~least.low)), w.not_(self._is_lowest()))
        mantissa = w.within(w.ite(drops, constant(-fmt.Ni), mantissa), -fmt.Ni, fmt.Ns)
        return from_signed(w, mantissa, w.within(w.sub(exponent, w.count(drops)), -fmt.E), fmt)

    def error_of_sum(self, mode: Mode, away: Formula) -> Part:
        """The argument minus its rounding to nearest, for a sum of two of the format's values, if `keeps_every_digit`.

        Where the sum was formed exactly, that is what the rounder cut off. Where the gap was cut, the sum is nearer to
        its higher part than to any midpoint, so the error is the lower part.
        """
        assert self._pair
        w, takes_next = self.w, self._takes_next(mode, away)
        quarters = w.within(w.ite(takes_next, w.sub(self._gap, self._rest), self._rest), 0, self._gap.high // 2)
        size, exponent = w.divmod(quarters, constant(4))[0], w.sub(self._exponent, constant(self._tail))
        cut_off = Part(w.xor(self.mirrored, takes_next), size, exponent)
        return either_part(w, self._pair.is_far, self._pair.lower, cut_off)
