"""Rounding twice: to an extended format, then to the working one."""

from fpsmt import Claim, Format, named, reals, rn, theorem

from .extended import BITS, extended
from .papers import ODD


@theorem(source=ODD("§II.B, Figure 2"), formats=["binary32", "binary64"], expect="refuted", requires=BITS)
def double_rounding_nearest(f: Format, k: int = 11, d: int | None = None) -> Claim:
    """Rounding a real to nearest with k more bits, and then to nearest again, is the same as rounding it once."""
    (x,) = reals("x")
    t = named("t", rn(x, extended(f, k, d)))
    return named("twice", rn(t, f)) == named("once", rn(x, f))
