"""Floating and string literals, from their text: libclang gives only a double, or a string up to its first zero."""

import codecs
import re
from fractions import Fraction

from fpsmt.readers.numerals import numeral

_SUFFIX = re.compile(r"(?:[flq]|f16|f128|bf16)$")
_LONGEST = 4000  # characters
_GREATEST_EXPONENT = 30_000  # far past binary128's, in either radix


def real_value(token: str) -> Fraction | None:
    text = re.sub(r"\\\s*|'", "", token.lower())  # a line may be continued inside a token
    found = numeral(_SUFFIX.sub("", text)) if len(text) <= _LONGEST else None
    if found is None or abs(found.exponent) > _GREATEST_EXPONENT:
        return None
    return found.mantissa * Fraction(found.base) ** found.exponent


def string_bytes(spelling: str) -> bytes | None:
    """From Clang's own spelling of a string, which is ASCII with octal escapes. None if its characters are wide."""
    match = re.fullmatch(r'(?:u8)?"(.*)"', spelling)
    return codecs.decode(match[1], "unicode_escape").encode("latin-1") if match else None
