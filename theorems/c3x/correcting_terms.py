"""Whether the TMS320C3x shows the lost correcting terms of the paper on exact operations."""

from typing import NamedTuple

from fpsmt import Claim, Format, Term, c3x, constant, exponents, implies, named, representable, rn, sqrt, theorem

from ..helpers.chip import EITHER_R1, GUARDED, SINGLE, gradual, in_normal_range, unit
from ..helpers.conditions import Conditions
from ..helpers.papers import EXACT, ours

_ROOM_FOR_THE_EXAMPLE: Conditions = GUARDED | {
    "p > 4 and p >= guard + 2": lambda f, guard: f.p > 4 and f.p >= guard + 2,
    "emax >= 2p + 1": lambda f: f.emax is not None and f.emax > 2 * f.p,
}


class _Sum(NamedTuple):
    a: Term
    b: Term
    rounded: Term  # what the paper says that the chip returns for a + b


def _sum_of_section_5(p: int, scale: Term) -> _Sum:
    return _Sum(
        a=named("a", (-(2 ** (2 * p)) - 2 ** (p + 1)) * scale),
        b=named("b", (2**p - 3) * scale),
        rounded=-(2 ** (2 * p)) * scale,
    )


def _loses_its_error(example: _Sum, register: Term, dp: c3x.Datapath) -> Claim:
    """RND takes the register to the paper's result, whose error is not even a subnormal single."""
    r = named("r", dp.rnd(register))
    return (r == example.rounded) & ~representable(example.a + example.b - r, gradual(dp.single))


def _root_of_section_7_loses_its_error(dp: c3x.Datapath) -> Claim:
    p = dp.single.p
    c = named("c", constant((2**p - 3) * 2 ** (p + 2)))
    q = named("q", dp.rnd(rn(sqrt(c), gradual(dp.extended))))
    below_the_root: int = 2 ** (p + 1) - 2
    return (q == below_the_root) & ~representable(c - q * q, gradual(dp.single))


@theorem(source=EXACT("§5"), formats=EITHER_R1, expect="refuted", requires=_ROOM_FOR_THE_EXAMPLE)
def c3x_correcting_terms_as_printed(f: Format, guard: int = 8, r1: str = "shift") -> Claim:
    """ADDF, then RND, takes -2^2p - 2^(p+1) and 2^p - 3 to -2^2p, with an error that is not representable."""
    dp = unit(f, guard, r1)
    example = _sum_of_section_5(dp.single.p, scale=constant(1))
    return _loses_its_error(example, dp.addf(example.a, example.b), dp)


@theorem(source=EXACT("§3, §5 and §7, repaired"), formats=EITHER_R1, requires=_ROOM_FOR_THE_EXAMPLE)
def c3x_correcting_terms(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """Written with SUBF, the paper's addition example has no representable correcting term, at any scale. Nor has its
    square root example, if the root reaches RND as the nearest extended value."""
    dp = unit(f, guard, r1, r2)
    p, emin = dp.single.p, dp.single.emin
    emax = -emin
    highest_scale = emax - (2 * p + 1)  # |a| is below 2^(2p+1) times the scale
    (k,) = exponents("k", dp.single, low=emin, high=max(emin, highest_scale))
    example = _sum_of_section_5(p, scale=dp.single.power(k))
    return _loses_its_error(example, dp.subf(example.a, -example.b), dp) & _root_of_section_7_loses_its_error(dp)


@theorem(source=ours(EXACT("§5")), formats=[SINGLE], expect="refuted", requires=GUARDED)
def c3x_sub_correcting_term(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """The error of SUBF, then RND, is representable, if only as a subnormal, absent underflow and overflow."""
    dp = unit(f, guard, r1, r2)
    x, y = f.variables("x y")
    r = named("r", dp.rnd(dp.subf(x, y)))
    return implies(in_normal_range(x - y, dp.single), representable(named("error", x - y - r), gradual(dp.single)))
