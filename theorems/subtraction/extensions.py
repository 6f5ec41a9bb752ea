"""Sterbenz's theorem for any bounds on the mantissa, and from one format into another."""

from fpsmt import (
    Claim,
    Format,
    Pair,
    Term,
    all_of,
    any_of,
    bounded,
    canonical,
    constant,
    fminus,
    implies,
    integers,
    max,
    min,
    named,
    representable,
    theorem,
)

from ..helpers.bounds import bounds_of
from ..helpers.conditions import NEGATABLE, PRECISION, is_negatable
from ..helpers.derived import derived
from ..helpers.instances import ANY_P
from ..helpers.papers import SUB, TWOS, cite

LOPSIDED = ["p=24,twos=true,E=150", "Ni=16000000,Ns=16777215,E=149", "radix=10,Ni=5000000,Ns=9999999,E=101"]


@theorem(source=cite(TWOS("Theorem 5"), SUB("Theorem 5", "SterbenzIAux1")), formats=[*LOPSIDED, ANY_P])
def sterbenz_one_sided(f: Format) -> Claim:
    """For any bounds, if y <= x <= 2*y then x - y, written at the lesser of the two exponents, is a bounded pair."""
    x, y = f.pairs("x y")
    return implies(all_of(y <= x, x <= 2 * y), bounded(fminus(x, y), f))


def margin(delta: Term, x: Pair, y: Pair, f: Format) -> Term:
    return delta * f.power(min(x.exponent, y.exponent))


@theorem(source=cite(TWOS("Theorem 7", "SterbenzI"), SUB("Theorem 7", "SterbenzI")), formats=[*LOPSIDED, ANY_P])
def sterbenz_delta(f: Format) -> Claim:
    """If Ni and Ns differ by at most delta, Sterbenz's theorem holds once the lower limit on a canonical x is raised
    by delta/2 units of the lesser exponent."""
    (x, y), (delta,) = f.pairs("x y"), integers("delta", 0)
    Ni, Ns = bounds_of(f)
    return implies(
        all_of(abs(Ni - Ns) <= delta, canonical(x, f), (y + margin(delta, x, y, f)) / 2 <= x, x <= 2 * y),
        bounded(fminus(x, y), f),
    )


@theorem(source=SUB("appendix", "SterbenzIAux2", "SterbenzIAux2A", "SterbenzIAux2B"), formats=[*LOPSIDED, ANY_P])
def sterbenz_delta_reversed(f: Format) -> Claim:
    """The negative difference y - x is a bounded pair if x stays delta units below 2*y, and y is canonical, has the
    lesser exponent, or is not positive."""
    (x, y), (delta,) = f.pairs("x y"), integers("delta", 0)
    Ni, Ns = bounds_of(f)
    return implies(
        all_of(
            abs(Ni - Ns) <= delta,
            y <= x,
            x <= 2 * y - margin(delta, x, y, f),
            any_of(canonical(y, f), y.exponent <= x.exponent, y <= 0),
        ),
        bounded(fminus(y, x), f),
    )


def close_floats_subtract_into(f: Format, alternate: Format, ratio: Term) -> Claim:
    x, y = alternate.variables("x y")
    return implies(
        all_of(abs(y) / ratio <= abs(x), abs(x) <= ratio * abs(y), x * y >= 0), representable(x - y, f.unbounded)
    )


def gamma(Ni: Term, Ns: Term, alternate_Ni: Term, alternate_Ns: Term) -> Term:
    return named("gamma", (max(Ni, Ns) + 1) / (min(alternate_Ni, alternate_Ns) + 1))


def alternate_format(f: Format, alternate: str) -> Format:
    return Format(radix=f.radix, p=f.p + 8, E=f.E, twos=True) if alternate == "wider" else Format(alternate)


@theorem(
    source=TWOS("Theorem 8", "SterbenzApproxI"),
    formats=["p=24,twos=true,E=150", ("binary64", {"alternate": "binary32"}), "decimal32"],
    requires=NEGATABLE
    | {
        "a negatable alternate format": lambda f, alternate: is_negatable(alternate_format(f, alternate)),
        "the same radix in both": lambda f, alternate: alternate_format(f, alternate).radix == f.radix,
        "no greater E in the alternate format": lambda f, alternate: alternate_format(f, alternate).E <= f.E,
    },
)
def sterbenz_two_formats(f: Format, alternate: str = "wider") -> Claim:
    """Overflow aside, two floats of an alternate format, of one sign and within a factor of 1 + gamma, differ by a
    float of this format. `alternate` is any format; "wider" is the radix complement with 8 more digits."""
    g = alternate_format(f, alternate)
    return close_floats_subtract_into(f, g, 1 + gamma(*bounds_of(f), constant(g.Ni), constant(g.Ns)))


@theorem(source=TWOS("proof of Theorem 8"), formats=["binary32", "decimal32", ANY_P])
def sterbenz_gamma_expansion(f: Format) -> Claim:
    """For all bounds, gamma is the greatest of the four ratios of a working bound to an alternate one, each plus one.
    The format plays no part."""
    Ni, Ns, Mi, Ms = integers("Ni Ns Mi Ms", 1)
    return gamma(Ni, Ns, Mi, Ms) == max(*((n + 1) / (m + 1) for n in (Ni, Ns) for m in (Mi, Ms)))


@theorem(
    source=TWOS("Theorem 10", "SterbenzApprox"),
    formats=[("binary32", {"l": 29}), ("binary64", {"l": -29, "d": 925}), "decimal64"],
    requires=PRECISION | {"d >= 0": lambda f, d: d >= 0},
)
def sterbenz_two_precisions(f: Format, l: int = 2, d: int = 0) -> Claim:  # noqa: E741 (the paper's name)
    """Overflow aside, two floats with p + l digits and least exponent d - E, of one sign and within a factor of
    1 + radix^-l + radix^(-p-l), differ by a float with p digits. l may be negative."""
    ratio = named("ratio", constant(1) + f.power(-l) + f.power(-f.p - l))
    return close_floats_subtract_into(f, derived("a format of p + l digits", f, p=f.p + l, E=f.E - d), ratio)
