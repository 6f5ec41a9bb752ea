"""The bounds Ni and Ns on a mantissa as terms, and the floats that they leave without an opposite."""

from fpsmt import Claim, Format, Term, any_of, constant, named, representable, where


def bounds_of(f: Format) -> tuple[Term, Term]:
    return named("Ni", constant(f.Ni)), named("Ns", constant(f.Ns))


def outermost_mantissas(Ni: Term, Ns: Term) -> tuple[Term, Term]:
    """The last two on the longer side. The radix cannot divide both."""
    return named("last", where(Ni > Ns, -Ni, Ns)), named("next_to_last", where(Ni > Ns, 1 - Ni, Ns - 1))


def has_no_opposite_somewhere(f: Format) -> Claim:
    witnesses = (n * f.eta for n in outermost_mantissas(*bounds_of(f)))
    return any_of(*(representable(w, f) & ~representable(-w, f) for w in witnesses))
