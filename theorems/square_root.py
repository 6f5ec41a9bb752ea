"""The correcting term of a square root."""

from fpsmt import Claim, Format, all_of, implies, named, nearest, representable, sqrt, theorem

from .conditions import PRECISION
from .papers import EXACT


@theorem(source=EXACT("Theorem 6, if", "errBoundedSqrt"), formats=["binary64", "decimal64"], requires=PRECISION)
def sqrt_error(f: Format) -> Claim:
    """x - q*q is a float if the root q, rounded to nearest, has a pair whose doubled exponent is at least -E."""
    (x,) = f.variables("x")
    (q,) = f.pairs("q")
    return implies(
        all_of(x >= 0, q == nearest(sqrt(x), f), 2 * q.exponent >= -f.E),
        representable(named("error", x - q * q), f),
    )
