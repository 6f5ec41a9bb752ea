"""When the order of exponents follows the order of magnitudes."""

from fpsmt import Claim, Format, all_of, canonical, implies, pair, theorem

from ..helpers.conditions import BINARY, Conditions
from ..helpers.instances import ANY_P
from ..helpers.papers import PVS, SUB, TWOS, cite

NEARLY_SYMMETRIC: Conditions = {"|Ni - Ns| <= 1": lambda f: abs(f.Ni - f.Ns) <= 1}
FORMATS = ["binary64", "p=24,twos=true,E=150", "radix=10,Ni=9999998,Ns=9999999,E=101"]


@theorem(
    source=cite(
        TWOS("Theorem 3", "LexicoPosCanI", "LexicoNegCanI"), SUB("Theorem 3", "LexicoPosCanI"), PVS("§4.3", "Lexico")
    ),
    formats=["binary64", "Ni=16000000,Ns=16777215,E=149", "decimal64", ANY_P],
)
def lexico_same_sign(f: Format) -> Claim:
    """A canonical pair has no greater exponent than any pair of the same sign and at least its magnitude."""
    x, y = f.pairs("x y")
    return implies(all_of(canonical(x, f), abs(x) <= abs(y), x * y >= 0), x.exponent <= y.exponent)


@theorem(
    source=cite(TWOS("Theorem 4", "LexicoCanI"), SUB("Theorem 4", "LexicoCanI")),
    formats=[*FORMATS, ANY_P],
    requires=NEARLY_SYMMETRIC,
)
def lexico_magnitude(f: Format) -> Claim:
    """A canonical pair has no greater exponent than any pair of greater magnitude."""
    x, y = f.pairs("x y")
    return implies(all_of(canonical(x, f), abs(x) < abs(y)), x.exponent <= y.exponent)


@theorem(
    source=cite(TWOS("Corollary 1"), SUB("Corollary 1")), formats=FORMATS, expect="refuted", requires=NEARLY_SYMMETRIC
)
def lexico_corollary_as_printed(f: Format) -> Claim:
    """A canonical pair has no greater magnitude than any pair of greater exponent."""
    x, y = f.pairs("x y")
    return implies(all_of(canonical(x, f), x.exponent < y.exponent), abs(x) <= abs(y))


@theorem(
    source=cite(TWOS("Corollary 1, repaired"), SUB("Corollary 1, repaired")),
    formats=[*FORMATS, ANY_P],
    requires=NEARLY_SYMMETRIC,
)
def lexico_corollary(f: Format) -> Claim:
    """A pair has no greater magnitude than any canonical pair of greater exponent."""
    x, y = f.pairs("x y")
    return implies(all_of(canonical(y, f), x.exponent < y.exponent), abs(x) <= abs(y))


@theorem(
    source=cite(TWOS("§4.2"), SUB("§3.5")),
    formats=["Ni=9,Ns=7,E=0", "Ni=16777217,Ns=16777215,E=149", "radix=10,Ni=5000000,Ns=9999999,E=101"],
    expect="refuted",
)
def lexico_any_format(f: Format) -> Claim:
    """A canonical pair has no greater exponent than any pair of greater magnitude, whatever the bounds Ni and Ns."""
    return lexico_magnitude(f)


@theorem(
    source=cite(TWOS("§4.2"), SUB("§3.5")),
    formats=["Ni=9,Ns=7,E=0"],
    requires=BINARY | {"Ni = 9, Ns = 7 and E >= 0": lambda f: (f.Ni, f.Ns) == (9, 7) and f.E >= 0},
)
def lexico_example(f: Format) -> Claim:
    """With mantissas from -9 to 7, the magnitudes and exponents of the canonical (4, 1) and (-9, 0) disagree."""
    x, y = pair(4, 1, f), pair(-9, 0, f)
    return all_of(canonical(x, f), canonical(y, f), abs(x) < abs(y), x.exponent > y.exponent)
