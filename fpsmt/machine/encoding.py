"""Data as bit patterns: a layout's, with the payloads of NaNs."""

from fpsmt.errors import InputError
from fpsmt.machine.data import Datum, nan, payloads
from fpsmt.numbers.format import Format
from fpsmt.numbers.layout import Content, Layout, layout_of


def layout_for(fmt: Format) -> Layout:
    if (layout := layout_of(fmt)) is None:
        raise InputError(f"{fmt} has no bit layout")
    return layout


def width_of(fmt: Format) -> int:
    return layout_for(fmt).width


def to_bits(datum: Datum, fmt: Format) -> int:
    pattern = layout_for(fmt).encode(Content(datum.kind, datum.negative, datum.value))
    return pattern >> fmt.p - 1 << fmt.p - 1 | datum.payload if datum.payload else pattern


def from_bits(pattern: int, fmt: Format) -> Datum:
    """In binary80, the leading bit is taken to be the one that the exponent calls for."""
    layout = layout_for(fmt)
    if layout.has_explicit_bit:
        is_normal = (pattern >> fmt.p) % 2**layout.exponent_bits > 0
        pattern = pattern & ~(1 << fmt.p - 1) | is_normal << fmt.p - 1
    content = layout.decode(pattern)
    if content.kind != "nan":
        return Datum(*content)
    return nan(fmt, content.negative, pattern % payloads(fmt).stop)
