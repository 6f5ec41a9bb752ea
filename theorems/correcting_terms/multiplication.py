"""The correcting term of a product."""

from fpsmt import Claim, Format, all_of, bounded, faithful, implies, named, nearest, pair_at, representable, theorem

from ..helpers.cohorts import PRIME_RADIX, cohort_pairs, is_reduced
from ..helpers.conditions import PRECISION
from ..helpers.instances import ANY_P, IEEE, UNBOUNDED
from ..helpers.papers import EXACT, PVS, cite


@theorem(source=cite(EXACT("Theorem 3, if", "RepMult_gen"), PVS("§4.5")), formats=[*IEEE, ANY_P], requires=PRECISION)
def mul_error(f: Format) -> Claim:
    """In any rounding mode, the error of a product is a float if the operands' exponents sum to at least -E."""
    x, y = f.pairs("x y")
    product = named("product", faithful(x * y, f))
    return implies(x.exponent + y.exponent >= -f.E, representable(named("error", x * y - product), f))


@theorem(source=PVS("§4.5", "errorBoundedMult"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def mul_error_exponent(f: Format) -> Claim:
    """If the operands' exponents sum to at least -E, the error of a product has a bounded pair at that sum."""
    x, y = f.pairs("x y")
    product = named("product", faithful(x * y, f.unbounded))
    exponent = x.exponent + y.exponent
    return implies(exponent >= -f.E, bounded(pair_at(named("error", x * y - product), exponent, f), f))


@theorem(source=EXACT("§4"), formats=IEEE, expect="refuted", requires=PRECISION)
def mul_error_unconditional(f: Format) -> Claim:
    """The error of a product rounded to nearest is always a float."""
    x, y = f.variables("x y")
    product = named("product", nearest(x * y, f))
    return representable(named("error", x * y - product), f)


@theorem(
    source=cite(EXACT("Theorem 3, only if"), PVS("§4.5")),
    formats=["decimal64", "radix=16,p=6,emin=-65,emax=62"],
    expect="refuted",
    requires=PRECISION,
)
def mul_error_converse_as_printed(f: Format) -> Claim:
    """In any radix, if the error of a product is a float, the operands' greatest exponents sum to at least -E."""
    x, y = cohort_pairs("x y", f)
    product = named("product", faithful(x * y, f))
    return implies(
        all_of(is_reduced(x, f), is_reduced(y, f), representable(named("error", x * y - product), f)),
        x.exponent + y.exponent >= -f.E,
    )


@theorem(
    source=EXACT("Theorem 3, only if, repaired"),
    formats=["binary32", "radix=3,p=16,emin=-80,emax=80", ANY_P],
    requires=PRECISION | PRIME_RADIX,
)
def mul_error_converse(f: Format) -> Claim:
    """In a prime radix, if the error of a product is a float, the operands' greatest exponents sum to at least -E."""
    return mul_error_converse_as_printed(f)
