"""The floating-point unit of the TMS320C3x. The functions here are those of the chip, `Datapath()`."""

from fpsmt.c3x.circuit import circuit_from_data as circuit_from_data
from fpsmt.c3x.operations import Datapath, flag

_CHIP = Datapath()
addf, subf, mpyf = _CHIP.addf, _CHIP.subf, _CHIP.mpyf
rnd, negf, absf = _CHIP.rnd, _CHIP.negf, _CHIP.absf
stf, from_single, from_short, short_to_single = _CHIP.stf, _CHIP.from_single, _CHIP.from_short, _CHIP.short_to_single

__all__ = [
    "Datapath",
    "absf",
    "addf",
    "flag",
    "from_short",
    "from_single",
    "mpyf",
    "negf",
    "rnd",
    "short_to_single",
    "stf",
    "subf",
]
