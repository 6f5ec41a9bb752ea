"""The two conditions under which a quotient has a correcting term: Theorem 5 of the paper on exact operations."""

from fpsmt import Claim, Format, Pair

from .definitions import Number


def condition_1(y: Pair, q: Pair, f: Format) -> Claim:
    """Theorem 5's first condition, on the pairs of the divisor and the rounded quotient."""
    return y.exponent + q.exponent >= -f.E


def condition_2(x: Number, y: Number, q: Number, f: Format) -> Claim:
    """Theorem 5's second condition: q is not the least float reached from less than half of it."""
    return (abs(q) != f.eta) | (f.eta / 2 <= abs(x / y))
