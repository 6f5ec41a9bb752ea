"""The standard roundings, as the PVS report defines them, are rounding modes; and their symmetries."""

from fpsmt import (
    Claim,
    Format,
    all_of,
    fabs,
    faithful,
    fopp,
    implies,
    named,
    nearest,
    ra,
    rd,
    reals,
    rn,
    ru,
    rz,
    theorem,
)

from ..helpers.conditions import PRECISION
from ..helpers.definitions import (
    Definition,
    Rounding,
    assumed,
    is_max,
    is_min,
    is_nearest,
    is_nearest_away,
    is_nearest_even,
    is_rounding_mode,
    is_toward_zero,
    is_unique,
)
from ..helpers.instances import ANY_P, IEEE, UNBOUNDED
from ..helpers.papers import EXACT, PVS, cite


def _is_unique_mode(definition: Definition, witness: Rounding, f: Format) -> Claim:
    return is_rounding_mode(definition, witness, f.unbounded) & is_unique(definition, f.unbounded)


@theorem(source=PVS("§3.1", "isMin_RoundedMode", "isMin_Unique"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def rounding_min(f: Format) -> Claim:
    """Taking the greatest float at or below a real is a rounding mode with one result."""
    return _is_unique_mode(is_min, rd, f)


@theorem(source=PVS("§3.1", "isMax_RoundedMode", "isMax_Unique"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def rounding_max(f: Format) -> Claim:
    """Taking the least float at or above a real is a rounding mode with one result."""
    return _is_unique_mode(is_max, ru, f)


@theorem(source=PVS("§3.1", "ToZero_RoundedMode", "ToZero_Unique"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def rounding_to_zero(f: Format) -> Claim:
    """Rounding toward zero is a rounding mode with one result."""
    return _is_unique_mode(is_toward_zero, rz, f)


@theorem(source=PVS("§3.1", "Nearest_RoundedMode"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def rounding_nearest(f: Format) -> Claim:
    """Taking any nearest float is a rounding mode."""
    return is_rounding_mode(is_nearest, nearest, f.unbounded)


@theorem(source=PVS("§3.1"), formats=IEEE, expect="refuted", requires=PRECISION)
def nearest_unique(f: Format) -> Claim:
    """Every real has just one nearest float."""
    return is_unique(is_nearest, f)


@theorem(source=PVS("§3.1", "EvenNearest_RoundedMode", "EvenNearest_Unique"), formats=UNBOUNDED, requires=PRECISION)
def rounding_nearest_even(f: Format) -> Claim:
    """Rounding to nearest with ties to an even mantissa is a rounding mode with one result."""
    return _is_unique_mode(is_nearest_even, rn, f)


@theorem(
    source=PVS("§3.1", "AFZNearest_RoundedMode", "AFZNearest_Unique"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION
)
def rounding_nearest_away(f: Format) -> Claim:
    """Rounding to nearest with ties away from zero is a rounding mode with one result."""
    return _is_unique_mode(is_nearest_away, ra, f)


@theorem(source=PVS("§3.2", "MinOppMax", "MaxOppMin"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def min_opp_max(f: Format) -> Claim:
    """Negation exchanges rounding down and rounding up."""
    f = f.unbounded
    (r,), (c,), (rival,) = reals("r"), f.pairs("c"), f.variables("rival")
    return all_of(
        implies(assumed(is_min, r, c, f), is_max(-r, fopp(c), rival, f)),
        implies(assumed(is_max, r, c, f), is_min(-r, fopp(c), rival, f)),
    )


@theorem(source=PVS("§3.2", "NearestFopp", "NearestFabs"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def nearest_symmetric(f: Format) -> Claim:
    """A nearest float stays nearest when both it and the real are negated, or lose their signs. Rounding to
    nearest even commutes with negation."""
    f = f.unbounded
    (r,), (c,), (rival,) = reals("r"), f.pairs("c"), f.variables("rival")
    mirrored = is_nearest(-r, fopp(c), rival, f) & is_nearest(abs(r), fabs(c), rival, f)
    return all_of(implies(assumed(is_nearest, r, c, f), mirrored), rn(-r, f) == -rn(r, f))


@theorem(
    source=cite(PVS("§3.2", "RleRoundedR0", "RleRoundedLessR0"), EXACT("§6")),
    formats=[*UNBOUNDED, ANY_P],
    requires=PRECISION,
)
def rounding_sign(f: Format) -> Claim:
    """No rounding mode crosses zero."""
    (r,) = reals("r")
    c = named("c", faithful(r, f.unbounded))
    return all_of(implies(r >= 0, c >= 0), implies(r <= 0, c <= 0))
