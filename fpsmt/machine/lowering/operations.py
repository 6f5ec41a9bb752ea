"""The special cases of each operation. Each function gives the result before it is rounded."""

from __future__ import annotations

from fractions import Fraction

from fpsmt.logic.goals import FALSE, both, either, negated, simplified
from fpsmt.logic.terms import Claim, Node, Rounder, as_claim
from fpsmt.machine.data import largest
from fpsmt.machine.lowering.floats import Flagged
from fpsmt.machine.lowering.formulas import (
    at_most,
    decide,
    differ,
    equal,
    floor,
    less,
    minus,
    modulo,
    opposite,
    over,
    pick,
    plus,
    times,
    truncated,
)
from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import Mode


def of_number(value: Node) -> Flagged:
    return Flagged(FALSE, FALSE, less(value, 0), value)


def negative_of(x: Flagged) -> Flagged:
    return x._replace(negative=negated(x.negative), value=opposite(x.value))


def total(x: Flagged, y: Flagged, mode: Mode) -> Flagged:
    value = minus(x.value, y.value.args[0]) if y.value.op == "neg" else plus(x.value, y.value)
    nan = either(x.nan, y.nan, both(x.inf, y.inf, differ(x.negative, y.negative)))
    zero_sign = (either if mode == "rd" else both)(x.negative, y.negative)
    finite_sign = either(less(value, 0), both(equal(value, 0), zero_sign))
    negative = decide(x.special, x.negative, decide(y.special, y.negative, finite_sign))
    return Flagged(nan, either(x.special, y.special), negative, value)


def product(x: Flagged, y: Flagged) -> Flagged:
    nan = either(x.nan, y.nan, both(x.inf, y.zero), both(x.zero, y.inf))
    return Flagged(nan, either(x.special, y.special), differ(x.negative, y.negative), times(x.value, y.value))


def quotient(x: Flagged, y: Flagged) -> Flagged:
    nan = either(x.nan, y.nan, both(x.inf, y.inf), both(x.zero, y.zero))
    special = either(x.special, y.nan, y.zero)
    return Flagged(nan, special, differ(x.negative, y.negative), pick(y.special, 0, over(x.value, y.value)))


def root(x: Flagged) -> Flagged:
    nan = either(x.nan, decide(x.special, x.negative, less(x.value, 0)))
    return Flagged(nan, either(x.special, less(x.value, 0)), x.negative, simplified("sqrt", x.value))


def integral(x: Flagged, fmt: Format, mode: Mode) -> Flagged:
    """In a format of the same precision whose least value is 1, every larger value of x is kept as it is."""
    whole_numbers = Format(radix=fmt.radix, p=fmt.p, E=0)
    return x._replace(value=simplified("round", x.value, data=Rounder(mode, whole_numbers)))


def _nearest_integer(value: Node) -> Node:
    raised = plus(value, Fraction(1, 2))
    return minus(floor(raised), pick(equal(modulo(raised, 2), 1), 1, 0))  # a tie would go up to an odd number


def remainder(x: Flagged, y: Flagged, nearest: bool) -> Flagged:
    ratio = over(x.value, y.value)
    value = pick(
        y.special, x.value, minus(x.value, times((_nearest_integer if nearest else truncated)(ratio), y.value))
    )
    negative = decide(equal(value, 0), x.negative, less(value, 0)) if nearest else x.negative
    nan = either(x.special, y.nan, y.zero)
    return Flagged(nan, nan, negative, value)


def just_above(x: Flagged, fmt: Format) -> Flagged:
    """A number that rounds up to the next value."""
    lowest = both(x.inf, x.negative)
    nudged = plus(x.value, over(simplified("ulp", x.value, data=fmt.unbounded), fmt.radix))
    negative = decide(x.inf, x.negative, less(x.value, 0))
    return Flagged(
        x.nan, either(x.nan, both(x.special, negated(x.negative))), negative, pick(lowest, -largest(fmt), nudged)
    )


def compared(op: str, x: Flagged, y: Flagged) -> Claim:
    """`flt`, `fle` or `feq`."""
    both_finite = both(x.finite, y.finite, {"flt": less, "fle": at_most, "feq": equal}[op](x.value, y.value))
    alike = both(as_claim(op != "flt"), x.inf, y.inf, negated(differ(x.negative, y.negative)))
    x_lowest, y_highest = both(x.inf, x.negative), both(y.inf, negated(y.negative))
    apart = either(both(x_lowest, y.finite), both(x.finite, y_highest), both(x_lowest, y_highest))
    return either(both_finite, alike, both(as_claim(op != "feq"), apart))


def same(x: Flagged, y: Flagged) -> Claim:
    signs_agree = negated(differ(x.negative, y.negative))
    numbers = both(x.finite, y.finite, equal(x.value, y.value), either(negated(equal(x.value, 0)), signs_agree))
    return either(numbers, both(x.nan, y.nan), both(x.inf, y.inf, signs_agree))
