"""A statement's variables as the solver's, and the way back from a model."""

from fpsmt.machine import builders, data
from fpsmt.machine.data import Datum
from fpsmt.machine.types import Float, Integer, Type, Value
from fpsmt.methods.smt_floats import held
from fpsmt.methods.smt_floats.carriers import STANDARD, carrier, layout
from fpsmt.methods.smt_floats.held import Held
from fpsmt.numbers.format import Format


def float_variable(name: str, fmt: Format) -> Held:
    """One that is not standard is an integer: twice its code, plus its sign bit."""
    if carrier(fmt) == fmt:
        return held.spread(builders.variable(name, fmt))
    index = builders.variable(name, Integer(0, 2 * _last_code(fmt) + 1))
    return held.from_code(builders.eq(held.low_bits(index, 1), builders.number(1)), held.shifted(index, -1), fmt)


def _last_code(fmt: Format) -> int:
    payloads = data.payloads(fmt)
    nans = payloads.stop - payloads.start if data.has_signed_nan(fmt) else 0
    return layout(fmt).largest_code + fmt.has_infinity + nans


def value_from(number: int, kind: Type) -> Value:
    """The value of a variable, from the integer, the truth or the bit pattern that the model has for it."""
    if not isinstance(kind, Float):
        return number if isinstance(kind, Integer) else bool(number)
    if kind.format in STANDARD:
        sign, code = divmod(number, 1 << layout(kind.format).width - 1)
    else:
        code, sign = divmod(number, 2)
    return _datum(bool(sign), code, kind.format)


def _datum(negative: bool, code: int, fmt: Format) -> Datum:
    excess = code - layout(fmt).largest_code
    if excess == 1 and fmt.has_infinity:
        return data.infinity(negative)
    if excess > 0:
        return data.nan(fmt, negative, data.payloads(fmt)[excess - 1 - fmt.has_infinity])
    content = layout(fmt).decode(negative << layout(fmt).width - 1 | code)
    return data.nan(fmt) if content.kind == "nan" else Datum(*content)
