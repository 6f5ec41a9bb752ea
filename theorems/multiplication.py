"""The correcting term of a product."""

from fpsmt import Claim, Format, faithful, implies, named, representable, theorem

from .conditions import PRECISION
from .papers import EXACT, PVS, cite


@theorem(
    source=cite(EXACT("Theorem 3, if", "RepMult_gen"), PVS("§4.5")),
    formats=["binary64", "decimal64"],
    requires=PRECISION,
)
def mul_error(f: Format) -> Claim:
    """In any rounding mode, the error of a product is a float if the operands' exponents sum to at least -E."""
    x, y = f.pairs("x y")
    product = named("product", faithful(x * y, f))
    return implies(x.exponent + y.exponent >= -f.E, representable(named("error", x * y - product), f))
