"""The RND functions, which compute a rounding with a floor and a logarithm, against the definitions."""

from fpsmt import (
    Claim,
    Format,
    Pair,
    Term,
    canonical,
    exponents,
    floor,
    fopp,
    implies,
    is_integer,
    named,
    pair,
    reals,
    theorem,
    where,
)

from ..helpers.conditions import PRECISION
from ..helpers.definitions import Definition, is_max, is_min, is_nearest_even
from ..helpers.instances import ANY_P, UNBOUNDED
from ..helpers.neighbours import fpred
from ..helpers.papers import PVS


class _DirectedRoundings:
    """RND_Min and RND_Max of a real r. Both call RND_aux on abs(r) alone, so they share one logarithm, e."""

    def __init__(self, f: Format) -> None:
        self.f = f
        (self.r,), (e,) = reals("r"), exponents("e", f)
        size = abs(self.r)
        scaled = size * f.power(1 - f.p)
        self._e_is_logarithm = (self.r == 0) | ((f.power(e) <= scaled) & (scaled < f.power(e + 1)))
        subnormal = pair(floor(size / f.eta), -f.E, f)
        normal = pair(floor(size / f.power(e)), e, f)
        self._aux = named("RND_aux", where(size < f.power(f.p - 1 - f.E), subnormal, normal))
        self.down = named("RND_Min", self._min(self.r))
        self.up = named("RND_Max", fopp(self._min(-self.r)))

    def _min(self, r: Term) -> Pair:
        opposite = fopp(self._aux)
        return where(r >= 0, self._aux, where(opposite == r, opposite, fpred(opposite, self.f)))

    def gives(self, c: Pair, definition: Definition) -> Claim:
        """The pair c is canonical and is that rounding of r."""
        (rival,) = self.f.variables("rival")
        return implies(self._e_is_logarithm, canonical(c, self.f) & definition(self.r, c, rival, self.f))


@theorem(source=PVS("§3.1", "RND_Min_isMin"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def rnd_min_function(f: Format) -> Claim:
    """RND_Min returns the canonical pair of the greatest float at or below a real."""
    rnd = _DirectedRoundings(f.unbounded)
    return rnd.gives(rnd.down, is_min)


@theorem(source=PVS("§3.1", "RND_Max_isMax"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def rnd_max_function(f: Format) -> Claim:
    """RND_Max, the opposite of RND_Min of the opposite, returns the canonical pair of the least float at or above."""
    rnd = _DirectedRoundings(f.unbounded)
    return rnd.gives(rnd.up, is_max)


@theorem(source=PVS("§3.1", "RND_ENearest_isEnearest"), formats=[*UNBOUNDED, ANY_P], requires=PRECISION)
def rnd_even_function(f: Format) -> Claim:
    """The nearer of RND_Min and RND_Max, or on a tie the even one, is the canonical pair of the nearest even float."""
    rnd = _DirectedRoundings(f.unbounded)
    down, up = rnd.down, rnd.up
    below, above = abs(down - rnd.r), abs(up - rnd.r)
    on_tie = where((down == up) | is_integer(down.mantissa / 2), down, up)
    return rnd.gives(
        named("RND_ENearest", where(below < above, down, where(above < below, up, on_tie))), is_nearest_even
    )
