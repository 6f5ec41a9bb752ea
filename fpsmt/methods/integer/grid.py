"""Where a format's values lie, for the intervals that the engine works out before it writes a formula."""

from fractions import Fraction
from math import ceil, floor, log2

from fpsmt.numbers.format import Format
from fpsmt.numbers.intervals import End


def logarithm(value: Fraction, radix: int) -> int:
    """The greatest k with radix**k <= value."""
    k = floor((log2(value.numerator) - log2(value.denominator)) / log2(radix)) - 1
    while Fraction(radix) ** (k + 1) <= value:
        k += 1
    return k


def exponent_at(magnitude: Fraction, fmt: Format, negative: bool, degree: int = 1) -> int:
    """The canonical exponent around the degree-th root of the magnitude."""
    least = fmt.mantissa_bounds(negative)[0]
    return max(-fmt.E, logarithm(magnitude / least**degree, fmt.radix) // degree) if magnitude else -fmt.E


def below(value: End, fmt: Format) -> End:
    """The greatest of the format's values that is not above this one."""
    return value if isinstance(value, float) else _snapped(value, fmt, outward=value < 0)


def above(value: End, fmt: Format) -> End:
    return value if isinstance(value, float) else _snapped(value, fmt, outward=value > 0)


def _snapped(value: Fraction, fmt: Format, outward: bool) -> Fraction:
    least, greatest = fmt.mantissa_bounds(value < 0)
    unit = Fraction(fmt.radix) ** exponent_at(abs(value), fmt, value < 0)
    mantissa = ceil(abs(value) / unit) if outward else floor(abs(value) / unit)
    if mantissa > greatest:
        mantissa = least * fmt.radix if outward else greatest
    elif 0 < mantissa < least and not fmt.subnormals:
        mantissa = least if outward else 0
    return mantissa * unit if value > 0 else -mantissa * unit
