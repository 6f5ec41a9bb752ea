"""Formats small enough to enumerate, and their values listed from the definition alone."""

from fractions import Fraction
from itertools import pairwise

from fpsmt import Format

TINY_FORMATS = [
    Format(name)
    for name in (
        "p=1,E=1",
        "p=2,E=0",
        "p=3,E=2",
        "p=3,E=-1,subnormals=false",
        "p=3,E=1,twos=true",
        "p=2,E=1,twos=true,subnormals=false",
        "radix=3,p=1,E=0",
        "radix=3,p=2,E=1",
        "radix=3,p=2,E=0,subnormals=false",
        "radix=10,p=1,E=1",
        "Ni=5,Ns=6,E=1",
        "Ni=12,Ns=3,E=0,subnormals=false",
        "radix=3,Ni=7,Ns=4,E=1",
        "radix=10,Ni=2,Ns=14,E=0",
    )
]


def canonical_pairs(fmt, binades):
    """Each value of the lowest exponents, in order, with the bounded pair of least exponent that has it."""
    pairs = {}
    for e in range(-fmt.E, -fmt.E + binades):
        for n in range(-fmt.Ni, fmt.Ns + 1):
            if fmt.subnormals or n == 0 or not -fmt.Ni <= n * fmt.radix <= fmt.Ns:
                pairs.setdefault(n * Fraction(fmt.radix) ** e, (n, e))
    return dict(sorted(pairs.items()))


def points(values, cuts=4):
    """The values, and points that cut each gap between them into equal parts."""
    return [low + (high - low) * i / cuts for low, high in pairwise(values) for i in range(cuts)] + values[-1:]
