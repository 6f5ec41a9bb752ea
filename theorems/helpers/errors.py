"""The terms of an error bound."""

from fpsmt import Claim, Format, Term, constant, named


def unit_roundoff(f: Format) -> Term:
    return named("u", constant(f.power(1 - f.p) / 2))


def within(relative_error: Term, computed: Term, exact: Term) -> Claim:
    return abs(computed - exact) <= relative_error * abs(exact)
