"""The extended format of a double rounding. Its theorems share two parameters: k more digits, d more exponents."""

from fpsmt import Format, InputError

from .conditions import BINARY, PRECISION, Conditions
from .derived import derived

MAX_STEPS = 1000


def extended(f: Format, k: int, d: int | None = None) -> Format:
    """p + k digits and Ee = E + d. By default d = k, which keeps the least normal value."""
    return derived("its format of p + k digits", f, p=f.p + k, E=f.E + (k if d is None else d))


def checked_count(n: int) -> int:
    """The parameter n of a theorem about n roundings in a row."""
    if not 1 <= n <= MAX_STEPS:
        raise InputError(f"the parameter n must be from 1 to {MAX_STEPS}")
    return n


BITS: Conditions = PRECISION | BINARY
NO_FEWER_DIGITS: Conditions = {"k >= 0": lambda f, k: k >= 0}
NORMAL_STAYS_NORMAL: Conditions = {"Ee >= E + k": lambda f, k, d: d is None or d >= k}
TWO_MORE_DIGITS: Conditions = {"k >= 2": lambda f, k: k >= 2}
ONE_MORE_EXPONENT: Conditions = {"Ee >= E + 1": lambda f, d: d >= 1}
TWO_MORE_EXPONENTS: Conditions = {"Ee >= E + 2": lambda f, d: d >= 2}
ALGORITHM_1: Conditions = BITS | TWO_MORE_DIGITS | TWO_MORE_EXPONENTS
