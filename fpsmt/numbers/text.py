"""Exact numbers as text. Decimal does the conversions because int and str refuse more than 4,300 digits."""

from decimal import Decimal
from fractions import Fraction


def exact_text(value: Fraction | int) -> str:
    """`n` or `n/d`, in full."""
    numerator = str(Decimal(value.numerator))
    return numerator if value.denominator == 1 else f"{numerator}/{Decimal(value.denominator)}"


def strip_radix(number: int, radix: int) -> tuple[int, int]:
    """(m, k) with number == m * radix**k and m no multiple of the radix. The number is not zero."""
    if radix == 2:
        zeros = (number & -number).bit_length() - 1
        return number >> zeros, zeros
    if number % radix:
        return number, 0
    rest, pairs = strip_radix(number, radix * radix)
    return (rest, 2 * pairs) if rest % radix else (rest // radix, 2 * pairs + 1)


def split_power(value: Fraction, radix: int) -> tuple[Fraction, int]:
    """(m, k) with value == m * radix**k, where m is an integer if any k allows that. The value is not zero."""
    if value.denominator == 1:
        mantissa, exponent = strip_radix(value.numerator, radix)
        return Fraction(mantissa), exponent
    shift = value.denominator.bit_length()
    if pow(radix, shift, value.denominator) == 0:
        mantissa, exponent = strip_radix(value.numerator * (radix**shift // value.denominator), radix)
        return Fraction(mantissa), exponent - shift
    rest, exponent = strip_radix(value.denominator, radix)
    return Fraction(value.numerator, rest), -exponent


def short_text(value: Fraction) -> str:
    """An exact expression for the value, as short as a power of 2 or 10 makes it."""
    if value.numerator.bit_length() <= 20 and value.denominator.bit_length() <= 10:
        return exact_text(value)
    forms = [exact_text(value)] if value.numerator.bit_length() + value.denominator.bit_length() < 400 else []
    for radix in (2, 10):
        mantissa, exponent = split_power(value, radix)
        if exponent:
            factor = {"1": "", "-1": "-"}.get(exact_text(mantissa), exact_text(mantissa) + "*")
            forms.append(f"{factor}{radix}^{exponent}")
    return min(forms, key=len) if forms else exact_text(value)
