"""The facts about integers that the Coq appendix proves on its way. Of the format they use at most the radix."""

from fpsmt import Claim, Format, exponents, implies, integers, theorem

from ..helpers.instances import ANY_P, IEEE
from ..helpers.papers import SUB


@theorem(source=SUB("appendix", "Zpower_nat_S"), formats=[*IEEE, ANY_P])
def power_successor(f: Format) -> Claim:
    """radix^(n+1) is radix times radix^n."""
    (n,) = exponents("n", f, low=0)
    return f.power(n + 1) == f.radix * f.power(n)


@theorem(source=SUB("appendix", "Zlt_Zpower_nat"), formats=[*IEEE, ANY_P])
def power_exceeds_exponent_step(f: Format) -> Claim:
    """The induction step of n < radix^n: if a natural number n is below a power of the radix, then n + 1 is below the
    next power."""
    (n,), (k,) = integers("n", 0), exponents("k", f, low=0)
    return implies(n < f.power(k), n + 1 < f.power(k + 1))


@theorem(source=SUB("appendix", "nat_div_one", "Z_div_one"), formats=["binary64", ANY_P])
def divisor_of_one(f: Format) -> Claim:
    """The only natural number with an integer multiple equal to 1 is 1."""
    (n,), (z,) = integers("n", 0), integers("z")
    return implies(z * n == 1, n == 1)
