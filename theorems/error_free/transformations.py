"""The classic algorithms that compute a correcting term."""

from fpsmt import Claim, Format, all_of, implies, representable, theorem

from ..helpers import algorithms
from ..helpers.conditions import BINARY, PRECISION
from ..helpers.derived import derived
from ..helpers.instances import ANY_P


@theorem(source="Classic, due to Dekker", formats=["binary64", ANY_P], requires=PRECISION | BINARY)
def fast_two_sum(f: Format) -> Claim:
    """Three operations give a rounded sum and its exact error, if the first operand is the larger."""
    a, b = f.variables("a b")
    s, t = algorithms.fast_two_sum(a, b, f)
    return implies(abs(a) >= abs(b), s + t == a + b)


@theorem(source="Classic, due to Knuth", formats=["binary64", ANY_P], requires=PRECISION)
def two_sum(f: Format) -> Claim:
    """Six operations give a rounded sum and its exact error, whichever operand is the larger."""
    a, b = f.variables("a b")
    s, t = algorithms.two_sum(a, b, f)
    return s + t == a + b


@theorem(source="Classic", formats=["binary64", "decimal64", ANY_P], requires=PRECISION)
def two_product(f: Format) -> Claim:
    """A fused multiply-add gives the exact error of a product, if the operands' exponents sum to at least -E."""
    x, y = f.pairs("x y")
    product, error = algorithms.two_product(x, y, f)
    return implies(x.exponent + y.exponent >= -f.E, product + error == x * y)


@theorem(
    source="Classic, due to Veltkamp",
    formats=["binary64"],
    requires=PRECISION | {"2 <= s <= p - 2": lambda f, s: f.p >= 4 if s is None else 2 <= s <= f.p - 2},
)
def veltkamp_split(f: Format, s: int | None = None) -> Claim:
    """Four operations split a float exactly into p - s digits and s digits (s - 1 in radix 2, where the sign saves
    one). s defaults to half of p, rounded up."""
    (x,) = f.variables("x")
    s = algorithms.halfway(f) if s is None else s
    high, low = algorithms.veltkamp_split(x, s, f)
    low_digits = s - 1 if f.radix == 2 and s > 1 else s
    return all_of(
        high + low == x,
        representable(high, derived("a format of p - s digits", f, p=f.p - s)),
        representable(low, derived("a format of s digits", f, p=low_digits)),
    )


@theorem(
    source="Classic, due to Dekker",
    formats=["p=4,emin=-1,emax=5"],
    requires=PRECISION | {"p >= 4": lambda f: f.p >= 4, "radix 2 or an even p": lambda f: f.radix == 2 or f.p % 2 == 0},
)
def dekker_product(f: Format) -> Claim:
    """Seventeen operations, none of them fused, give a rounded product and its exact error, if the operands'
    exponents sum to at least -E."""
    x, y = f.pairs("x y")
    product, error = algorithms.dekker_product(x, y, f)
    return implies(x.exponent + y.exponent >= -f.E, product + error == x * y)
