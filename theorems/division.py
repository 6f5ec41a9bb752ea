"""The correcting term of a quotient."""

from fpsmt import Claim, Format, Pair, Term, all_of, faithful, implies, named, representable, theorem

from .conditions import PRECISION
from .papers import EXACT


def condition_2(q: Term | Pair, quotient: Term, f: Format) -> Claim:
    """Theorem 5's second condition: q is not the least float reached from less than half of it."""
    return (abs(q) != f.eta) | (f.eta / 2 <= abs(quotient))


@theorem(source=EXACT("Theorem 5, if", "errBoundedDiv"), formats=["binary64", "decimal64"], requires=PRECISION)
def div_error(f: Format) -> Claim:
    """In any rounding mode, x - q*y is a float if (1) the exponents of y and of the quotient q sum to at least -E,
    and (2) q is not the least float reached from less than half of it."""
    (x,) = f.variables("x")
    y, q = f.pairs("y q")
    return implies(
        all_of(y != 0, q == faithful(x / y, f), y.exponent + q.exponent >= -f.E, condition_2(q, x / y, f)),
        representable(named("error", x - q * y), f),
    )
