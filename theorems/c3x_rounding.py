"""How well the TMS320C3x rounds, when an operation on singles is followed by RND."""

from fpsmt import (
    Claim,
    Format,
    InputError,
    Term,
    all_of,
    c3x,
    constant,
    exponents,
    implies,
    named,
    rd,
    representable,
    rn,
    ru,
    sqrt,
    theorem,
)

from .c3x_support import (
    EITHER_R1,
    GUARDED,
    SINGLE,
    gradual,
    in_normal_range,
    nearest_ties_up,
    rangeless,
    readings,
    unit,
)
from .conditions import Conditions
from .papers import EXACT, ODD

ROOM_FOR_THE_EXAMPLE: Conditions = GUARDED | {
    "p > 4 and p >= guard + 2": lambda f, guard: f.p > 4 and f.p >= guard + 2,
    "emax >= 2p + 1": lambda f: f.emax is not None and f.emax > 2 * f.p,
}


# Only SUBF consults R2, so the other two are not proved again under its second reading.
@theorem(
    source=EXACT("§3"),
    formats=[*readings(SINGLE, r2=("after",)), *((f, r | {"op": "subf"}) for f, r in readings(SINGLE, r2=("before",)))],
    requires=GUARDED,
)
def c3x_faithful(f: Format, op: str = "all", guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """ADDF, SUBF and MPYF, each followed by RND, round faithfully, absent underflow and overflow."""
    dp = unit(f, guard, r1, r2)
    x, y = f.variables("x y")

    def faithful(name: str, register: Term, exact: Term) -> Claim:
        r, singles = named(name, dp.rnd(register)), rangeless(dp.single)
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


@theorem(source=EXACT("§3"), formats=EITHER_R1, requires=GUARDED)
def c3x_add_correctly_rounded(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """ADDF, then RND, gives the nearest single with ties toward +infinity, absent underflow and overflow.
    Neither instruction consults R2."""
    dp = unit(f, guard, r1, r2)
    x, y = f.variables("x y")
    return _rounds_ties_up(dp, dp.addf(x, y), x + y)


@theorem(source=EXACT("§3"), formats=readings(SINGLE, r2=("after",)), expect="refuted", requires=GUARDED)
def c3x_sub_correctly_rounded(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """SUBF, then RND, gives the nearest single with ties toward +infinity, absent underflow and overflow.
    This does hold under the other reading R2."""
    dp = unit(f, guard, r1, r2)
    x, y = f.variables("x y")
    return _rounds_ties_up(dp, dp.subf(x, y), x - y)


@theorem(source=ODD("§IV.B"), formats=[SINGLE], requires=GUARDED)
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
    return _product_rounds_to_even(f, guard, "odd")


@theorem(source=ODD("§IV.B"), formats=[SINGLE], expect="refuted", requires=GUARDED)
def c3x_multiplier_truncating(f: Format, guard: int = 8) -> Claim:
    """If RND broke ties to even, the chip's truncating MPYF would be enough to round correctly to nearest even."""
    return _product_rounds_to_even(f, guard, "truncate")


def _addition_example(dp: c3x.Datapath, scale: Term, subtract: bool) -> Claim:
    p = dp.single.p
    a, b = named("a", (-(1 << 2 * p) - (2 << p)) * scale), named("b", ((1 << p) - 3) * scale)
    r = named("r", dp.rnd(dp.subf(a, -b) if subtract else dp.addf(a, b)))
    return (r == -(1 << 2 * p) * scale) & ~representable(a + b - r, gradual(dp.single))


def _root_example(dp: c3x.Datapath) -> Claim:
    p = dp.single.p
    c = named("c", constant(((1 << p) - 3) * (4 << p)))
    q = named("q", dp.rnd(rn(sqrt(c), gradual(dp.extended))))
    return (q == (2 << p) - 2) & ~representable(c - q * q, gradual(dp.single))


@theorem(source=EXACT("§5"), formats=EITHER_R1, expect="refuted", requires=ROOM_FOR_THE_EXAMPLE)
def c3x_correcting_terms_as_printed(f: Format, guard: int = 8, r1: str = "shift") -> Claim:
    """ADDF, then RND, takes -2^2p - 2^(p+1) and 2^p - 3 to -2^2p, with an error that is not representable."""
    return _addition_example(unit(f, guard, r1), constant(1), subtract=False)


@theorem(source=EXACT("§3, §5 and §7"), formats=readings(SINGLE, r2=("after",)), requires=ROOM_FOR_THE_EXAMPLE)
def c3x_correcting_terms(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """Written with SUBF, the paper's addition example has no representable correcting term, at any scale. Nor has its
    square root example, if the root reaches RND as the nearest extended value."""
    dp = unit(f, guard, r1, r2)
    low = dp.single.emin
    (k,) = exponents("k", dp.single, low, max(low, -low - 2 * dp.single.p - 1))
    return _addition_example(dp, dp.single.power(k), subtract=True) & _root_example(dp)


@theorem(source=EXACT("§5"), formats=[SINGLE], expect="refuted", requires=GUARDED)
def c3x_sub_correcting_term(f: Format, guard: int = 8, r1: str = "shift", r2: str = "after") -> Claim:
    """The error of SUBF, then RND, is representable, if only as a subnormal, absent underflow and overflow."""
    dp = unit(f, guard, r1, r2)
    x, y = f.variables("x y")
    error = named("error", x - y - named("r", dp.rnd(dp.subf(x, y))))
    return implies(in_normal_range(x - y, dp.single), representable(error, gradual(dp.single)))
