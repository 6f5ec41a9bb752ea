"""Double-word numbers."""

from typing import NamedTuple

from fpsmt import Claim, Format, Term, rn

from .algorithms import fast_two_sum
from .conditions import BINARY, PRECISION, Conditions

SIX_BITS: Conditions = PRECISION | BINARY | {"p >= 6": lambda f: f.p >= 6}


class DoubleWord(NamedTuple):
    high: Term
    low: Term

    @property
    def value(self) -> Term:
        return self.high + self.low


def double_word(name: str, f: Format) -> DoubleWord:
    """Two float variables: xh and xl for the name x."""
    return DoubleWord(*f.variables(f"{name}h {name}l"))


def is_normalized(x: DoubleWord, f: Format) -> Claim:
    """The high word is the float nearest to the whole."""
    return rn(x.value, f) == x.high


def renormalized(high: Term, low: Term, f: Format) -> DoubleWord:
    """The step that ends each algorithm."""
    return DoubleWord(*fast_two_sum(high, low, f, "result_"))
