"""The numerical examples of the paper on exact operations. They have no variables, so evaluation decides them."""

from fpsmt import (
    Claim,
    Format,
    Term,
    all_of,
    bounded,
    constant,
    named,
    normal,
    normalize,
    pair,
    rd,
    representable,
    rn,
    ru,
    rz,
    same_pair,
    sqrt,
    subnormal,
    theorem,
    ulp,
)

from ..helpers.conditions import BINARY, NATURAL_E, PRECISION, Conditions
from ..helpers.definitions import Number
from ..helpers.extended import extended
from ..helpers.instances import ANY_P, UNBOUNDED
from ..helpers.papers import EXACT

_FOUR_BITS: Conditions = PRECISION | BINARY | {"p = 4": lambda f: f.p == 4}
_OVER_FOUR_BITS: Conditions = PRECISION | BINARY | NATURAL_E | {"p > 4": lambda f: f.p > 4}
_BOTH_PARITIES = ("p=4,E=149", "p=4,E=1074")
_WIDE = ("p=53,E=1074", "p=5,E=0")


def _is_lost(error: Term, expected: Number, f: Format) -> Claim:
    """The correcting term has the value that the paper gives, and is no float."""
    error = named("error", error)
    return (error == expected) & ~representable(error, f)


def _half_down(E: int) -> int:
    return E // 2


def _half_up(E: int) -> int:
    return (E + 1) // 2


def _product_example(error_mantissa: int, f: Format) -> Claim:
    x = named("x", pair(9, -_half_down(f.E) - 1, f))
    y = named("y", pair(11, -_half_up(f.E), f))
    product = named("product", rn(x * y, f))
    result = pair(12, 2 - f.E, f)
    return all_of(
        normal(x, f),
        normal(y, f),
        x * y == pair(99, -f.E - 1, f),
        product == result,
        normal(result, f),
        _is_lost(x * y - product, pair(error_mantissa, -f.E - 1, f), f),
    )


_PRODUCT = _FOUR_BITS | {"E >= 1": lambda f: f.E >= 1}


@theorem(source=EXACT("§4"), formats=_BOTH_PARITIES, expect="refuted", requires=_PRODUCT)
def mul_example_as_printed(f: Format) -> Claim:
    """Two normal operands have a normal product whose error, -3 * 2^(-E-1), is no float."""
    return _product_example(error_mantissa=-3, f=f.unbounded)


@theorem(source=EXACT("§4, repaired"), formats=_BOTH_PARITIES, requires=_PRODUCT)
def mul_example(f: Format) -> Claim:
    """Two normal operands have a normal product whose error, 3 * 2^(-E-1), is no float."""
    return _product_example(error_mantissa=3, f=f.unbounded)


@theorem(
    source=EXACT("§5"),
    formats=[("p=24,E=149", {"k": 8}), "p=5,E=0", ANY_P],
    requires=_OVER_FOUR_BITS | {"0 < k < p": lambda f, k: 0 < k < f.p},
)
def add_example(f: Format, k: int = 4) -> Claim:
    """A sum that is cut to p + k bits and then rounded by adding half an ulp is faithful, yet its error is no float."""
    f = f.unbounded
    x = named("x", pair(-f.power(f.p - 1) - 1, f.p + 1, f))
    y = named("y", pair(f.power(f.p) - 3, 0, f))
    cut = named("cut", rz(x + y, extended(f, k)))
    s = named("s", rd(cut + ulp(cut, f) / 2, f))
    return all_of(
        normal(x, f),
        normal(y, f),
        cut == -constant(f.power(2 * f.p)) - f.power(f.p),
        s == -f.power(2 * f.p),
        s == ru(x + y, f),
        _is_lost(x + y - s, -constant(f.power(f.p)) - 3, f),
    )


def _quotient_example(error_mantissa: int, f: Format) -> Claim:
    x = named("x", pair(9, 3 - f.E, f))
    y = named("y", pair(13, -_half_down(f.E), f))
    q = named("q", pair(11, -_half_up(f.E) - 1, f))
    return all_of(
        bounded(x, f),
        bounded(y, f),
        q == rn(x / y, f),
        q == rd(x / y, f),
        q.exponent + y.exponent == -f.E - 1,
        _is_lost(x - q * y, pair(error_mantissa, -f.E - 1, f), f),
    )


_QUOTIENT = _FOUR_BITS | {"E >= 2": lambda f: f.E >= 2}


@theorem(source=EXACT("§6"), formats=_BOTH_PARITIES, expect="refuted", requires=_QUOTIENT)
def div_example_1_as_printed(f: Format) -> Claim:
    """A quotient misses condition (1) by one, and its correcting term, -107 * 2^(-E-1), is no float."""
    return _quotient_example(error_mantissa=-107, f=f.unbounded)


