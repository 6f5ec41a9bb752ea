"""The extended format of a double rounding. Its theorems share two parameters: k more digits, d more exponents."""

from fpsmt import Format

from .conditions import BINARY, PRECISION, Conditions


def extended(f: Format, k: int, d: int | None = None) -> Format:
    """p + k digits and Ee = E + d. By default d = k, which keeps the least normal value."""
    return Format(radix=f.radix, p=f.p + k, E=f.E + (k if d is None else d))


BITS: Conditions = PRECISION | BINARY
NO_FEWER_DIGITS: Conditions = {"k >= 0": lambda f, k: k >= 0}
NORMAL_STAYS_NORMAL: Conditions = {"Ee >= E + k": lambda f, k, d: d is None or d >= k}
TWO_MORE_DIGITS: Conditions = {"k >= 2": lambda f, k: k >= 2}
ONE_MORE_EXPONENT: Conditions = {"Ee >= E + 1": lambda f, d: d >= 1}
TWO_MORE_EXPONENTS: Conditions = {"Ee >= E + 2": lambda f, d: d >= 2}
ALGORITHM_1: Conditions = BITS | TWO_MORE_DIGITS | TWO_MORE_EXPONENTS
