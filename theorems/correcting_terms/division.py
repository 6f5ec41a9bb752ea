"""The correcting term of a quotient."""

from collections.abc import Callable

from fpsmt import (
    Claim,
    Format,
    Pair,
    all_of,
    any_of,
    bounded,
    faithful,
    fminus,
    fmult,
    implies,
    named,
    nearest,
    normalize,
    representable,
    rz,
    theorem,
)

from ..helpers.cohorts import PRIME_RADIX, cohort_pairs, is_reduced
from ..helpers.conditions import PRECISION
from ..helpers.definitions import Number
from ..helpers.instances import ANY_P, IEEE
from ..helpers.papers import EXACT
from ..helpers.quotients import condition_1, condition_2


def _has_correcting_term(x: Number, y: Number, q: Number, f: Format) -> Claim:
    return representable(named("error", x - q * y), f)


@theorem(source=EXACT("Theorem 5, if", "errBoundedDiv"), formats=[*IEEE, ANY_P], requires=PRECISION)
def div_error(f: Format) -> Claim:
    """In any rounding mode, x - q*y is a float if (1) the exponents of y and of the quotient q sum to at least -E,
    and (2) q is not the least float reached from less than half of it."""
    (x,) = f.variables("x")
    y, q = f.pairs("y q")
    return implies(
        all_of(y != 0, q == faithful(x / y, f), condition_1(y, q, f), condition_2(x, y, q, f)),
        _has_correcting_term(x, y, q, f),
    )


@theorem(
    source=EXACT("proof of Theorem 5", "errBoundedDiv", "errorBoundedDivClosest", "errorBoundedDivToZero"),
    formats=[*IEEE, ANY_P],
    requires=PRECISION,
)
def div_error_pair(f: Format) -> Claim:
    """Under conditions (1) and (2), x - q*y is bounded at the exponent that the pair operations give it.
    Rounding to nearest or toward zero needs only (1)."""
    x, y, q = f.pairs("x y q")
    rounded = any_of((q == faithful(x / y, f)) & condition_2(x, y, q, f), q == nearest(x / y, f), q == rz(x / y, f))
    return implies(all_of(y != 0, rounded, condition_1(y, q, f)), bounded(fminus(x, fmult(q, y)), f))


@theorem(
    source=EXACT("§6", "errorBoundedDivClosest", "errorBoundedDivToZero"), formats=[*IEEE, ANY_P], requires=PRECISION
)
def div_condition_2_automatic(f: Format) -> Claim:
    """A quotient rounded to nearest or toward zero always meets condition (2)."""
    x, y = f.variables("x y")
    return implies(y != 0, condition_2(x, y, nearest(x / y, f), f) & condition_2(x, y, rz(x / y, f), f))


@theorem(source=EXACT("appendix", "errorBoundedDivSimplHyp"), formats=[*IEEE, ANY_P], requires=PRECISION)
def div_simple_hypothesis(f: Format) -> Claim:
    """If the canonical exponent of x is at least p - E, all pairs of y and of the quotient meet condition (1)."""
    (x,) = f.variables("x")
    y, q = f.pairs("y q")
    return implies(
        all_of(y != 0, q == faithful(x / y, f), normalize(x, f).exponent - f.p >= -f.E),
        condition_1(y, q, f),
    )


def _only_if(conclusion: Callable[[Number, Pair, Pair], Claim], f: Format) -> Claim:
    (x,) = f.variables("x")
    y, q = cohort_pairs("y q", f)
    return implies(
        all_of(is_reduced(y, f), is_reduced(q, f), q == faithful(x / y, f), _has_correcting_term(x, y, q, f)),
        conclusion(x, y, q),
    )


@theorem(source=EXACT("Theorem 5, only if"), formats=IEEE, expect="refuted", requires=PRECISION)
def div_error_converse_as_printed(f: Format) -> Claim:
    """If x - q*y is a float, then y and the quotient q meet (1) at their greatest exponents, and (2)."""
    return _only_if(lambda x, y, q: condition_1(y, q, f) & condition_2(x, y, q, f), f)


@theorem(
    source=EXACT("Theorem 5, only if, repaired"),
    formats=["binary32", "radix=3,p=16,emin=-80,emax=80", ANY_P],
    requires=PRECISION | PRIME_RADIX,
)
def div_error_converse(f: Format) -> Claim:
    """In a prime radix, if x - q*y is a float, then y and the quotient q meet (1) at their greatest exponents."""
    return _only_if(lambda x, y, q: condition_1(y, q, f), f)


@theorem(source=EXACT("§6"), formats=IEEE, expect="refuted", requires=PRECISION)
def div_error_without_1(f: Format) -> Claim:
    """With the quotient q rounded to nearest, x - q*y is a float even without condition (1)."""
    x, y = f.variables("x y")
    return implies(y != 0, _has_correcting_term(x, y, named("q", nearest(x / y, f)), f))


@theorem(source=EXACT("§6"), formats=IEEE, expect="refuted", requires=PRECISION)
def div_error_without_2(f: Format) -> Claim:
    """In any rounding mode, condition (1) alone makes x - q*y a float."""
    (x,) = f.variables("x")
    y, q = f.pairs("y q")
    return implies(all_of(y != 0, q == faithful(x / y, f), condition_1(y, q, f)), _has_correcting_term(x, y, q, f))


@theorem(source=EXACT("§1"), formats=IEEE, expect="refuted", requires=PRECISION)
def div_error_at_most_dividend(f: Format) -> Claim:
    """In any rounding mode, x - q*y is no larger than the dividend x."""
    x, y = f.variables("x y")
    q = named("q", faithful(x / y, f))
    return implies(y != 0, abs(named("error", x - q * y)) <= abs(x))
