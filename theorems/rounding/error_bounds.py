"""How far a rounding can be from its argument, and how near a float must be to count as a faithful rounding."""

from fpsmt import (
    Claim,
    Format,
    Term,
    all_of,
    canonical,
    constant,
    fabs,
    faithful,
    implies,
    named,
    nearest,
    normal,
    reals,
    theorem,
    ulp,
)

from ..helpers.conditions import PRECISION
from ..helpers.definitions import is_faithful
from ..helpers.instances import ANY_P, IEEE, UNBOUNDED
from ..helpers.neighbours import fpred
from ..helpers.papers import EXACT, ODD, PVS, cite


@theorem(
    source=cite(PVS("§4.1", "RoundedModeUlp"), EXACT("§6 and appendix", "RoundedModeUlp", "MinOrMax_Rlt")),
    formats=[*UNBOUNDED, ANY_P],
    requires=PRECISION,
)
def faithful_ulp(f: Format) -> Claim:
    """In any rounding mode, the error is less than the ulp of the result."""
    (r,) = reals("r")
    c = named("c", faithful(r, f.unbounded))
    return abs(c - r) < ulp(c, f)


@theorem(
    source=cite(PVS("§4.1", "NearestUlp"), EXACT("§7", "ClosestUlp"), ODD("§II.B")),
    formats=[*UNBOUNDED, ANY_P],
    requires=PRECISION,
)
def nearest_ulp(f: Format) -> Claim:
    """To nearest, the error is at most half the ulp of the result."""
    (r,) = reals("r")
    c = named("c", nearest(r, f.unbounded))
    return abs(c - r) <= ulp(c, f) / 2


@theorem(source=PVS("§5.2", "NearestUlp2"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def nearest_ulp_pred(f: Format) -> Claim:
    """To nearest, the error toward zero too is at most half the ulp of the predecessor of the result's magnitude."""
    f = f.unbounded
    (r,), (c,) = reals("r"), f.pairs("c")
    h = named("h", ulp(fpred(fabs(c), f), f) / 2)
    return implies(all_of(canonical(c, f), c == nearest(r, f), abs(r) <= abs(c) + h), abs(c - r) <= h)


@theorem(source=EXACT("§3"), formats=IEEE, expect="refuted", requires=PRECISION)
def one_ulp_implies_faithful(f: Format) -> Claim:
    """A float less than one of its ulps from a real is a faithful rounding of it."""
    (z,), (c, rival) = reals("z"), f.variables("c rival")
    return implies(abs(c - z) < ulp(c, f), is_faithful(z, c, rival, f))


@theorem(
    source=cite(PVS("§5.1", "MinOrMax1"), EXACT("§3", "MinOrMax1")), formats=[*UNBOUNDED, ANY_P], requires=PRECISION
)
def faithful_test_pred(f: Format) -> Claim:
    """A positive float is a faithful rounding of any real less than one ulp of its predecessor away."""
    (z,), (c,), (rival,) = reals("z"), f.pairs("c"), f.unbounded.variables("rival")
    return implies(all_of(canonical(c, f), c > 0, abs(c - z) < ulp(fpred(c, f), f)), is_faithful(z, c, rival, f))


@theorem(
    source=cite(PVS("§5.1", "MinOrMax2"), EXACT("§3", "MinOrMax2")), formats=[*UNBOUNDED, ANY_P], requires=PRECISION
)
def faithful_test_above(f: Format) -> Claim:
    """A positive float is a faithful rounding of any real less than one ulp above it."""
    (z,), (c,), (rival,) = reals("z"), f.pairs("c"), f.unbounded.variables("rival")
    return implies(all_of(canonical(c, f), c > 0, abs(c - z) < ulp(c, f), c <= z), is_faithful(z, c, rival, f))


@theorem(source=PVS("§5.2", "RoundLe"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def round_le(f: Format) -> Claim:
    """A non-zero nearest float is bounded above by the real and by its own canonical mantissa."""
    f = f.unbounded
    (z,), (c,) = reals("z"), f.pairs("c")
    bound = abs(z) / (1 - 1 / (2 * abs(c.mantissa)))
    return implies(all_of(canonical(c, f), c != 0, c == nearest(z, f)), abs(c) <= bound)


@theorem(source=PVS("§5.2", "RoundGe"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def round_ge(f: Format) -> Claim:
    """A non-zero nearest float is bounded below by the real and by its own canonical mantissa."""
    f = f.unbounded
    (z,), (c,) = reals("z"), f.pairs("c")
    bound = abs(z) / (1 + 1 / (2 * abs(c.mantissa)))
    return implies(all_of(canonical(c, f), c != 0, c == nearest(z, f)), bound <= abs(c))


def _normal_bounds(h: Term, f: Format) -> Claim:
    (z,), (c,) = reals("z"), f.pairs("c")
    h = named("h", h)
    return implies(
        all_of(normal(c, f), c == nearest(z, f)),
        all_of(abs(z) / (1 + h) <= abs(c), abs(c) <= abs(z) / (1 - h)),
    )


@theorem(source=PVS("§5.2"), formats=UNBOUNDED, expect="refuted", requires=PRECISION)
def round_normal_bounds_as_printed(f: Format) -> Claim:
    """A normal nearest float lies between z/(1 + h) and z/(1 - h) in magnitude, with h = radix^(p-1)/2."""
    return _normal_bounds(constant(f.power(f.p - 1)) / 2, f.unbounded)


@theorem(source=PVS("§5.2, repaired"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def round_normal_bounds(f: Format) -> Claim:
    """A normal nearest float lies between z/(1 + h) and z/(1 - h) in magnitude, with h = radix^(1-p)/2."""
    return _normal_bounds(constant(f.power(1 - f.p)) / 2, f.unbounded)
