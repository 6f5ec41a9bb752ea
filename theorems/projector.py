"""Rounding leaves floats alone."""

from fpsmt import Claim, Format, all_of, faithful, implies, nearest, ra, rd, rn, ro, ru, rz, theorem

from .definitions import is_faithful, is_max, is_min
from .papers import PVS, SUB, cite


@theorem(
    source=cite(
        SUB("§1 and appendix", "ProjectMin", "ProjectMax", "RoundedProjector", "RoundedModeProjectorIdem"),
        PVS("§3.2", "RoundedProjectorEq", "RoundedProjector"),
    ),
    formats=["binary64", "Ni=16000000,Ns=16777215,E=149", "decimal64"],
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
