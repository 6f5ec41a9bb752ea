"""Edge values: telling digit patterns, at exponents that relate to the formats and to other values."""

from collections.abc import Sequence
from fractions import Fraction
from random import Random

from fpsmt.methods.search.axes import Axis, IntegerAxis
from fpsmt.methods.search.clues import Clues, jitter, magnitude, sign
from fpsmt.numbers.format import Format, radix_power


class Edges:
    def __init__(self, clues: Clues, rng: Random) -> None:
        self._clues, self._rng = clues, rng

    def value(self, axis: Axis, others: Sequence[Fraction]) -> Fraction:
        """A value worth trying on the axis, given some values that are in play. It is not yet in the domain."""
        rng, roll = self._rng, self._rng.random()
        if roll < 0.03:
            return Fraction(0)
        if roll < 0.1:
            return Fraction(sign(rng) * rng.randint(1, 10), rng.choice((1, 1, 1, 2, 4, 10)))
        if roll < 0.2:
            return self.nudged(axis, self._clues.landmark(rng) * rng.choice((1, 1, 1, -1, Fraction(1, 2))))
        if roll < 0.35 and others:
            return self.nudged(axis, self._related(others))
        if isinstance(axis, IntegerAxis):
            return self._integer(axis)
        return self.pattern(axis, self._exponent(others)) * (1 if rng.random() < 0.65 else -1)

    def nudged(self, axis: Axis, value: Fraction) -> Fraction:
        steps = self._rng.choice((0, 0, 1, -1, 1, -1, 2, -2))
        return value + steps * axis.unit(value) / self._rng.choice((1, self._clues.radix)) if steps else value

    def pattern(self, axis: Axis, exponent: int) -> Fraction:
        """A positive value with its leading digit at about that exponent: one of a format, or close to a midpoint."""
        rng, clues = self._rng, self._clues
        fmt = axis.format if axis.format and rng.random() < 0.75 else rng.choice(clues.formats)
        if fmt.radix != clues.radix:
            exponent = magnitude(radix_power(clues.radix, exponent), fmt.radix)
        unit = fmt.power(exponent - fmt.p + 1)
        value = self._mantissa(fmt) * unit
        if fmt is axis.format or rng.random() < 0.3:
            return value
        value += unit / 2 if rng.random() < 0.75 else 0
        if rng.random() < 0.5:
            return self.nudged(axis, value)
        return value + sign(rng) * unit * fmt.power(-abs(clues.span(rng)))

    def _mantissa(self, fmt: Format) -> int:
        rng, roll = self._rng, self._rng.random()
        least, greatest = fmt.mantissa_bounds(negative=rng.random() < 0.3)
        if roll < 0.22:
            return rng.randint(least, greatest)
        if roll < 0.32:
            step: int = fmt.radix ** max(fmt.p - rng.randint(2, 5), 0)
            return rng.randint(least, greatest) // step * step or least
        if roll < 0.6:
            near = rng.choice((0, 0, 1, 1, 2, 3, rng.randrange(2 * fmt.radix)))
            return least + near if rng.random() < 0.55 else greatest - near
        mantissa = rng.choice((least, least, greatest + 1, greatest + 1, (greatest + 1) * 3 // 4))
        for _ in range(rng.choice((1, 1, 2, 2, 3))):
            span = abs(self._clues.span(rng)) % fmt.p
            digit = sign(rng) * rng.choice((1, fmt.radix // 2, rng.randrange(1, fmt.radix)))
            change = digit * fmt.radix ** rng.choice((span, fmt.p - 1 - span))
            mantissa += change if least <= mantissa + change <= greatest else -change
        return mantissa

    def _exponent(self, others: Sequence[Fraction]) -> int:
        rng, clues, roll = self._rng, self._clues, self._rng.random()
        if others and roll < 0.75:
            anchor = magnitude(rng.choice(others), clues.radix)
            if roll < 0.15 and len(others) > 1:
                anchor += sign(rng) * magnitude(rng.choice(others), clues.radix)
            elif roll < 0.2:
                anchor = magnitude(clues.landmark(rng), clues.radix) - anchor
        elif rng.random() < 0.6:
            return jitter(rng) if rng.random() < 0.7 else sign(rng) * clues.span(rng)
        else:
            anchor = magnitude(clues.landmark(rng), clues.radix) // rng.choice((1, 1, 1, 2))
        return anchor + sign(rng) * clues.span(rng)

    def _related(self, others: Sequence[Fraction]) -> Fraction:
        rng, roll = self._rng, self._rng.random()
        value = rng.choice(others)
        if roll < 0.1 and value:
            return 1 / value
        if roll < 0.25:
            return sign(rng) * value * rng.choice(others)
        if roll < 0.55:
            value *= radix_power(rng.choice((2, self._clues.radix)), sign(rng) * rng.choice((1, self._clues.span(rng))))
        return sign(rng) * value

    def _integer(self, axis: IntegerAxis) -> Fraction:
        rng, low, high = self._rng, axis.domain.low, axis.domain.high
        if rng.random() < 0.2:
            return Fraction(rng.randrange(1, 2 ** rng.randint(4, 12)))
        if low is not None and high is not None:
            if rng.random() < 0.3 or high - low < 64:
                return Fraction(rng.choice((low, high, rng.randint(low, high), rng.randint(low, high))))
            top = magnitude(Fraction(max(-low, high)), self._clues.radix)
        else:
            top = 2 * self._clues.precisions[-1] + 2
        exponent = rng.choice((rng.randint(0, top), top - 1, min(abs(self._clues.span(rng)), top)))
        return self.pattern(axis, exponent) * (1 if low == 0 else sign(rng))
