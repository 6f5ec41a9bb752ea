"""Sums of floating-point parts: exactly, or with the wide gaps between their exponents closed up."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations

from fpsmt.encodings.bitvector.words import ONE, ZERO, Word, Words, constant, digits
from fpsmt.numbers.format import Format
from fpsmt.solvers.session import Formula


@dataclass(frozen=True)
class Part:
    """±magnitude * radix**exponent. A zero may have either sign."""

    negative: Formula
    magnitude: Word
    exponent: Word
    format: Format | None = None  # one without a greatest exponent, in which this is the canonical pair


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
    return Part(*_added(w, parts, radix, [w.sub(part.exponent, base) for part in parts]), base)


def stand_in(w: Words, parts: Sequence[Part], radix: int, resolution: int = 0) -> Part:
    """A number with the sum's sign, on the same side of every k * radix**j / 4 with abs(k) <= resolution.

    Gaps between exponents are cut down to `_widest_gap`. Parts with no wider gap between them form a cluster, which
    is added exactly. The highest cluster with a nonzero sum keeps its value; the rest keeps its sign and stays too
    small to reach the next such boundary, so it acts as a sticky bit.
    """
    if len(parts) == 1:
        return parts[0]
    gap = _widest_gap(parts, radix, resolution)
    if span(parts) <= gap * (len(parts) - 1) or all(part.exponent == parts[0].exponent for part in parts):
        return exact_sum(w, parts, radix)
    places = _places(w, [part.exponent for part in parts], gap)
    negative, magnitude = _added(w, parts, radix, places)
    if not resolution:
        return Part(negative, magnitude, ZERO)
    lowest = min(part.exponent.low for part in parts)
    exponent = reduce(w.minimum, [part.exponent for part in parts])
    for part, place in zip(parts, places, strict=True):
        if len(parts) == 2:  # the higher cluster is then a single part
            leads = w.not_(w.is_zero(part.magnitude))
        else:
            leads = w.at_most(w.shifted_up(ONE, radix, place), w.times(magnitude, 2))
        exponent = w.ite(leads, w.maximum(exponent, w.sub(part.exponent, place)), exponent)
    return Part(negative, magnitude, w.maximum(exponent, constant(lowest)))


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


def _places(w: Words, exponents: Sequence[Word], gap: int) -> list[Word]:
    """Where each part goes: in the same order and at the same distances, but for gaps cut down to `gap`."""
    indices = range(len(exponents))
    below: dict[tuple[int, int], Formula] = {}
    distance: dict[tuple[int, int], Word] = {}
    for i, j in combinations(indices, 2):
        below[j, i], distance[i, j] = w.sign_and_magnitude(w.clamp(w.sub(exponents[j], exponents[i]), -gap, gap))
        below[i, j], distance[j, i] = w.not_(below[j, i]), distance[i, j]
    places = [ZERO for _ in indices]
    for i in indices:
        others = [j for j in indices if j != i]
        step = reduce(w.minimum, [w.ite(below[i, j], distance[i, j], constant(gap)) for j in others])
        for j in others:
            places[j] = w.add(places[j], w.ite(below[i, j], step, ZERO))
    return places


def _added(w: Words, parts: Sequence[Part], radix: int, places: Sequence[Word]) -> tuple[Formula, Word]:
    """The sign and magnitude of the sum, with each magnitude moved up by its place."""
    reference, total = parts[0].negative, ZERO  # signs relative to the first spare the solver the mirrored cases
    for part, place in zip(parts, places, strict=True):
        total = w.add(total, w.signed(w.xor(reference, part.negative), w.shifted_up(part.magnitude, radix, place)))
    flipped, magnitude = w.sign_and_magnitude(total)
    return w.xor(reference, flipped), magnitude
