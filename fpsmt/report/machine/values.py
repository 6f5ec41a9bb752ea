"""Machine values for people to read."""

from fractions import Fraction

from fpsmt.machine.data import Datum, payloads, quiet_payloads
from fpsmt.machine.printer import datum_text
from fpsmt.machine.types import Float, Type, Value
from fpsmt.numbers.text import exact_text
from fpsmt.report.numbers import number_text

_LONGEST_INTEGER = 256  # bits


def value_text(value: Value, kind: Type, radix: int = 2) -> str:
    """`radix` is for exact numbers. The sign of a NaN is left to its bits."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and value.bit_length() <= _LONGEST_INTEGER:
        return exact_text(value) + f" = {value:#x}" * (value > 255)
    if not isinstance(value, Datum):
        return number_text(Fraction(value), radix)
    assert isinstance(kind, Float)
    if value.value:
        return number_text(value.value, kind.format.radix)
    return "nan" if value.kind == "nan" else datum_text(value)


def remark_on(value: Value, kind: Type) -> str:
    """What is special about a float and cannot be seen from its text."""
    if not isinstance(value, Datum) or not isinstance(kind, Float):
        return ""
    fmt = kind.format
    if value.kind == "nan":
        words = ["quiet" if value.payload in quiet_payloads(fmt) else "signalling"] * (payloads(fmt).stop > 1)
        return ", ".join(words + ["sign bit set"] * value.negative)
    if abs(value.value) == fmt.largest:
        return "the lowest finite value" if value.negative else "the largest finite value"
    return "subnormal" if 0 < abs(value.value) < fmt.least_normal() else ""
