"""Sterbenz's theorem: when a difference is exact."""

from fpsmt import Claim, Format, implies, representable, theorem

from .conditions import NEGATABLE
from .papers import PVS, SUB, TWOS, cite


@theorem(
    source=cite(TWOS("Theorem 6", "SterbenzOppI"), SUB("Theorem 6", "SterbenzOppI"), PVS("§4.4")),
    formats=["binary64", "decimal64", "p=24,twos=true,E=150"],
    requires=NEGATABLE,
)
def sterbenz(f: Format) -> Claim:
    """Two floats within a factor of two of each other subtract exactly."""
    x, y = f.variables("x y")
    return implies((y / 2 <= x) & (x <= 2 * y), representable(x - y, f))


@theorem(
    source=cite(TWOS("§5"), SUB("§2")),
    formats=["Ni=12,Ns=15,E=0", "Ni=1000,Ns=1023,E=9", "Ni=16000000,Ns=16777215,E=149"],
    expect="refuted",
)
def sterbenz_any_format(f: Format) -> Claim:
    """Two floats within a factor of two of each other subtract exactly, whatever the bounds on the mantissa."""
    return sterbenz(f)
