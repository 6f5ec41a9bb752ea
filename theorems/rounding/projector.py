"""Rounding leaves floats alone, and has two candidates for any other real."""

from fpsmt import (
    Claim,
    Format,
    all_of,
    faithful,
    implies,
    named,
    nearest,
    ra,
    rd,
    reals,
    representable,
    rn,
    ro,
    ru,
    rz,
    theorem,
)

from ..helpers.definitions import assumed, is_faithful, is_max, is_min
from ..helpers.instances import ANY_P
from ..helpers.papers import ODD, PVS, SUB, cite


@theorem(
    source=cite(
        SUB("§1 and appendix", "ProjectMin", "ProjectMax", "RoundedProjector", "RoundedModeProjectorIdem"),
        PVS("§3.2", "RoundedProjectorEq", "RoundedProjector"),
    ),
    formats=["binary64", "Ni=16000000,Ns=16777215,E=149", "decimal64", ANY_P],
)
def rounding_projector(f: Format) -> Claim:
    """A float is both the greatest float below itself and the least above, and no other float is either. So every
    rounding mode maps it to itself and to nothing else."""
    x, c, rival = f.variables("x c rival")
    return all_of(
        is_min(x, x, rival, f) & is_max(x, x, rival, f),
        implies(is_faithful(x, c, x, f), c == x),  # x itself is rival enough
        *(mode(x, f) == x for mode in (rd, ru, rz, rn, ra, ro, nearest, faithful)),
    )


@theorem(source=ODD("§II.A"), formats=["binary64", "decimal64", ANY_P])
def faithful_count(f: Format) -> Claim:
    """A float is its own only faithful rounding. Any other real has exactly two."""
    f = f.unbounded
    (x,), (c, rival) = reals("x"), f.variables("c rival")
    down, up = named("down", rd(x, f)), named("up", ru(x, f))
    return all_of(
        is_faithful(x, down, rival, f) & is_faithful(x, up, rival, f),
        implies(assumed(is_faithful, x, c, f), (c == down) | (c == up)),
        representable(x, f) == (down == up),
    )
