"""The correcting term of a sum."""

from fpsmt import (
    Claim,
    Format,
    all_of,
    bounded,
    canonical,
    faithful,
    implies,
    integers,
    min,
    named,
    nearest,
    pair_at,
    representable,
    theorem,
    where,
)

from ..helpers.conditions import PRECISION
from ..helpers.instances import ANY_P, IEEE, UNBOUNDED
from ..helpers.papers import EXACT, PVS, cite


@theorem(source=cite(EXACT("Theorem 4", "errorBoundedPlus"), PVS("§4.5")), formats=[*IEEE, ANY_P], requires=PRECISION)
def add_error(f: Format) -> Claim:
    """The error of a sum or a difference rounded to nearest is a float."""
    x, y = f.variables("x y")
    (subtract,) = integers("subtract", 0, 1)  # one operation at a time, as only one of the two may overflow
    exact = x + where(subtract == 1, -y, y)
    s = named("s", nearest(exact, f))
    return representable(named("error", exact - s), f)


@theorem(source=EXACT("§1 and §5"), formats=IEEE, expect="refuted", requires=PRECISION)
def add_error_directed(f: Format) -> Claim:
    """The error of a sum is a float in any rounding mode."""
    x, y = f.variables("x y")
    s = named("s", faithful(x + y, f))
    return representable(named("error", x + y - s), f)


@theorem(source=PVS("§4.5", "errorBoundedPlus"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def add_error_exponent(f: Format) -> Claim:
    """The error of a sum rounded to nearest has a bounded pair at the lesser exponent of the operands."""
    x, y = f.pairs("x y")
    s = named("s", nearest(x + y, f.unbounded))
    return bounded(pair_at(named("error", x + y - s), min(x.exponent, y.exponent), f), f)


@theorem(source=EXACT("§5"), formats=[*IEEE, ANY_P], requires=PRECISION)
def add_error_close_exponents(f: Format) -> Claim:
    """In any rounding mode, the error of a sum is a float if the exponents are close. The paper gives no
    threshold; here it is p."""
    x, y = f.pairs("x y")
    s = named("s", faithful(x + y, f))
    return implies(abs(x.exponent - y.exponent) <= f.p, representable(named("error", x + y - s), f))


@theorem(source=EXACT("§5"), formats=[*IEEE, ANY_P], requires=PRECISION)
def add_far_exponents(f: Format) -> Claim:
    """A sum rounded to nearest is its larger operand if the exponents are far apart. The paper gives no
    threshold; here it is p + 2."""
    x, y = f.pairs("x y")
    return implies(all_of(canonical(x, f), x.exponent - y.exponent >= f.p + 2), nearest(x + y, f) == x)
