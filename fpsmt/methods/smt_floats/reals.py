"""The exact numbers that come of floats by adding and multiplying, as long integers in a fixed unit."""

from fractions import Fraction
from typing import NamedTuple

from fpsmt.machine import builders
from fpsmt.machine.builders import number, select
from fpsmt.machine.terms import Expr
from fpsmt.methods.smt_floats.carriers import declined, greatest_exponent
from fpsmt.methods.smt_floats.held import Held
from fpsmt.methods.smt_floats.rounding import binade, significand
from fpsmt.numbers.format import Format, rational_gcd

MAX_BINADES = 2100  # binary64 has 2046
MAX_PRODUCT_GATES = 300 * 300  # the values of binary32 take 278 bits


class Fixed(NamedTuple):
    units: Expr  # how many
    unit: Fraction = Fraction(1)  # positive


def constant(value: Fraction) -> Fixed:
    return Fixed(number((value > 0) - (value < 0)), abs(value) or Fraction(1))


def of_float(x: Held, fmt: Format) -> Fixed:
    if greatest_exponent(fmt) - fmt.emin > MAX_BINADES:
        raise declined(f"the exact values of {fmt}")
    digits = significand(x.code, fmt)
    count = builders.shift_left(select(x.negative, builders.neg(digits), digits), binade(x.code, fmt))
    return Fixed(select(builders.isfinite(x.value), count, number(0)), fmt.eta)


def aligned(a: Fixed, b: Fixed) -> tuple[Expr, Expr, Fraction]:
    """Their counts in a common unit, and that unit."""
    sizes = [x.unit for x in (a, b) if builders.value_of(x.units) != 0] or [a.unit]
    unit = rational_gcd(*sizes)
    return _times(a.units, int(a.unit / unit)), _times(b.units, int(b.unit / unit)), unit


def _times(count: Expr, factor: int) -> Expr:
    return count if factor == 1 else builders.mul(count, number(factor))


def operation(op: str, a: Fixed, b: Fixed | None = None) -> Fixed:
    if b is None:
        if op == "floor":
            return Fixed(builders.floordiv(_times(a.units, a.unit.numerator), number(a.unit.denominator)))
        return Fixed(builders.neg(a.units) if op == "neg" else builders.abs_(a.units), a.unit)
    if op == "mul":
        if a.units.interval.width * b.units.interval.width > MAX_PRODUCT_GATES:
            raise declined("exact products of numbers as long as these")
        return Fixed(builders.mul(a.units, b.units), a.unit * b.unit)
    if op == "div":
        if (divisor := builders.value_of(b.units)) is None:
            raise declined("exact quotients")
        return operation("mul", a, constant(1 / (divisor * b.unit) if divisor else Fraction(0)))
    left, right, unit = aligned(a, b)
    return Fixed(builders.add(left, right) if op == "add" else builders.sub(left, right), unit)