@theorem(source=EXACT("§6, repaired"), formats=_BOTH_PARITIES, requires=_QUOTIENT)
def div_example_1(f: Format) -> Claim:
    """A quotient misses condition (1) by one, and its correcting term, 2^(-E-1), is no float."""
    return _quotient_example(error_mantissa=1, f=f.unbounded)


@theorem(source=EXACT("§6"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION | NATURAL_E)
def div_example_2(f: Format) -> Claim:
    """A tiny quotient rounds up to the least float, and its correcting term is no float and dwarfs the dividend."""
    f = f.unbounded
    x = named("x", pair(1, f.p - f.E, f))
    y = named("y", pair(1, 2 * f.p + 1, f))
    q = named("q", ru(x / y, f))
    return all_of(bounded(x, f), bounded(y, f), q == f.eta, _is_lost(x - q * y, -(f.power(f.p + 1) - 1) * x, f))


@theorem(
    source=EXACT("§7"),
    formats=["p=5,E=3"],
    requires=PRECISION | BINARY | {"p = 5 and E = 3": lambda f: (f.p, f.E) == (5, 3)},
)
def sqrt_subnormal_example(f: Format) -> Claim:
    """With p = 5 and E = 3, the root of 1 is the subnormal pair (8, -3)."""
    root = normalize(named("root", rn(sqrt(pair(1, 0, f)), f)), f)
    return same_pair(root, pair(8, -3, f)) & subnormal(root, f)


@theorem(
    source=EXACT("§7"),
    formats=["p=4,E=1074", "p=4,E=2"],
    requires=_FOUR_BITS | {"an even E >= 2": lambda f: f.E >= 2 and f.E % 2 == 0},
)
def sqrt_example_even(f: Format) -> Claim:
    """For an even E, a root misses the exponent condition by two, and its correcting term is no float."""
    x = named("x", pair(10, 1 - f.E, f))
    q = named("q", pair(9, -1 - _half_down(f.E), f))
    return all_of(
        bounded(x, f),
        q == rn(sqrt(x), f),
        2 * q.exponent == -f.E - 2,
        _is_lost(x - q * q, -pair(1, -f.E - 2, f), f),
    )


@theorem(
    source=EXACT("§7"),
    formats=["p=4,E=149", "p=4,E=1"],
    requires=_FOUR_BITS | {"an odd E >= 1": lambda f: f.E >= 1 and f.E % 2 == 1},
)
def sqrt_example_odd(f: Format) -> Claim:
    """For an odd E, a root misses the exponent condition by one, and its correcting term is no float."""
    x = named("x", pair(10, 3 - f.E, f))
    q = named("q", pair(13, -_half_up(f.E), f))
    return all_of(
        bounded(x, f),
        q == rn(sqrt(x), f),
        2 * q.exponent == -f.E - 1,
        _is_lost(x - q * q, -pair(9, -f.E - 1, f), f),
    )


def _faithful_root_example(root_exponent: int, f: Format) -> Claim:
    """The paper writes the root as 2^(p+1) - 3 - alpha*2^-p, with 9/16 < alpha <= 9*sqrt(2)/4."""
    two_to_p = constant(f.power(f.p))
    x = named("x", pair(two_to_p - 3, f.p + 2, f))
    q = named("q", pair(two_to_p - 1, root_exponent, f))
    alpha_max = named("alpha_max", rd(sqrt(constant(81) / 8), f))  # 9*sqrt(2)/4 is the root of 81/8

    def root_with(alpha: Term) -> Term:
        return 2 * two_to_p - 3 - alpha / two_to_p

    return all_of(
        bounded(x, f),
        root_with(alpha_max) ** 2 < x,
        x < root_with(constant(9) / 16) ** 2,
        rn(sqrt(x), f) == pair(two_to_p - 2, root_exponent, f),
        ru(sqrt(x), f) == q,
        _is_lost(x - q * q, -4 * (two_to_p + 1), f),
    )


@theorem(source=EXACT("§7"), formats=_WIDE, expect="refuted", requires=_OVER_FOUR_BITS)
def sqrt_example_faithful_as_printed(f: Format) -> Claim:
    """The root of (2^p - 3, p + 2) is nearest to (2^p - 2, 2). Its other neighbour, (2^p - 1, 2), leaves a
    correcting term that is no float."""
    return _faithful_root_example(root_exponent=2, f=f.unbounded)


@theorem(source=EXACT("§7, repaired"), formats=_WIDE, requires=_OVER_FOUR_BITS)
def sqrt_example_faithful(f: Format) -> Claim:
    """The root of (2^p - 3, p + 2) is nearest to (2^p - 2, 1). Its other neighbour, (2^p - 1, 1), leaves a
    correcting term that is no float."""
    return _faithful_root_example(root_exponent=1, f=f.unbounded)
