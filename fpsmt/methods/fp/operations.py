"""The operations that compute a float, in terms of those that a solver has."""

from collections.abc import Sequence

from fpsmt.machine import build
from fpsmt.machine.build import all_of, any_of, not_, number, select
from fpsmt.machine.build.core import folded
from fpsmt.machine.data import zero
from fpsmt.machine.terms import Expr
from fpsmt.machine.types import DEFAULT, Environment, Float, Integer
from fpsmt.methods.fp.carriers import STANDARD, carrier, holding, layout
from fpsmt.methods.fp.held import Held, chosen, low_bits, shifted, spread
from fpsmt.methods.fp.rounding import first_rounding, overflowing, rounded
from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import Mode

# The operands to double for twice the result. The other operations are exact, or far from tiny, in a standard format.
_DOUBLED = {"fmul": (0,), "fdiv": (0,), "fma": (0, 2), "convert": (0,)}


def arithmetic(op: str, operands: Sequence[Expr], fmt: Format, env: Environment) -> Held:
    """An operation of IEEE 754 that rounds, on floats in their carriers; or the conversion of an integer."""
    kind = Float(carrier(fmt))

    def result(mode: Mode, operands: Sequence[Expr] = operands) -> Expr:
        return folded(op, kind, *operands, data=Environment(mode))

    if fmt not in STANDARD:
        return rounded(first_rounding(result, env.mode), fmt, env)
    value = result(env.mode)
    if env.flush and build.is_float(operands[0]):
        is_tiny = _is_below(value, 1)
        if op in _DOUBLED:  # a result may reach the least normal value only because the subnormals are coarser
            doubled = [build.add(x, x) if i in _DOUBLED[op] else x for i, x in enumerate(operands)]
            is_tiny = any_of(is_tiny, _is_below(result(env.mode, doubled), 2))
        zeros = [build.float_constant(zero(negative), fmt) for negative in (True, False)]
        value = select(is_tiny, select(build.signbit(value), *zeros), value)
    return _computed(value)


def _is_below(value: Expr, least_normals: int) -> Expr:
    bound = build.float_constant(least_normals * value.format.least_normal(), value.format)
    return build.lt(build.abs_(value), bound)


def _computed(value: Expr) -> Held:
    return spread(value)._replace(negative=build.signbit(value))  # which needs none of its bits


def _exactly(value: Expr, fmt: Format) -> Held:
    """The result of an operation that does not round, from the carrier."""
    return _computed(value) if fmt in STANDARD else rounded(spread(value), fmt, DEFAULT)


def converted(x: Held, source: Format, fmt: Format, env: Environment) -> Held:
    if fmt in STANDARD:
        is_same = x.value.format == fmt and not env.flush
        return _computed(x.value) if is_same else arithmetic("convert", [x.value], fmt, env)
    wide = max(x.value.format, carrier(fmt), key=STANDARD.index)
    return rounded(x if source == wide else spread(build.cast(x.value, wide)), fmt, env)


def scaled(x: Held, n: Expr, fmt: Format, env: Environment) -> Held:
    count = build.value_of(n)
    if count is not None and abs(count) <= -carrier(fmt).emin:
        return arithmetic("fmul", [x.value, build.float_constant(fmt.power(count), carrier(fmt))], fmt, env)
    wide = holding(fmt, max(-n.interval.low, n.interval.high))
    power = build.from_bits(shifted(build.add(n, number(layout(wide).bias)), wide.p - 1), wide)
    return converted(spread(build.mul(build.cast(x.value, wide), power)), wide, fmt, env)


def integral(x: Held, fmt: Format, mode: Mode) -> Held:
    return _exactly(folded("integral", x.value.type, x.value, data=mode), fmt)


def remainder(x: Held, y: Held, fmt: Format) -> Held:
    return _exactly(folded("remainder", x.value.type, x.value, y.value), fmt)


def fmod(x: Held, y: Held, fmt: Format) -> Held:
    divisor = build.abs_(y.value)
    nearest = folded("remainder", x.value.type, build.abs_(x.value), divisor)
    size = select(build.signbit(nearest), build.add(nearest, divisor), nearest)  # the sum is fmod's, so it is exact
    return _exactly(select(build.signbit(x.value), build.neg(size), size), fmt)


def next_up(x: Held, fmt: Format) -> Held:
    negative = all_of(x.negative, not_(build.is_zero(x.value)))
    code = low_bits(build.add(x.code, select(negative, number(-1), number(1))), x.code.interval.width + 1)
    return chosen(build.isnan(x.value), x, overflowing(negative, code, fmt, "ru"))


def exponent(x: Held, fmt: Format) -> Expr:
    normal = build.add(shifted(x.code, 1 - fmt.p), number(fmt.emin - 1))
    subnormal = build.sub(build.bit_length(low_bits(x.code, fmt.p - 1)), number(fmt.E + 1))
    has_one = all_of(build.isfinite(x.value), not_(build.is_zero(x.value)))
    return select(has_one, select(build.lt(x.code, number(1 << fmt.p - 1)), subnormal, normal), number(0))


def to_integer(x: Held, kind: Integer) -> Expr:
    """The solver leaves unspecified what does not fit."""
    return select(build.fits(x.value, kind), build.truncated(x.value, kind), number(0))
