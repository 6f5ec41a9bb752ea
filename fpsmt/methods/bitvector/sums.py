"""Sums of floating-point parts: exactly, or with the wide gaps between their exponents closed up."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import combinations

from fpsmt.methods.bitvector.parts import Part, either_part, flipped, from_signed, orientation
from fpsmt.methods.bitvector.words import ONE, ZERO, Word, Words, constant, digits
from fpsmt.solvers.session import Formula


def span(parts: Sequence[Part]) -> int:
    """How far apart the exponents can be."""
    return max(part.exponent.high for part in parts) - min(part.exponent.low for part in parts)


def exact_sum(w: Words, parts: Sequence[Part], radix: int) -> Part:
    """The sum in fixed point, which is as wide as the range of the exponents."""
    if len(parts) == 1:
        return parts[0]
    base = parts[0].exponent
    if any(part.exponent != base for part in parts):
        base = constant(min(part.exponent.low for part in parts))
    aligned = [w.shifted_up(part.magnitude, radix, w.sub(part.exponent, base)) for part in parts]
    return Part(*_added(w, parts, aligned), base)


def stand_in(w: Words, parts: Sequence[Part], radix: int, resolution: int = 0) -> Part:
    """A number with the sum's sign, on the same side of every k * radix**j / 4 with abs(k) <= resolution.

    Gaps between exponents are cut down to `_widest_gap`. Parts with no wider gap between them form a cluster, which
    is added exactly. The highest cluster with a nonzero sum keeps its value; the rest keeps its sign and stays too
    small to reach the next such boundary, so it acts as a sticky bit.
    """
    if len(parts) == 2:
        return PairSum(w, parts, radix, resolution).total
    gap = _widest_gap(parts, radix, resolution)
    room = gap * (len(parts) - 1)
    if span(parts) <= room or all(part.exponent == parts[0].exponent for part in parts):
        return exact_sum(w, parts, radix)
    depths = _depths(w, [part.exponent for part in parts], gap)
    aligned = [w.lowered(part.magnitude, radix, room, depth) for part, depth in zip(parts, depths, strict=True)]
    negative, magnitude = _added(w, parts, aligned)
    if not resolution:
        return Part(negative, magnitude, ZERO)
    tops = [w.add(part.exponent, depth) for part, depth in zip(parts, depths, strict=True)]  # one value for a cluster
    top = reduce(w.minimum, tops)
    for cluster, depth in zip(tops, depths, strict=True):
        reaches_cluster = w.at_most(w.lowered(ONE, radix, room, depth), w.times(magnitude, 2))
        top = w.ite(reaches_cluster, w.maximum(top, cluster), top)
    return Part(negative, magnitude, w.sub(top, constant(room)))


class PairSum:
    """The stand-in for two parts, formed as an adder does it: the higher part stays and the lower is shifted down."""

    def __init__(self, w: Words, parts: Sequence[Part], radix: int, resolution: int) -> None:
        a, b = parts
        furthest = max(w.sub(a.exponent, b.exponent).high, w.sub(b.exponent, a.exponent).high)
        gap = min(_widest_gap(parts, radix, resolution), furthest)
        is_ordered = a.format is not None and a.format == b.format and a.format.Ni == a.format.Ns
        a_is_lower = w.less(a.exponent, b.exponent)
        if is_ordered:  # by magnitude, so that their difference is never negative
            a_is_lower = w.choose(w.equal(a.exponent, b.exponent), w.less(a.magnitude, b.magnitude), a_is_lower)
        higher, self.lower = either_part(w, a_is_lower, b, a), either_part(w, a_is_lower, a, b)
        top = higher.exponent
        if _least_lead(parts) == 1:  # a zero may then have the higher exponent
            top = w.ite(w.choose(a_is_lower, w.is_zero(b.magnitude), w.is_zero(a.magnitude)), self.lower.exponent, top)
        distance, exponent = w.sub(top, self.lower.exponent), w.sub(top, constant(gap))
        self.is_far = w.less(constant(gap), distance)
        """Whether the gap was cut. If not, the total is exact."""
        depth, signs = w.clamp(distance, 0, gap), [orientation(w, part) for part in parts]
        if radix == 2 and a.origin and b.origin and all(signs):
            moved = w.lowered(w.ite(a_is_lower, a.origin.word, b.origin.word), radix, gap, depth)
            x = w.ite(a_is_lower, moved, w.times(a.origin.word, radix**gap))
            y = w.ite(a_is_lower, w.times(b.origin.word, radix**gap), moved)
            total = w.add(x, y) if signs[0] == signs[1] else w.sub(x, y) if signs[0] == 1 else w.sub(y, x)
            self.total = flipped(w, from_signed(w, total, exponent), w.truth(signs == [-1, -1]))
        else:
            moved = w.signed(w.xor(a.negative, b.negative), w.lowered(self.lower.magnitude, radix, gap, depth))
            total = w.add(w.times(higher.magnitude, radix**gap), moved)
            crosses, magnitude = w.sign_and_magnitude(w.within(total, 0) if is_ordered else total)
            self.total = Part(w.xor(higher.negative, crosses), magnitude, exponent)


def _widest_gap(parts: Sequence[Part], radix: int, resolution: int) -> int:
    """A gap past which the lower parts add up to less than 1/margin of the last digit of the higher ones.

    Say the higher ones add up to T >= lead, in units of that digit. A boundary that differs from T does so by at least
    1/4 if its j >= 0. Otherwise by at least radix**j / 4, which is T / (2 * resolution) or more if it is above T/2.
    """
    highs = [part.magnitude.high for part in parts]
    margin = max(4, -(-2 * resolution // _least_lead(parts))) if resolution else 1
    tail = max(highs) if len(parts) == 2 else sum(highs)
    return digits(margin * tail, radix)


def _least_lead(parts: Sequence[Part]) -> int:
    """Of two canonical parts, one whose exponent is above its format's least has a normal mantissa."""
    formats = [part.format for part in parts if part.format]
    if len(parts) == len(formats) == 2 and min(part.exponent.low for part in parts) >= max(-f.E for f in formats):
        return min(f.mantissa_bounds(negative)[0] for f in formats for negative in (False, True))
    return 1


