"""Floating and string literals, from their text: libclang gives only a double, or a string up to its first zero."""

import codecs
import re
from fractions import Fraction

_DECIMAL = re.compile(r"(\d*)\.?(\d*)(?:e([+-]?\d+))?(?:[flq]|f16|f128|bf16)?")
_HEXADECIMAL = re.compile(r"0x([\da-f]*)\.?([\da-f]*)p([+-]?\d+)(?:[flq]|f16|f128|bf16)?")
_LONGEST = 4000  # characters; Python reads no longer integer
_GREATEST_EXPONENT = 30_000  # far past binary128's, in either radix


def real_value(token: str) -> Fraction | None:
    text = re.sub(r"\\\s*|'", "", token.lower())  # a line may be continued inside a token
    hexadecimal = _HEXADECIMAL.fullmatch(text)
    match = hexadecimal or _DECIMAL.fullmatch(text)
    if not match or len(text) > _LONGEST:
        return None
    whole, fraction, exponent = match[1], match[2], int(match[3] or 0)
    if abs(exponent) > _GREATEST_EXPONENT or not whole + fraction:
        return None
    if hexadecimal:
        return int(whole + fraction, 16) * Fraction(2) ** (exponent - 4 * len(fraction))
    return int(whole + fraction) * Fraction(10) ** (exponent - len(fraction))


def string_bytes(spelling: str) -> bytes | None:
    """From Clang's own spelling of a string, which is ASCII with octal escapes. None if its characters are wide."""
    match = re.fullmatch(r'(?:u8)?"(.*)"', spelling)
    return codecs.decode(match[1], "unicode_escape").encode("latin-1") if match else None
