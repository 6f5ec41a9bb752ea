"""C3x words. From the top: a two's complement exponent, a sign, and a fraction. The lowest exponent means zero."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from fpsmt.numbers.format import Format, radix_power
from fpsmt.numbers.rounding import canonical_pair, round_exactly

CHIP_FORMATS = ("c3x-short", "c3x-single", "c3x-extended")


class Layout(NamedTuple):
    """The field widths of one kind of word. A word is an unsigned integer."""

    exponent_bits: int
    fraction_bits: int

    @property
    def width(self) -> int:
        return self.exponent_bits + 1 + self.fraction_bits

    @property
    def emax(self) -> int:
        return (1 << self.exponent_bits - 1) - 1

    @property
    def format(self) -> Format:
        """The values that the words stand for."""
        return _format(self.fraction_bits + 1, self.emax)

    def unpack(self, word: int) -> tuple[int, int]:
        """The signed mantissa, with its implied bit, and the exponent. The mantissa of any zero is 0."""
        one = 1 << self.fraction_bits
        exponent, field = divmod(word, 2 * one)
        if exponent > self.emax:
            exponent -= 1 << self.exponent_bits
        if exponent < -self.emax:
            return 0, exponent
        return field + one if field < one else field - 3 * one, exponent

    def pack(self, mantissa: int, exponent: int) -> int:
        """The word of a normalised mantissa and an exponent within range, or the clean zero."""
        one = 1 << self.fraction_bits
        if mantissa == 0:
            return (self.emax + 1) * 2 * one
        return exponent % (1 << self.exponent_bits) * 2 * one + (mantissa - one if mantissa > 0 else mantissa + 3 * one)

    def limit(self, negative: bool) -> int:
        """The word that an overflow of that sign leaves."""
        top = 2 << self.fraction_bits
        return self.pack(-top if negative else top - 1, self.emax)

    def value(self, word: int) -> Fraction:
        mantissa, exponent = self.unpack(word)
        return mantissa * radix_power(2, exponent - self.fraction_bits)

    def word(self, value: Fraction) -> int:
        """The word of a value. Any other number is rounded down, and saturated if it is out of range."""
        fmt = self.format
        mantissa, scale = canonical_pair(round_exactly(value, fmt, "rd").value, fmt)
        exponent = scale + self.fraction_bits
        return self.limit(value < 0) if exponent > self.emax else self.pack(mantissa, exponent)

    def hex(self, word: int) -> str:
        return f"{word:0{-(-self.width // 4)}X}"


@cache
def _format(p: int, emax: int) -> Format:
    fmt = Format(p=p, emin=-emax, emax=emax, twos=True, subnormals=False)
    return next((named for named in map(Format, CHIP_FORMATS) if named == fmt), fmt)


def layout_of(fmt: Format) -> Layout | None:
    """The layout whose words hold exactly the format's values, if there is one."""
    if fmt.emax is None or fmt.emax < 1 or fmt.emax & (fmt.emax + 1) or fmt.p < 2:
        return None
    layout = Layout(fmt.emax.bit_length() + 1, fmt.p - 1)
    return layout if fmt.radix == 2 and layout.format == fmt else None