def _depths(w: Words, exponents: Sequence[Word], gap: int) -> list[Word]:
    """How far below the highest part each goes: in order and at its distance, but for gaps cut down to `gap`."""
    indices = range(len(exponents))
    above: dict[tuple[int, int], Formula] = {}
    distance: dict[tuple[int, int], Word] = {}
    for i, j in combinations(indices, 2):
        above[j, i], distance[i, j] = w.sign_and_magnitude(w.clamp(w.sub(exponents[i], exponents[j]), -gap, gap))
        above[i, j], distance[j, i] = w.not_(above[j, i]), distance[i, j]
    depths = [ZERO for _ in indices]
    for i in indices:
        others = [j for j in indices if j != i]
        step = reduce(w.minimum, [w.ite(above[i, j], distance[i, j], constant(gap)) for j in others])
        for j in others:
            depths[j] = w.add(depths[j], w.ite(above[i, j], step, ZERO))
    return depths


def _added(w: Words, parts: Sequence[Part], aligned: Sequence[Word]) -> tuple[Formula, Word]:
    """The sign and magnitude of the sum of the aligned magnitudes, each with its part's sign."""
    reference, total = parts[0].negative, ZERO  # signs relative to the first spare the solver the mirrored cases
    for part, magnitude in zip(parts, aligned, strict=True):
        total = w.add(total, w.signed(w.xor(reference, part.negative), magnitude))
    crosses, magnitude = w.sign_and_magnitude(total)
    return w.xor(reference, crosses), magnitude
