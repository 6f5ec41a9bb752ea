"""Which last roundings the two algorithms suit. Both end by rounding ro(exact result), so one answer serves both."""

from fpsmt import Claim, Format, InputError, Term, all_of, implies, named, rd, reals, ro, ru, succ, theorem, where

from ..helpers.extended import ALGORITHM_1, BITS, extended
from ..helpers.instances import ANY_P
from ..helpers.papers import ODD

_FORMATS = ["binary32", "binary64"]


def _up_from_fraction(x: Term, parts: int, f: Format) -> Term:
    """The rounding that goes up from 1/parts of the gap between two floats."""
    below, above = rd(x, f), ru(x, f)
    return where(x - below >= (above - below) / parts, above, below)


@theorem(source=ODD("§VI"), formats=_FORMATS, expect="refuted", requires=ALGORITHM_1)
def odd_any_rounding_as_printed(f: Format, k: int = 2, d: int = 2, parts: int = 3) -> Claim:
    """Algorithm 1 is correct for any rounding that depends on the exact value alone, such as the one that goes up from
    a third (1/parts) of the gap."""
    if parts < 1:
        raise InputError("the parameter parts must be at least 1")
    (x,) = reals("x")
    t = named("t", ro(x, extended(f, k, d)))
    return named("twice", _up_from_fraction(t, parts, f)) == named("once", _up_from_fraction(x, parts, f))


@theorem(
    source=ODD("§VI, repaired"),
    formats=[*_FORMATS, ("binary64", {"k": 11, "d": 11}), ANY_P],
    requires=BITS | {"k >= 1": lambda f, k: k >= 1},
)
def odd_any_rounding(f: Format, k: int = 2, d: int = 2) -> Claim:
    """Algorithm 1 is correct for a rounding if and only if that rounding is constant between consecutive even floats
    of the extended format. For rounding to odd keeps a real on the same side of each even float b, and it takes all
    the reals between b and the next to one value."""
    wide = extended(f, k, d)
    even_floats = extended(f, k - 1, d - 1)
    (x,), (b,) = reals("x"), even_floats.variables("b")
    t = named("t", ro(x, wide))
    same_side = all_of((t < b) == (x < b), (t > b) == (x > b))
    next_b = named("next_b", succ(b, even_floats))
    return same_side & implies((b < x) & (x < next_b), t == (b + next_b) / 2)
