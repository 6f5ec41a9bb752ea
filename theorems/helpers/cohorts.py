"""The pair of a value that has the greatest exponent.

Theorems 3, 5 and 6 of the paper on exact operations ask whether some pairs have large enough exponents. Where that is
the conclusion, this pair is the witness. Zero has a pair at every exponent, so it always has such a witness.
"""

from fpsmt import Claim, Format, Pair, finite, is_integer

from .conditions import Conditions

PRIME_RADIX: Conditions = {"a prime radix": lambda f: all(f.radix % d for d in range(2, f.radix))}
SQUARE_FREE_RADIX: Conditions = {"a square-free radix": lambda f: all(f.radix % d**2 for d in range(2, f.radix))}


def cohort_pairs(names: str, f: Format) -> tuple[Pair, ...]:
    """Variables that reach every pair of a value of f. `f.pairs` stops at the exponent of the largest float."""
    if f.emax is None:
        return f.pairs(names)
    reaching_emax = Format(radix=f.radix, p=f.p, E=f.E, emax=f.emax + f.p - 1)  # its last pair is (n, emax)
    return reaching_emax.pairs(names)


def is_reduced(x: Pair, f: Format) -> Claim:
    """x is a value of f, and the radix does not divide its mantissa."""
    reduced = ~is_integer(x.mantissa / f.radix)
    return reduced if f.emax is None else finite(x, f) & reduced
