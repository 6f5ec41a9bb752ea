"""The correcting term of a sum."""

from fpsmt import Claim, Format, faithful, integers, named, nearest, representable, theorem, where

from .conditions import PRECISION
from .papers import EXACT, PVS, cite


@theorem(
    source=cite(EXACT("Theorem 4", "errorBoundedPlus"), PVS("§4.5")),
    formats=["binary64", "decimal64"],
    requires=PRECISION,
)
def add_error(f: Format) -> Claim:
    """The error of a sum or a difference rounded to nearest is a float."""
    x, y = f.variables("x y")
    (subtract,) = integers("subtract", 0, 1)  # one operation at a time, as only one of the two may overflow
    exact = x + where(subtract == 1, -y, y)
    s = named("s", nearest(exact, f))
    return representable(named("error", exact - s), f)


@theorem(source=EXACT("§1 and §5"), formats=["binary64", "decimal64"], expect="refuted", requires=PRECISION)
def add_error_directed(f: Format) -> Claim:
    """The error of a sum is a float in any rounding mode."""
    x, y = f.variables("x y")
    s = named("s", faithful(x + y, f))
    return representable(named("error", x + y - s), f)
