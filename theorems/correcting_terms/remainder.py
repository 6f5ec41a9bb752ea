"""The remainder of a division with an integer quotient."""

from fpsmt import (
    Claim,
    Format,
    Term,
    all_of,
    bounded,
    canonical,
    fminus,
    fmult,
    implies,
    integers,
    named,
    pair,
    reals,
    representable,
    theorem,
    trunc,
)

from ..helpers.conditions import PRECISION
from ..helpers.definitions import is_nearest
from ..helpers.instances import ANY_P, IEEE
from ..helpers.papers import EXACT


def _within_half(n: Term, r: Term) -> Claim:
    """True of every integer n nearest to r, by `nearest_integer`."""
    return abs(n - r) <= 1 / 2


@theorem(source=EXACT("appendix", "NearestInteger"), formats=[*IEEE, ANY_P])
def nearest_integer(f: Format) -> Claim:
    """An integer that is as near to r as both of its neighbours, as a nearest one is, lies within 1/2 of r."""
    (r,), (n,) = reals("r"), integers("n")
    return implies(all_of(is_nearest(r, n, n - 1, f), is_nearest(r, n, n + 1, f)), _within_half(n, r))


@theorem(source=EXACT("Theorem 7"), formats=IEEE, expect="refuted", requires=PRECISION)
def remainder_as_printed(f: Format) -> Claim:
    """x - n*y is a float, where n is x/y rounded to an integer in any mode."""
    x, y = f.variables("x y")
    (n,) = integers("n")
    return implies(all_of(y != 0, abs(n - x / y) < 1), representable(named("remainder", x - n * y), f))


@theorem(source=EXACT("Theorem 7, repaired", "errBoundedRem"), formats=[*IEEE, ANY_P], requires=PRECISION)
def remainder(f: Format) -> Claim:
    """x - n*y is a float, where n is x/y rounded to a nearest integer or toward zero."""
    x, y = f.variables("x y")
    (n,) = integers("n")
    return implies(
        all_of(y != 0, _within_half(n, x / y) | (n == trunc(x / y))),
        representable(named("remainder", x - n * y), f),
    )


@theorem(
    source=EXACT(
        "appendix", "errBoundedRem", "errorBoundedModuloCan", "errorBoundedModulo_aux", "errorBoundedModulo_aux_y"
    ),
    formats=[*IEEE, ANY_P],
    requires=PRECISION,
)
def remainder_pair(f: Format) -> Claim:
    """For canonical pairs and an integer n nearest to x/y, x - n*y is bounded at their lesser exponent."""
    x, y = f.pairs("x y")
    (n,) = integers("n")
    return implies(
        all_of(canonical(x, f), canonical(y, f), y != 0, _within_half(n, x / y)),
        bounded(fminus(x, fmult(pair(n, 0, f), y)), f),
    )
