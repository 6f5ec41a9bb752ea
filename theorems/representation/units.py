"""Pairs and their unit in the last place."""

from fpsmt import (
    Claim,
    Format,
    all_of,
    bounded,
    canonical,
    fabs,
    fopp,
    implies,
    max,
    named,
    normal,
    representable,
    subnormal,
    theorem,
    ulp,
    unbounded_pairs,
)

from ..helpers.conditions import PRECISION
from ..helpers.extended import NO_FEWER_DIGITS, extended
from ..helpers.instances import ANY_P, IEEE, UNBOUNDED
from ..helpers.papers import EXACT, PVS, cite


@theorem(
    source=cite(PVS("§2", "FoppCorrect", "FabsCorrect"), EXACT("appendix", "FulpFabs")),
    formats=[*IEEE, ANY_P],
    requires=PRECISION,
)
def opp_abs_correct(f: Format) -> Claim:
    """The opposite or the magnitude of a mantissa gives that of the value, and the sign does not change the ulp."""
    (x,), (y,) = unbounded_pairs("x", f), f.pairs("y")
    return all_of(fopp(x) == -x, fabs(x) == abs(x), ulp(fabs(y), f) == ulp(y, f))


@theorem(source=PVS("§2.3"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def ulp_is_gap(f: Format) -> Claim:
    """Adding its ulp to a positive float gives the next float."""
    x, rival = f.variables("x rival")
    above = named("above", x + ulp(x, f))
    return implies(x > 0, all_of(representable(above, f.unbounded), x < above, (rival <= x) | (above <= rival)))


@theorem(source=cite(PVS("§2.3", "FulpLe"), EXACT("§7", "FulpLe2")), formats=[*IEEE, ANY_P], requires=PRECISION)
def ulp_bound(f: Format) -> Claim:
    """The ulp is at most radix^(1-p) times a normal float, and is the least float for a subnormal one."""
    (x,) = f.pairs("x")
    relative = f.power(1 - f.p) * abs(x)
    return all_of(
        implies(normal(x, f), ulp(x, f) <= relative),
        implies(subnormal(x, f), ulp(x, f) == f.eta),
        ulp(x, f) <= max(relative, f.eta),
    )


@theorem(
    source=cite(PVS("§4.2", "CanonicLeastExp"), EXACT("§6", "FcanonicLeastExp")),
    formats=[*IEEE, ANY_P],
    requires=PRECISION,
)
def canonical_least_exponent(f: Format) -> Claim:
    """No bounded pair of a value has a smaller exponent than the canonical one."""
    x, y = f.pairs("x y")
    return implies(all_of(canonical(x, f), x == y), x.exponent <= y.exponent)


@theorem(
    source=EXACT("appendix", "BoundedBounded"),
    formats=[*IEEE, ANY_P],
    requires=PRECISION | NO_FEWER_DIGITS,
)
def format_inclusion(f: Format, k: int = 11) -> Claim:
    """A bounded pair stays bounded when the precision and E both grow by k."""
    (x,) = f.pairs("x")
    return bounded(x, extended(f, k))
