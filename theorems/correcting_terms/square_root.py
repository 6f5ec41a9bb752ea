"""The correcting term of a square root."""

from fpsmt import (
    Claim,
    Format,
    all_of,
    bounded,
    faithful,
    fminus,
    fmult,
    implies,
    named,
    nearest,
    normal,
    normalize,
    representable,
    sqrt,
    subnormal,
    theorem,
)

from ..helpers.cohorts import SQUARE_FREE_RADIX, cohort_pairs, is_reduced
from ..helpers.conditions import NATURAL_E, PRECISION
from ..helpers.definitions import Number, Rounding
from ..helpers.instances import ANY_P, IEEE
from ..helpers.papers import EXACT


def _has_correcting_term(x: Number, q: Number, f: Format) -> Claim:
    return representable(named("error", x - q * q), f)


def _theorem_6(rounding: Rounding, f: Format) -> Claim:
    (x,) = f.variables("x")
    (q,) = f.pairs("q")
    return implies(all_of(x >= 0, q == rounding(sqrt(x), f), 2 * q.exponent >= -f.E), _has_correcting_term(x, q, f))


@theorem(source=EXACT("Theorem 6, if", "errBoundedSqrt"), formats=[*IEEE, ANY_P], requires=PRECISION | NATURAL_E)
def sqrt_error(f: Format) -> Claim:
    """x - q*q is a float if the root q, rounded to nearest, has a pair whose doubled exponent is at least -E."""
    return _theorem_6(nearest, f)


@theorem(source=EXACT("§7"), formats=IEEE, expect="refuted", requires=PRECISION)
def sqrt_error_faithful(f: Format) -> Claim:
    """In any rounding mode, x - q*q is a float if the root q has a pair whose doubled exponent is at least -E."""
    return _theorem_6(faithful, f)


@theorem(source=EXACT("§7"), formats=IEEE, expect="refuted", requires=PRECISION)
def sqrt_error_unconditional(f: Format) -> Claim:
    """With the root q rounded to nearest, x - q*q is always a float."""
    (x,) = f.variables("x")
    return implies(x >= 0, _has_correcting_term(x, named("q", nearest(sqrt(x), f)), f))


@theorem(source=EXACT("proof of Theorem 6", "errBoundedSqrt"), formats=[*IEEE, ANY_P], requires=PRECISION | NATURAL_E)
def sqrt_error_pair(f: Format) -> Claim:
    """Under the hypotheses of Theorem 6, x - q*q is bounded at the exponent that the pair operations give it."""
    x, q = f.pairs("x q")
    return implies(
        all_of(x >= 0, q == nearest(sqrt(x), f), 2 * q.exponent >= -f.E),
        bounded(fminus(x, fmult(q, q)), f),
    )


@theorem(
    source=EXACT("Theorem 6, only if"),
    formats=["radix=4,p=27,E=537", "radix=16,p=6,E=69"],
    expect="refuted",
    requires=PRECISION,
)
def sqrt_error_converse_as_printed(f: Format) -> Claim:
    """In any radix, if x - q*q is a float, twice the greatest exponent of the nearest root q is at least -E."""
    (x,) = f.variables("x")
    (q,) = cohort_pairs("q", f)
    return implies(
        all_of(x >= 0, is_reduced(q, f), q == nearest(sqrt(x), f), _has_correcting_term(x, q, f)),
        2 * q.exponent >= -f.E,
    )


@theorem(
    source=EXACT("Theorem 6, only if, repaired"),
    formats=["binary32", "decimal64", ANY_P],
    requires=PRECISION | SQUARE_FREE_RADIX,
)
def sqrt_error_converse(f: Format) -> Claim:
    """In a square-free radix, if x - q*q is a float, twice the greatest exponent of the nearest root q is at
    least -E."""
    return sqrt_error_converse_as_printed(f)


@theorem(source=EXACT("proof of Theorem 6"), formats=[*IEEE, ANY_P], requires=PRECISION)
def sqrt_square_bound(f: Format) -> Claim:
    """If the root of x, rounded to nearest, is normal, then its square is below 2x."""
    (x,) = f.variables("x")
    q = named("q", nearest(sqrt(x), f))
    return implies(all_of(x >= 0, normal(normalize(q, f), f)), q * q < 2 * x)


@theorem(
    source=EXACT("§7"),
    formats=["binary32", "binary64"],
    requires=PRECISION | {"E >= 2p - 2, as in the IEEE formats": lambda f: 2 * f.p - 2 <= f.E},
)
def sqrt_never_subnormal_ieee(f: Format) -> Claim:
    """In single and double precision, the root of a positive float is never subnormal."""
    (x,) = f.variables("x")
    return implies(x > 0, ~subnormal(normalize(named("q", nearest(sqrt(x), f)), f), f))
