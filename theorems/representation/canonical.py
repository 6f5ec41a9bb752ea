"""A value has many pairs, and exactly one of them is canonical."""

from fpsmt import (
    Claim,
    Format,
    all_of,
    bounded,
    canonical,
    constant,
    floor,
    implies,
    named,
    normal,
    pair,
    representable,
    subnormal,
    theorem,
    unbounded_pairs,
)

from ..helpers.conditions import BINARY, SUBNORMALS
from ..helpers.instances import ANY_P
from ..helpers.papers import EXACT, PVS, SUB, TWOS, cite

ANY_BOUNDS = ["binary64", "Ni=16000000,Ns=16777215,E=149", "decimal64"]


@theorem(
    source=cite(TWOS("§3.3"), SUB("§3.1"), PVS("§2 and §2.2")),
    formats=["p=4,E=2", "binary32"],
    requires=BINARY | {"Ns >= 12 and E >= 2": lambda f: f.Ns >= 12 and f.E >= 2},
)
def cohort_example(f: Format) -> Claim:
    """Three bounded pairs denote 192, four denote 8, and (9, -2) is the binary 1.001 times 2."""

    def denote(value: float, *pairs: tuple[int, int]) -> Claim:
        return all_of(*(bounded(pair(n, e, f), f) & (pair(n, e, f) == value) for n, e in pairs))

    return all_of(
        denote(192, (12, 4), (6, 5), (3, 6)),
        denote(8, (8, 0), (4, 1), (2, 2), (1, 3)),
        denote((1 + 1 / 8) * 2, (9, -2)),
    )


@theorem(
    source=cite(SUB("appendix", "FboundedFzero", "FnormalINotZero", "FcanonicIBoundedI"), PVS("§2.2")),
    formats=[*ANY_BOUNDS, ANY_P],
)
def canonical_basics(f: Format) -> Claim:
    """(0, -E) is bounded, a normal pair is neither zero nor subnormal, and a canonical pair is bounded."""
    (x,) = unbounded_pairs("x", f)
    return all_of(
        bounded(pair(0, -f.E, f), f),
        implies(normal(x, f), (x.mantissa != 0) & ~subnormal(x, f)),
        implies(canonical(x, f), bounded(x, f)),
    )


@theorem(
    source=cite(
        TWOS("§3.3", "FcanonicalUnique"),
        SUB(
            "§3.1",
            "FcanonicIUnique",
            "FnormalIUnique",
            "FnormalIUnique_aux",
            "FsubnormalIUnique",
            "NormalIandSubnormalINotEq",
        ),
        EXACT("§2"),
        PVS("§2.2", "FcanonicalUnique"),
    ),
    formats=[*ANY_BOUNDS, ANY_P],
)
def canonical_unique(f: Format) -> Claim:
    """Two canonical pairs of the same value are the same pair."""
    x, y = f.pairs("x y")
    return implies(
        all_of(canonical(x, f), canonical(y, f), x == y),
        (x.mantissa == y.mantissa) & (x.exponent == y.exponent),
    )


@theorem(
    source=cite(TWOS("§3.3"), SUB("§3.4")),
    formats=["Ni=1,Ns=1,E=0", "radix=10,p=1,E=101", "Ni=16777215,Ns=2,E=149"],
    expect="refuted",
    requires=SUBNORMALS,
)
def smallest_normal_gap_as_printed(f: Format) -> Claim:
    """For any bounds, the least positive normal value is (floor(Ns/radix) + 1, -E). The next float is radix^-E above
    it and within a factor of two, and that difference is subnormal."""
    (x,), (y,) = f.pairs("x"), f.variables("y")
    n = named("n", floor(constant(f.Ns) / f.radix))
    least, following = named("least", pair(n + 1, -f.E, f)), named("following", pair(n + 2, -f.E, f))
    gap = named("gap", pair(1, -f.E, f))
    return all_of(
        normal(least, f),
        implies(normal(x, f) & (x > 0), least <= x),
        representable(following, f),
        implies(y > least, following <= y),
        (following / 2 <= least) & (least <= 2 * following),
        following - least == gap,
        subnormal(gap, f),
    )


@theorem(
    source=cite(TWOS("§3.3, repaired"), SUB("§3.4, repaired")),
    formats=[*ANY_BOUNDS, ANY_P],
    requires=SUBNORMALS | {"Ns >= max(radix, 3)": lambda f: f.Ns >= max(f.radix, 3)},
)
def smallest_normal_gap(f: Format) -> Claim:
    """If Ns is at least 3 and at least the radix, the two least positive normal values are within a factor of two,
    and their difference radix^-E is subnormal."""
    return smallest_normal_gap_as_printed(f)
