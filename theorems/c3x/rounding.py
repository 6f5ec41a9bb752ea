"""How well the TMS320C3x rounds, when an operation on singles is followed by RND."""

from fpsmt import Claim, Format, InputError, Term, all_of, c3x, implies, named, rd, rn, ru, theorem

from ..helpers.chip import (
    EITHER_R1,
    GUARDED,
    SINGLE,
    Instances,
    in_normal_range,
    nearest_ties_up,
    rangeless,
    readings,
    unit,
)
from ..helpers.papers import EXACT, ODD, ours

# One operation at a time, which keeps each proof short, under the readings that it consults.
_EACH_OPERATION: Instances = [
    *((fmt, reading | {"op": "addf"}) for fmt, reading in EITHER_R1),
    *((fmt, reading | {"op": "subf"}) for fmt, reading in readings(SINGLE)),
    (SINGLE, {"op": "mpyf"}),
]


@theorem(source=EXACT("§3"), formats=_EACH_OPERATION, requires=GUARDED)
def c3x_faithful(f: Format, op: str = "all", guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """ADDF, SUBF and MPYF, each followed by RND, round faithfully, absent underflow and overflow. Each declared
    instance is about the one operation that `op` names."""
    dp = unit(f, guard, r1, r2)
    x, y = f.variables("x y")
    singles = rangeless(dp.single)

    def faithful(name: str, register: Term, exact: Term) -> Claim:
        r = named(name, dp.rnd(register))
        return implies(in_normal_range(exact, dp.single), (r == rd(exact, singles)) | (r == ru(exact, singles)))

    claims = {
        "addf": faithful("s", dp.addf(x, y), x + y),
        "subf": faithful("d", dp.subf(x, y), x - y),
        "mpyf": faithful("p", dp.mpyf(x, y), x * y),
    }
    if op not in ("all", *claims):
        raise InputError("op must be all, addf, subf or mpyf")
    return all_of(*claims.values()) if op == "all" else claims[op]


def _rounds_ties_up(dp: c3x.Datapath, register: Term, exact: Term) -> Claim:
    r = named("r", dp.rnd(named("register", register)))
    return implies(in_normal_range(exact, dp.single), r == nearest_ties_up(exact, dp.single))


@theorem(source=ours(EXACT("§3")), formats=EITHER_R1, requires=GUARDED)
def c3x_add_correctly_rounded(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """ADDF, then RND, gives the nearest single with ties toward +infinity, absent underflow and overflow.
    Neither instruction consults R2."""
    dp = unit(f, guard, r1, r2)
    x, y = f.variables("x y")
    return _rounds_ties_up(dp, dp.addf(x, y), x + y)


@theorem(source=ours(EXACT("§3")), formats=EITHER_R1, expect="refuted", requires=GUARDED)
def c3x_sub_correctly_rounded(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """SUBF, then RND, gives the nearest single with ties toward +infinity, absent underflow and overflow.
    This does hold under the other reading R2."""
    dp = unit(f, guard, r1, r2)
    x, y = f.variables("x y")
    return _rounds_ties_up(dp, dp.subf(x, y), x - y)


@theorem(source=ours(ODD("§IV.B")), formats=[SINGLE], requires=GUARDED)
def c3x_mul_correctly_rounded(f: Format, guard: int = 8) -> Claim:
    """MPYF, then RND, gives the nearest single with ties toward +infinity, absent underflow and overflow."""
    dp = unit(f, guard)
    x, y = f.variables("x y")
    return _rounds_ties_up(dp, dp.mpyf(x, y), x * y)


def _product_rounds_to_even(f: Format, guard: int, product: str) -> Claim:
    dp = c3x.Datapath.for_format(f, guard_bits=guard, product=product, ties="even")
    x, y = f.variables("x y")
    r = named("r", dp.rnd(named("register", dp.mpyf(x, y))))
    return implies(in_normal_range(x * y, dp.single), r == rn(x * y, rangeless(dp.single)))


@theorem(source=ODD("§IV.B"), formats=[SINGLE], requires=GUARDED)
def c3x_multiplier(f: Format, guard: int = 8) -> Claim:
    """If MPYF rounded its product to odd and RND broke ties to even, they would round correctly to nearest even."""
    return _product_rounds_to_even(f, guard, product="odd")


@theorem(source=ODD("§IV.B"), formats=[SINGLE], expect="refuted", requires=GUARDED)
def c3x_multiplier_truncating(f: Format, guard: int = 8) -> Claim:
    """If RND broke ties to even, the chip's truncating MPYF would be enough to round correctly to nearest even."""
    return _product_rounds_to_even(f, guard, product="truncate")
