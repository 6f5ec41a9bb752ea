"""When two roundings to nearest compute a*x + y faithfully, though a, x and y only approximate the ideal values.

The report's ideal result y1 + a1*x1, in three free reals, is any real: here it is a*x + y + d, for any real d.
"""

from fpsmt import (
    Claim,
    Format,
    Term,
    all_of,
    canonical,
    constant,
    implies,
    named,
    nearest,
    normal,
    pred,
    reals,
    succ,
    theorem,
    ulp,
)

from ..helpers.conditions import BINARY, PRECISION, Conditions
from ..helpers.definitions import is_faithful
from ..helpers.instances import ANY_P, UNBOUNDED
from ..helpers.neighbours import fpred
from ..helpers.papers import PVS

_SINGLE_OR_WIDER: Conditions = PRECISION | BINARY | {"p >= 24": lambda f: f.p >= 24}
_SINGLE_AND_DOUBLE = ("p=24,E=149", "p=53,E=1074")


def _a_posteriori(f: Format, canonical_results: bool) -> Claim:
    (a, x, y), (t, u), (d,) = f.variables("a x y"), f.pairs("t u"), reals("d")
    ideal = named("ideal", a * x + y + d)
    return implies(
        all_of(
            *([canonical(t, f), canonical(u, f)] if canonical_results else []),
            t == nearest(a * x, f),
            u == nearest(t + y, f),
            u > 0,
            implies(normal(t, f), f.radix * abs(t) <= fpred(u, f)),
            abs(d) < ulp(fpred(u, f), f) / 4,
        ),
        (pred(u, f) < ideal) & (ideal < succ(u, f)),  # u is faithful to it
    )


@theorem(
    source=PVS("§5.3, read with bounded pairs", "AxpyPos"),
    formats=["p=24,E=149", "radix=4,p=12,E=75"],
    expect="refuted",
    requires=PRECISION,
)
def axpy_pos_as_printed(f: Format) -> Claim:
    """For any bounded pairs t and u of the product and the result: u > 0 is faithful if a normal t is a digit below
    it and the inputs err by less than a quarter of an ulp."""
    return _a_posteriori(f.unbounded, canonical_results=False)


@theorem(source=PVS("§5.3, read with canonical pairs", "AxpyPos"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def axpy_pos(f: Format) -> Claim:
    """For the canonical pairs t and u of the product and the result: u > 0 is faithful if a normal t is a digit below
    it and the inputs err by less than a quarter of an ulp."""
    return _a_posteriori(f.unbounded, canonical_results=True)


def _a_priori(ratio: Term, f: Format) -> Claim:
    (a, x, y, rival), (d,) = f.variables("a x y rival"), reals("d")
    t = named("t", nearest(a * x, f))
    u = named("u", nearest(t + y, f))
    return implies(
        all_of(ratio * abs(a * x) <= abs(y), abs(d) < abs(y) * f.power(1 - f.p) / (6 * f.radix)),
        is_faithful(named("ideal", a * x + y + d), u, rival, f),
    )


@theorem(source=PVS("§5.3", "Axpy_opt"), formats=UNBOUNDED, requires=PRECISION | {"p >= 6": lambda f: f.p >= 6})
def axpy_opt(f: Format) -> Claim:
    """The result is faithful if y is radix + 1 + radix^(4-p) times the product or more, and the inputs err little."""
    return _a_priori(constant(f.radix + 1) + f.power(4 - f.p), f.unbounded)


@theorem(source=PVS("§5.3", "Axpy_simpl"), formats=_SINGLE_AND_DOUBLE, requires=_SINGLE_OR_WIDER)
def axpy_simple(f: Format) -> Claim:
    """From single precision on, the result is faithful if y is 3.00001 times the product or more, and the inputs err
    little."""
    return _a_priori(3 + constant(1) / 100_000, f.unbounded)


@theorem(source=PVS("§5.3, in the text"), formats=_SINGLE_AND_DOUBLE, requires=_SINGLE_OR_WIDER)
def axpy_simple_text(f: Format) -> Claim:
    """From single precision on, the result is faithful if y is 3.000001 times the product or more, and the inputs err
    little."""
    return _a_priori(3 + constant(1) / 1_000_000, f.unbounded)
