"""The bit patterns of the named formats."""

from fractions import Fraction
from typing import NamedTuple

from fpsmt.numbers.format import Format
from fpsmt.numbers.layout import Content, Layout, layout_of
from fpsmt.numbers.names import NAMED
from fpsmt.numbers.rounding import canonical_pair

_BITS_A_LINE = 64


class Encoding(NamedTuple):
    fields: tuple[str, ...]  # binary digits, most significant first
    legend: str

    @property
    def hex(self) -> str:
        bits = "".join(self.fields)
        return f"0x{int(bits, 2):0{(len(bits) + 3) // 4}X}"


def encoding(value: Fraction, fmt: Format) -> Encoding | None:
    """How the format stores one of its values, if it has a standard encoding."""
    if layout := layout_of(fmt):
        return binary_encoding(layout.encode(Content("finite", value < 0, value)), layout)
    if not fmt.subnormals:
        return _c3x(value, fmt)
    return _decimal(value, fmt) if fmt.radix == 10 and fmt in map(Format, NAMED) else None


def binary_encoding(pattern: int, layout: Layout) -> Encoding:
    return Encoding(layout.split(pattern), ", ".join(field.name for field in layout.fields))


def bit_rows(stored: Encoding) -> list[tuple[str, str]]:
    pieces = [field[i : i + _BITS_A_LINE] for field in stored.fields for i in range(0, len(field), _BITS_A_LINE)]
    return [("bits", f"{stored.hex} ({stored.legend})"), ("", " ".join(pieces))]


def _field(number: int, width: int) -> str:
    return f"{number % 2**width:0{width}b}"


def _decimal(value: Fraction, fmt: Format) -> Encoding:
    """IEEE 754's binary integer encoding, of the member of the cohort that has the least exponent."""
    mantissa, exponent = canonical_pair(abs(value), fmt)
    exponent_width = (1 - 2 * fmt.emin).bit_length()
    width = (fmt.p + 2) * 32 // 9 - 1 - exponent_width
    sign, biased = str(int(value < 0)), _field(exponent + fmt.E, exponent_width)
    if mantissa >> width:
        return Encoding((sign, "11", biased, _field(mantissa, width - 2)), "BID: sign, 11, exponent, significand")
    return Encoding((sign, biased, _field(mantissa, width)), "BID: sign, exponent, significand")


def _c3x(value: Fraction, fmt: Format) -> Encoding | None:
    from fpsmt.c3x import words

    if (layout := words.layout_of(fmt)) is None:
        return None
    bits, sign = _field(layout.word(value), layout.width), layout.exponent_bits
    return Encoding((bits[:sign], bits[sign], bits[sign + 1 :]), "exponent, sign, fraction")
