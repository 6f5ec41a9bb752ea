"""What a floating-point register holds."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple

from fpsmt.numbers.format import Format
from fpsmt.numbers.rounding import is_representable

_ZERO = Fraction(0)


class Datum(NamedTuple):
    """A finite number, an infinity or a NaN, with its sign bit. Equal data have the same bits."""

    kind: Literal["finite", "inf", "nan"]
    negative: bool
    value: Fraction = _ZERO  # with its sign; 0 unless finite
    payload: int = 0  # the fraction field of a NaN, in a format that has many

    @property
    def is_zero(self) -> bool:
        return self.kind == "finite" and not self.value

    def __str__(self) -> str:
        """As in JSON: an exact fraction, or inf, -inf, nan or -0."""
        if self.kind == "nan":
            return "nan"
        return "-" * self.negative + ("inf" if self.kind == "inf" else str(abs(self.value)))


def finite(value: Fraction | int) -> Datum:
    """Zero gives +0."""
    return Datum("finite", value < 0, Fraction(value))


def zero(negative: bool = False) -> Datum:
    return Datum("finite", negative)


def infinity(negative: bool = False) -> Datum:
    return Datum("inf", negative)


def nan(fmt: Format, negative: bool = False, payload: int | None = None) -> Datum:
    """By default the first quiet one."""
    return Datum("nan", negative and has_signed_nan(fmt), _ZERO, quiet_payloads(fmt)[0] if payload is None else payload)


def has_signed_nan(fmt: Format) -> bool:
    return fmt.has_nan and fmt.has_negative_zero


def payloads(fmt: Format) -> range:
    """The payloads of the format's NaNs: only 0 if it has one NaN of each sign, or no bits."""
    many = fmt.radix == 2 and fmt.p > 1 and fmt.has_infinity and has_signed_nan(fmt)
    return range(1, 2 ** (fmt.p - 1)) if many else range(1)


def quiet_payloads(fmt: Format) -> range:
    """Those that an operation can give."""
    every = payloads(fmt)
    return range(every.stop // 2, every.stop)


def is_datum_of(datum: Datum, fmt: Format) -> bool:
    if datum.kind == "nan":
        signed = has_signed_nan(fmt) or not datum.negative
        return fmt.has_nan and signed and not datum.value and datum.payload in payloads(fmt)
    if datum.payload or (datum.negative and not fmt.is_signed):
        return False
    if datum.kind == "inf":
        return fmt.has_infinity and not datum.value
    if not datum.value:
        return fmt.has_negative_zero if datum.negative else fmt.has_zero
    return datum.negative == (datum.value < 0) and is_representable(datum.value, fmt)


def special_data(fmt: Format) -> list[Datum]:
    """The format's zeros and infinities, and a NaN of each sign."""
    candidates = [zero(), zero(True), infinity(), infinity(True), nan(fmt), nan(fmt, True)]
    return [datum for datum in dict.fromkeys(candidates) if is_datum_of(datum, fmt)]


def largest(fmt: Format) -> Fraction:
    assert fmt.largest is not None  # `Float` takes no other format
    return fmt.largest
