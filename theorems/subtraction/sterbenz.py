"""Sterbenz's theorem: when a difference is exact."""

from fpsmt import (
    Claim,
    Format,
    all_of,
    bounded,
    canonical,
    finite,
    fminus,
    implies,
    named,
    normal,
    normalize,
    pair,
    representable,
    theorem,
)

from ..helpers.conditions import BINARY, NEGATABLE
from ..helpers.instances import ANY_P, IEEE
from ..helpers.papers import PVS, SUB, TWOS, cite


@theorem(
    source=cite(TWOS("Theorem 6", "SterbenzOppI"), SUB("Theorem 6", "SterbenzOppI"), PVS("§4.4")),
    formats=["binary64", "decimal64", "p=24,twos=true,E=150", ANY_P],
    requires=NEGATABLE,
)
def sterbenz(f: Format) -> Claim:
    """Two floats within a factor of two of each other subtract exactly."""
    x, y = f.variables("x y")
    return implies((y / 2 <= x) & (x <= 2 * y), representable(x - y, f))


@theorem(
    source=cite(TWOS("§5"), SUB("§2")),
    formats=[
        "Ni=12,Ns=15,E=0",
        "Ni=1000,Ns=1023,E=9",
        "Ni=16000000,Ns=16777215,E=149",
        "radix=10,Ni=5000000,Ns=9999999,E=101",
    ],
    expect="refuted",
)
def sterbenz_any_format(f: Format) -> Claim:
    """Two floats within a factor of two of each other subtract exactly, whatever the bounds on the mantissa."""
    return sterbenz(f)


@theorem(
    source=cite(TWOS("§5"), SUB("§2")),
    formats=["Ni=12,Ns=15,E=0"],
    requires=BINARY | {"Ni = 12, Ns = 15 and E >= 0": lambda f: (f.Ni, f.Ns) == (12, 15) and f.E >= 0},
)
def sterbenz_example(f: Format) -> Claim:
    """With mantissas from -12 to 15, (15, 0) and (14, 1) are within a factor of two, but -13 is not a float."""
    x, y = pair(15, 0, f), pair(14, 1, f)
    return all_of(bounded(x, f), bounded(y, f), y / 2 <= x, x <= 2 * y, x - y == -13, ~representable(x - y, f))


@theorem(source=TWOS("§2.2"), formats=["binary64", "decimal64", "p=24,twos=true,E=150", ANY_P], requires=NEGATABLE)
def sterbenz_negative(f: Format) -> Claim:
    """Two negative floats within a factor of two of each other subtract exactly."""
    x, y = f.variables("x y")
    return implies((2 * y <= x) & (x <= y / 2), representable(x - y, f))


@theorem(source=TWOS("§2.2"), formats=["c3x-single", "binary64", "decimal64", ANY_P])
def sterbenz_exponent_gap(f: Format) -> Claim:
    """The exponents of two canonical pairs within a factor of two of each other differ by at most one."""
    x, y = f.pairs("x y")
    return implies(
        all_of(canonical(x, f), canonical(y, f), y / 2 <= x, x <= 2 * y),
        (x.exponent <= y.exponent + 1) & (y.exponent <= x.exponent + 1),
    )


@theorem(
    source=cite(TWOS("§2.2"), SUB("§5.2")),
    formats=["c3x-single", "binary64", "decimal64", ANY_P],
    requires={"Ns <= 2*Ni, or no greatest exponent": lambda f: f.emax is None or f.Ns <= 2 * f.Ni},
)
def sterbenz_result_range(f: Format) -> Claim:
    """The difference of two floats within a factor of two lies between -y/2 and y, so it does not overflow."""
    x, y = f.variables("x y")
    return implies((y / 2 <= x) & (x <= 2 * y), all_of(-y / 2 <= x - y, x - y <= y, finite(x - y, f)))


@theorem(source=cite(TWOS("§3.3"), SUB("§3.4")), formats=["c3x-single", "binary64", "decimal64"], expect="refuted")
def sterbenz_without_subnormals(f: Format) -> Claim:
    """Two different normal floats within a factor of two of each other have a normal difference."""
    x, y = f.pairs("x y")
    difference = normalize(named("difference", x - y), f)
    return implies(all_of(normal(x, f), normal(y, f), x != y, y / 2 <= x, x <= 2 * y), normal(difference, f))


@theorem(source=PVS("§4.4", "Sterbenz"), formats=[*IEEE, ANY_P], requires={"Ni = Ns": lambda f: f.Ni == f.Ns})
def sterbenz_pair(f: Format) -> Claim:
    """The difference of two pairs within a factor of two of each other is bounded at their lesser exponent."""
    x, y = f.pairs("x y")
    return implies(all_of(y / 2 <= x, x <= 2 * y), bounded(fminus(x, y), f))
