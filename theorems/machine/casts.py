"""A cast to bfloat16 by way of binary16, against the direct cast."""

from __future__ import annotations

import fpsmt as fp
from fpsmt import Claim, Format, bfloat16, implies, named, representable, theorem

from ..helpers.conditions import BINARY
from ..helpers.papers import OURS, TWIN

_FORMATS = ["binary32", "binary64"]


def _through_binary16(f: Format) -> tuple[fp.Machine, Claim]:
    """The value on the way, and whether the two routes agree."""
    (x,) = f.ieee("x")
    half = named("half", fp.cast(x, "binary16"))
    return half, fp.same(named("indirect", fp.cast(half, "bfloat16")), named("direct", fp.cast(x, "bfloat16")))


@theorem(source=OURS, formats=_FORMATS, requires=BINARY)
def cast_through_binary16(f: Format) -> Claim:
    """A cast to bfloat16 by way of binary16 is the direct cast, if the value on the way is normal and is no midpoint of
    two bfloat16 values."""
    half, routes_agree = _through_binary16(f)
    one_bit_finer = Format(p=bfloat16.p + 1, emin=bfloat16.emin)
    is_midpoint = representable(fp.exact(half), one_bit_finer) & ~representable(fp.exact(half), bfloat16)
    return implies(fp.isnormal(half) & ~is_midpoint, routes_agree)


@theorem(source=TWIN, formats=_FORMATS, expect="refuted", requires=BINARY)
def cast_through_binary16_in_range(f: Format) -> Claim:
    """A cast to bfloat16 by way of binary16 is the direct cast, if the value on the way is normal."""
    half, routes_agree = _through_binary16(f)
    return implies(fp.isnormal(half), routes_agree)
