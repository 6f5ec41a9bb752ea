"""Fsucc and Fpred, the functions on pairs that step to the adjacent floats."""

from fpsmt import (
    Claim,
    Format,
    all_of,
    bounded,
    canonical,
    exponents,
    fopp,
    implies,
    named,
    same_pair,
    theorem,
    ulp,
    unbounded_pairs,
)

from ..helpers.conditions import PRECISION
from ..helpers.instances import ANY_P, IEEE
from ..helpers.neighbours import fpred, fsucc, step_down, step_up
from ..helpers.papers import PVS


def _steps_to_adjacent_floats(most_negative: int, f: Format) -> Claim:
    (x,), (rival,) = f.pairs("x"), f.variables("rival")
    above = named("Fsucc", step_up(x, most_negative, f))
    below = named("Fpred", step_down(x, most_negative, f))
    return implies(
        canonical(x, f),
        all_of(
            all_of(bounded(above, f), x < above, (rival <= x) | (above <= rival)),
            all_of(bounded(below, f), below < x, (x <= rival) | (rival <= below)),
        ),
    )


@theorem(source=PVS("§2.4", "Fsucc", "Fpred"), formats=IEEE, expect="refuted", requires=PRECISION)
def succ_pred_as_printed(f: Format) -> Claim:
    """With -radix^p - 1 as the most negative mantissa, Fsucc and Fpred take a canonical pair to the adjacent floats."""
    return _steps_to_adjacent_floats(-(f.radix**f.p) - 1, f)


@theorem(source=PVS("§2.4, repaired", "Fsucc", "Fpred"), formats=[*IEEE, ANY_P], requires=PRECISION)
def succ_pred(f: Format) -> Claim:
    """With -(radix^p - 1) as the most negative mantissa, Fsucc and Fpred take a canonical pair to the adjacent
    floats."""
    return _steps_to_adjacent_floats(-(f.radix**f.p - 1), f)


@theorem(source=PVS("§2.4", "FpredFoppFsucc"), formats=[*IEEE, ANY_P], requires=PRECISION)
def pred_opp_succ(f: Format) -> Claim:
    """For any pair, bounded or not, Fpred of the opposite is the opposite of Fsucc."""
    (x,) = unbounded_pairs("x", f)
    return same_pair(fpred(fopp(x), f), fopp(fsucc(x, f)))


@theorem(source=PVS("§2.4", "FsuccFoppFpred"), formats=[*IEEE, ANY_P], requires=PRECISION)
def succ_opp_pred(f: Format) -> Claim:
    """For any pair, bounded or not, Fsucc of the opposite is the opposite of Fpred."""
    (x,) = unbounded_pairs("x", f)
    return same_pair(fsucc(fopp(x), f), fopp(fpred(x, f)))


@theorem(source=PVS("§2.4", "FpredLt"), formats=[*IEEE, ANY_P], requires=PRECISION)
def pred_less(f: Format) -> Claim:
    """Fpred lowers the value of any pair, bounded or not."""
    (x,) = unbounded_pairs("x", f)
    return fpred(x, f) < x


@theorem(source=PVS("§2.4", "FsuccFpred"), formats=[*IEEE, ANY_P], requires=PRECISION)
def succ_of_pred(f: Format) -> Claim:
    """Fsucc undoes Fpred on a canonical pair."""
    (x,) = f.pairs("x")
    return implies(canonical(x, f), same_pair(fsucc(fpred(x, f), f), x))


@theorem(source=PVS("§2.4", "FpredCanonic"), formats=[*IEEE, ANY_P], requires=PRECISION)
def pred_canonical(f: Format) -> Claim:
    """Fpred keeps a pair canonical."""
    (x,) = f.pairs("x")
    return implies(canonical(x, f), canonical(fpred(x, f), f))


@theorem(source=PVS("§2.4", "FpredPos"), formats=[*IEEE, ANY_P], requires=PRECISION)
def pred_nonnegative(f: Format) -> Claim:
    """Fpred of a positive canonical pair is not negative."""
    (x,) = f.pairs("x")
    return implies(all_of(canonical(x, f), x > 0), fpred(x, f) >= 0)


@theorem(source=PVS("§2.4", "FpredDiff"), formats=[*IEEE, ANY_P], requires=PRECISION)
def pred_gap(f: Format) -> Claim:
    """The gap below a positive float is the ulp of its predecessor."""
    (x,) = f.pairs("x")
    return implies(all_of(canonical(x, f), x > 0), x - fpred(x, f) == ulp(fpred(x, f), f))


@theorem(source=PVS("§2.4", "FpredProp"), formats=[*IEEE, ANY_P], requires=PRECISION)
def pred_greatest(f: Format) -> Claim:
    """No float lies strictly between a canonical pair and its Fpred."""
    x, y = f.pairs("x y")
    return implies(all_of(canonical(x, f), canonical(y, f), x < y), x <= fpred(y, f))


@theorem(source=PVS("§5.2"), formats=[*IEEE, ANY_P], requires=PRECISION)
def pred_ulp_at_power(f: Format) -> Claim:
    """Just below a power of the radix that is above the least normal value, the ulp is one digit smaller."""
    (x,), (k,) = f.pairs("x"), exponents("k", f)
    return implies(
        all_of(canonical(x, f), x == f.power(k), x > f.least_normal()),
        ulp(fpred(x, f), f) == ulp(x, f) / f.radix,
    )
