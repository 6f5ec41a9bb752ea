"""Algorithm 1: a first rounding to odd makes the second rounding correct."""

from fpsmt import Claim, Format, named, reals, rn, ro, theorem

from .extended import ALGORITHM_1, extended
from .papers import ODD


@theorem(source=ODD("Algorithm 1"), formats=["binary32", "binary64"], requires=ALGORITHM_1)
def odd_double_rounding(f: Format, k: int = 2, d: int = 2) -> Claim:
    """Rounding a real to odd with k more bits and Ee = E + d, and then to nearest, is the same as rounding it once."""
    (x,) = reals("x")
    t = named("t", ro(x, extended(f, k, d)))
    return named("twice", rn(t, f)) == named("once", rn(x, f))
