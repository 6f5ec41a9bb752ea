"""The papers' definitions of rounding, which speak of all floats, and what makes a relation a rounding mode.

A definition such as "c is the greatest float below r" takes one `rival` float in place of "for all floats".
In a conclusion, pass a float variable: it is universally quantified, so that is the definition exactly.
In a hypothesis, use `assumed`: a variable there would mean "for some float".
"""

from collections.abc import Callable

from fpsmt import Claim, Format, Pair, Term, all_of, implies, is_integer, named, normalize, ra, rd, reals, ru, rz, where

Number = Term | Pair
Definition = Callable[[Number, Number, Number, Format], Claim]  # of a real r, its rounding c, a rival and the format
Rounding = Callable[[Term, Format], Term]


def is_even(c: Number, f: Format) -> Claim:
    """The canonical mantissa of the float c is even."""
    return is_integer(normalize(c, f).mantissa / 2)


def is_min(r: Number, c: Number, rival: Number, f: Format) -> Claim:
    """c is the greatest float that is at most r."""
    return (c <= r) & ((r < rival) | (rival <= c))


def is_max(r: Number, c: Number, rival: Number, f: Format) -> Claim:
    """c is the least float that is at least r."""
    return (r <= c) & ((rival < r) | (c <= rival))


def is_faithful(r: Number, c: Number, rival: Number, f: Format) -> Claim:
    """c is one of those two. One rival serves both, as the side of r on which c lies settles which applies."""
    return is_min(r, c, rival, f) | is_max(r, c, rival, f)


def is_toward_zero(r: Number, c: Number, rival: Number, f: Format) -> Claim:
    return where(r >= 0, is_min(r, c, rival, f), is_max(r, c, rival, f))


def is_nearest(r: Number, c: Number, rival: Number, f: Format) -> Claim:
    """No float is nearer to r than c."""
    return abs(c - r) <= abs(rival - r)


def _is_only_nearest(r: Number, c: Number, rival: Number) -> Claim:
    return (abs(c - r) < abs(rival - r)) | (rival == c)


def is_nearest_even(r: Number, c: Number, rival: Number, f: Format) -> Claim:
    """c is nearest, and is even unless it is the only nearest float."""
    return is_nearest(r, c, rival, f) & (is_even(c, f) | _is_only_nearest(r, c, rival))


def is_nearest_away(r: Number, c: Number, rival: Number, f: Format) -> Claim:
    """c is nearest, and is no smaller than r in magnitude unless it is the only nearest float."""
    return is_nearest(r, c, rival, f) & ((abs(r) <= abs(c)) | _is_only_nearest(r, c, rival))


def assumed(definition: Definition, r: Number, c: Number, f: Format) -> Claim:
    """The definition as a hypothesis, against the two neighbours of r. Fewer rivals only make a theorem stronger."""
    return definition(r, c, rd(r, f), f) & definition(r, c, ru(r, f), f)


def is_rounding_mode(definition: Definition, witness: Rounding, f: Format) -> Claim:
    """The relation is total, by the witness; depends on values only; is faithful; and is monotone.

    Give a format with no greatest exponent, so that every real is covered.
    """
    r, s = reals("r s")
    c, d, rival = f.variables("c d rival")
    a, b = f.pairs("a b")
    c_rounds_r = named("c_rounds_r", assumed(definition, r, c, f))
    d_rounds_s = named("d_rounds_s", assumed(definition, s, d, f))
    return all_of(
        named("total", definition(r, witness(r, f), rival, f)),
        named("compatible", implies((a == b) & definition(r, a, rival, f), definition(r, b, rival, f))),
        named("min_or_max", implies(c_rounds_r, is_faithful(r, c, rival, f))),
        named("monotone", implies(all_of(r < s, c_rounds_r, d_rounds_s), c <= d)),
    )


def is_unique(definition: Definition, f: Format) -> Claim:
    """Two roundings of one real are equal."""
    (r,) = reals("r")
    c, d = f.variables("c d")
    both = named("c_rounds_r", assumed(definition, r, c, f)) & named("d_rounds_r", assumed(definition, r, d, f))
    return named("unique", implies(both, c == d))


def same_in_other_modes(computed: Term, exact: Term, f: Format) -> Claim:
    """The two round alike in each IEEE mode other than nearest even."""
    return all_of(*(mode(computed, f) == mode(exact, f) for mode in (rd, ru, rz, ra)))
