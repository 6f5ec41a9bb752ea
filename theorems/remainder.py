"""The remainder of a division with an integer quotient."""

from fpsmt import Claim, Format, all_of, implies, integers, named, representable, theorem

from .conditions import PRECISION
from .papers import EXACT


@theorem(source=EXACT("Theorem 7"), formats=["binary64", "decimal64"], expect="refuted", requires=PRECISION)
def remainder_as_printed(f: Format) -> Claim:
    """x - n*y is a float, where n is x/y rounded to an integer in any mode."""
    x, y = f.variables("x y")
    (n,) = integers("n")
    return implies(all_of(y != 0, abs(n - x / y) < 1), representable(named("remainder", x - n * y), f))
