"""A goal's variables as words, over their whole domains or over a window of them."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import ceil, floor, inf, log2
from typing import NamedTuple

from fpsmt.logic.domains import Floats, Integers, Powers
from fpsmt.logic.terms import Node
from fpsmt.methods.bitvector.arithmetic import Arithmetic, Number
from fpsmt.methods.bitvector.facts import Facts
from fpsmt.methods.bitvector.parts import Origin, Part, is_twos_complement
from fpsmt.methods.bitvector.words import ONE, ZERO, Word, constant
from fpsmt.numbers.format import Format, radix_power
from fpsmt.numbers.intervals import Interval
from fpsmt.numbers.rounding import exponent_of
from fpsmt.numbers.text import short_text
from fpsmt.solvers.session import Formula


class Window(NamedTuple):
    """Magnitudes within about 2**radius of 1. If `whole`, everything, with `radius` for an infinite exponent."""

    radius: int
    whole: bool = False


class NoWholeQuery(Exception):
    """A variable ranges over the reals or over unbounded integers, which only a window can hold."""


def exponents_between(sizes: Interval, radix: int, mantissas: tuple[int, int]) -> tuple[int | None, int | None]:
    """Bounds on e, if m * radix**e has such a size and m is a normal mantissa within `mantissas`."""
    low = -exponent_of(mantissas[1] / sizes.low, radix) if sizes.low else None
    return low, exponent_of(sizes.high / mantissas[0], radix) if 0 < sizes.high < inf else None


def normal_mantissas(fmt: Format) -> tuple[int, int]:
    """The least and the greatest magnitude of a normal mantissa of either sign."""
    return min(fmt.Ni, fmt.Ns) // fmt.radix + 1, max(fmt.Ni, fmt.Ns)


class Inputs:
    def __init__(self, arithmetic: Arithmetic, facts: Facts, window: Window) -> None:
        self.arithmetic, self.w, self.facts, self.window = arithmetic, arithmetic.w, facts, window
        self.numbers: dict[str, Number] = {}
        self.limits: list[str] = []  # what the window leaves of each domain that it cuts

    def declare(self, node: Node) -> Number:
        name, domain, _ = node.data
        bounds, sizes = self.facts.range(node), self.facts.sizes(node)
        if isinstance(domain, Floats):
            number = self._float(name, domain.format, bounds, sizes)
        elif isinstance(domain, Powers):
            number = self._power(name, domain.radix, sizes)
        elif isinstance(domain, Integers):
            number = self._integer(name, bounds)
        else:
            number = self._real(name, bounds)
        self.numbers[name] = number
        return number

    def _sign(self, name: str, bounds: Interval) -> Formula:
        if bounds.low >= 0:
            return self.w.false
        return self.w.true if bounds.high < 0 else self.w.fresh_truth(f"{name}_negative")

    def _exponent(self, name: str, radix: int, low: int | None, high: int | None, centre: int) -> tuple[Word, bool]:
        """An exponent from low to high, and whether the window has cut that range."""
        hint, radius = f"{name}_exponent", self.window.radius
        if low is not None and high is not None and low > high:
            self.w.constraints.append(self.w.false)
            high = low
        if self.window.whole:
            if low is not None and high is not None:
                return self.w.add(self.w.fresh(hint, low - centre, high - centre), constant(centre)), False
            offset = max(abs(low or 0), abs(high or 0))
            radius = max(radius, offset + 1)
            first, last = -radius if low is None else low, radius if high is None else high
            return self.w.fresh(hint, first, last, self.w.openings.opened(offset)), False
        centre = centre if low is None else max(centre, low)
        centre = centre if high is None else min(centre, high)
        radius = ceil(radius / log2(radix))
        first = centre - radius if low is None else max(low, centre - radius)
        last = centre + radius if high is None else min(high, centre + radius)
        return self.w.fresh(hint, first, last), (first, last) != (low, high)

    def _mantissa(self, name: str, fmt: Format, bounds: Interval) -> tuple[Formula, Word, Origin | None]:
        if not is_twos_complement(fmt):
            return self._sign(name, bounds), self.w.fresh(name, 0, max(fmt.Ni, fmt.Ns)), None
        word = self.w.fresh(name, -fmt.Ni, fmt.Ns)
        negative, magnitude = self.w.sign_and_magnitude(word)
        return negative, magnitude, Origin(word, negative)

    def _float(self, name: str, fmt: Format, bounds: Interval, sizes: Interval) -> Number:
        w = self.w
        low, high = exponents_between(sizes, fmt.radix, normal_mantissas(fmt))
        low = -fmt.E if low is None else max(low, -fmt.E)
        high = high if fmt.emax is None else min(fmt.emax - fmt.p + 1, fmt.emax if high is None else high)
        exponent, cut = self._exponent(name, fmt.radix, low, high if high is None else max(high, -fmt.E), 1 - fmt.p)
        negative, magnitude, origin = self._mantissa(name, fmt, bounds)
        least, greatest = (
            w.ite(negative, constant(below), constant(above))
            for below, above in zip(fmt.mantissa_bounds(True), fmt.mantissa_bounds(False), strict=True)
        )
        lost_zero = exponent.low > -fmt.E and not sizes.low  # the window lacks its canonical exponent
        at_bottom = w.equal(exponent, constant(exponent.low if lost_zero else -fmt.E))
        is_small = w.all(at_bottom, w.true if fmt.subnormals and not lost_zero else w.is_zero(magnitude))
        if origin:  # a normal mantissa has no redundant sign bit
            w.constraints.append(w.any(w.xor(negative, w.bit(origin.word, fmt.p - 1)), is_small))
        else:
            w.constraints += [w.at_most(magnitude, greatest), w.any(w.at_most(least, magnitude), is_small)]
        number = Number(fmt.radix, (Part(negative, magnitude, exponent, None if lost_zero else fmt.unbounded, origin),))
        if fmt.lowest is not None and fmt.largest is not None:
            lowest, largest = (self.arithmetic.constant(end, fmt.radix) for end in (fmt.lowest, fmt.largest))
            w.constraints += [
                w.not_(self.arithmetic.compare(*pair)[0]) for pair in ((number, lowest), (largest, number))
            ]
        if cut:
            self.limits.append(f"{name} zero or with a canonical exponent from {exponent.low} to {exponent.high}")
        return number

    def _power(self, name: str, radix: int, sizes: Interval) -> Number:
        exponent, cut = self._exponent(name, radix, *exponents_between(sizes, radix, (1, 1)), 0)
        if cut:
            self.limits.append(f"the exponent {name.removesuffix('.scale')} from {exponent.low} to {exponent.high}")
        return Number(radix, (Part(self.w.false, ONE, exponent),))

    def _integer(self, name: str, bounds: Interval) -> Number:
        w = self.w
        low, high = None if bounds.low == -inf else ceil(bounds.low), None if bounds.high == inf else floor(bounds.high)
        if low is None or high is None:
            if self.window.whole:
                raise NoWholeQuery
            size = 2 ** min(self.window.radius, 2 * self.facts.precision + 8)  # as long as a product of mantissas
            low, high = (
                min(high or 0, 0) - size if low is None else low,
                max(low or 0, 0) + size if high is None else high,
            )
            self.limits.append(f"{name} from {short_text(Fraction(low))} to {short_text(Fraction(high))}")
        negative = self._sign(name, Interval(Fraction(low), Fraction(high)))
        magnitude = w.fresh(name, 0, max(abs(low), abs(high)))
        value = w.signed(negative, magnitude)
        w.constraints += [w.at_most(constant(low), value), w.at_most(value, constant(high))]
        return Number(self.facts.radix, (Part(negative, magnitude, ZERO),))

    def _real(self, name: str, bounds: Interval) -> Number:
        if self.window.whole:
            raise NoWholeQuery
        radix = self.facts.radix
        size = ceil((2 * self.facts.precision + 4) / log2(radix))  # room for two roundings and their sticky bits
        exponent, _ = self._exponent(name, radix, None, None, 1 - size)
        denominator = 1 + radix % 2  # in an odd radix a tie is half of a mantissa
        part = Part(self._sign(name, bounds), self.w.fresh(name, 0, radix**size - 1), exponent)
        form = f"n{'/2' if radix % 2 else ''} * {radix}^e"
        self.limits.append(f"{name} = {form} with |n| < {radix}^{size} and e from {exponent.low} to {exponent.high}")
        return Number(radix, (part,), constant(denominator))

    def read(self, value_of: Callable[[Formula], Fraction]) -> dict[str, Fraction] | None:
        """The inputs in a model, or None if an exponent is too large to write the value down."""

        def integer(word: Word) -> int:
            word, offset = self.w.split(word)
            raw = word.low if word.is_constant else int(value_of(word.term))
            return offset + (raw - 2**word.width if raw > word.high else raw)

        inputs = {}
        for name, number in self.numbers.items():
            (part,) = number.parts
            exponent = integer(part.exponent)
            if part.exponent.affine.slope and abs(exponent) * log2(number.radix) > self.facts.reach * 16:
                return None
            if part.origin:
                mantissa = integer(part.origin.word)
            else:
                negative = part.negative.is_true() or (part.negative.is_symbol() and value_of(part.negative))
                mantissa = -integer(part.magnitude) if negative else integer(part.magnitude)
            inputs[name] = mantissa * radix_power(number.radix, exponent) / number.denominator.low
        return inputs
