"""Decimal and hexadecimal numbers, as claims, C and FPCore all write them."""

import re
from decimal import Decimal
from typing import NamedTuple

_DECIMAL = re.compile(r"(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:e([+-]?[0-9]+))?")
_HEXADECIMAL = re.compile(r"0x(?=\.?[0-9a-f])([0-9a-f]*)(?:\.([0-9a-f]*))?(?:p([+-]?[0-9]+))?")


class Numeral(NamedTuple):
    """mantissa * base**exponent. The power is left to the reader, which has a limit on its size."""

    mantissa: int
    exponent: int
    base: int


def numeral(text: str) -> Numeral | None:
    """Of a text in lower case, with no sign and no suffix."""
    if match := _HEXADECIMAL.fullmatch(text):
        whole, fraction, exponent = match.groups("")
        return Numeral(int(whole + fraction, 16), _integer(exponent) - 4 * len(fraction), 2)
    if match := _DECIMAL.fullmatch(text):
        whole, fraction, exponent = match.groups("")
        return Numeral(_integer(whole + fraction), _integer(exponent) - len(fraction), 10)
    return None


def _integer(digits: str) -> int:
    return int(Decimal(digits or 0))  # int itself refuses more than 4,300 digits
