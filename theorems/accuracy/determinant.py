"""Kahan's determinant of a 2 by 2 matrix, with fused multiply-adds. u is the unit roundoff, radix^(1-p)/2."""

from fpsmt import Claim, Format, Term, named, rn, theorem

from ..helpers.conditions import NO_UNDERFLOW, PRECISION, Conditions
from ..helpers.errors import unit_roundoff, within
from ..helpers.instances import DOUBLE_NO_UNDERFLOW, NO_EXPONENT_BOUNDS
from ..helpers.papers import TWIN

_CONDITIONS: Conditions = PRECISION | NO_UNDERFLOW | {"an even radix": lambda f: f.radix % 2 == 0}


def _determinant_within(bound: Term, f: Format) -> Claim:
    a, b, c, d = f.variables("a b c d")
    w = named("w", rn(b * c, f))
    error = named("error", rn(w - b * c, f))
    difference = named("difference", rn(a * d - w, f))
    return within(bound, named("determinant", rn(difference + error, f)), a * d - b * c)


@theorem(
    source="Jeannerod, Louvet and Muller 2013, Mathematics of Computation 82, abstract",
    formats=NO_EXPONENT_BOUNDS,
    requires=_CONDITIONS,
)
def kahan_determinant(f: Format) -> Claim:
    """Kahan's algorithm computes a*d - b*c with a relative error of at most 2u."""
    return _determinant_within(2 * unit_roundoff(f), f)


@theorem(source=TWIN, formats=[DOUBLE_NO_UNDERFLOW], expect="refuted", requires=_CONDITIONS)
def kahan_determinant_tighter(f: Format) -> Claim:
    """Kahan's algorithm computes a*d - b*c with a relative error of at most 1.5u."""
    return _determinant_within(3 * unit_roundoff(f) / 2, f)
