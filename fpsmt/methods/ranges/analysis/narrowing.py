"""Branch and bound: the box with the greatest bound is cut in two, again and again.

The order of the cuts depends on nothing but the goal and the measure. So a bound that was found is proved again by
the same cuts.
"""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from math import prod
from random import Random
from time import monotonic
from typing import NamedTuple

from fpsmt.intervals import spans
from fpsmt.intervals.boxes import tightened
from fpsmt.intervals.sampling import random_value
from fpsmt.intervals.spans import INFINITY, UP, ZERO
from fpsmt.logic.terms import Claim, Node
from fpsmt.methods.ranges.analysis.cuts import Side, count_at_most, halves, side_of
from fpsmt.methods.ranges.analysis.measure import Measure, stated_bound
from fpsmt.methods.ranges.analysis.paths import Path, Sides
from fpsmt.numbers.intervals import Interval

MOST_CELLS = 150_000  # with about 1.5 kB each
MOST_PATHS = 2000
PATIENCE = 50  # cuts with no finite bound, if the unit is some other term, which may be 0 where the error is not
SLIVER = Fraction(1, 2**14)  # of a side, or of a binade
FEW_INPUTS = 2**17  # a box of so many can be cut down to its points
Point = dict[Node, Fraction]


class Cell(NamedTuple):
    rank: Decimal  # minus its bound, so that a heap gives the worst first
    serial: int  # among equals, the newest is first
    own_bound: Decimal  # found on this box; that of the box it was cut from can be lower
    path: Path
    box: Sides
    is_whole: bool  # it is the first box of its path, whose branches have not been looked at

    @property
    def bound(self) -> Decimal:
        return self.rank.copy_negate()

    @property
    def has_few_inputs(self) -> bool:
        counts = [count_at_most(self.box[node].ends, node.data.domain) for node in self.path.variables]
        return all(size <= FEW_INPUTS for size in counts) and prod(counts) <= FEW_INPUTS


def random_point(box: Sides, random: Random) -> Point:
    return {node: random_value(side.ends, node.data.domain, random) for node, side in box.items()}


def box_of(point: Point) -> dict[Node, Side]:
    return {node: side_of(Interval(value, value)) for node, value in point.items()}


class Narrowing:
    """Its cells hold every input that meets the goal. With no measure, the bound of each cell is infinite."""

    def __init__(self, goal: Claim, measure: Measure | None = None, box: Sides | None = None) -> None:
        self.cells: list[Cell] = []
        self.cuts = self._paths = 0
        self._serials = count(0, -1)
        self.whole = Path(goal, measure, box)
        self._add_path(self.whole, INFINITY)

    @property
    def upper(self) -> Decimal:
        return self.cells[0].bound if self.cells else ZERO

    def step(self) -> bool:
        """Cuts the worst cell. False if that cannot be done, so that `upper` is final."""
        if not self.cells or len(self.cells) > MOST_CELLS:
            return False
        cell = self.cells[0]
        may_branch = cell.is_whole and self._paths < MOST_PATHS and (cell.path.measure or not cell.has_few_inputs)
        branches = cell.path.branches() if may_branch else []
        sides = [node for node in cell.path.variables if cell.box[node].can_be_cut]
        if not branches and not sides:
            return False
        heappop(self.cells)
        self.cuts += 1
        for path in branches:
            self._add_path(path, cell.bound)
        if not branches:
            self._cut(cell, max(sides, key=lambda node: cell.box[node].promise))
        return True

    def _add_path(self, path: Path, known: Decimal) -> None:
        self._paths += 1
        if not path.is_empty and (bound := path.bound(path.box)) is not None:
            rank = min(bound, known).copy_negate()
            heappush(self.cells, Cell(rank, next(self._serials), bound, path, path.box, is_whole=True))

    def _cut(self, cell: Cell, variable: Node) -> None:
        side = cell.box[variable]
        parts = halves(side, variable.data.domain, by_exponent=cell.bound.is_infinite())
        boxes = [{**cell.box, variable: side_of(ends, side.cuts + 1)} for ends in parts]
        bounds = [cell.path.bound(box) for box in boxes]
        promise = _promise(side.promise, cell.own_bound, bounds)
        for box, bound in zip(boxes, bounds, strict=True):
            if bound is not None:
                box[variable] = box[variable]._replace(promise=promise)
                rank = min(bound, cell.bound).copy_negate()
                heappush(self.cells, Cell(rank, next(self._serials), bound, cell.path, box, is_whole=False))


def _promise(before: float, whole: Decimal, parts: list[Decimal | None]) -> float:
    """A cut is expected to gain half of what the last one of that variable did. No variable is left out for ever."""
    if whole.is_infinite() or not whole:
        return before / 2
    kept = sum(float(UP.divide(min(part or ZERO, whole), whole)) for part in parts) / len(parts)
    return (1 - kept) / 2 + before / 8


def is_narrowed_away(goal: Claim, deadline: float) -> bool:
    """True only if no input meets the goal. A bound on an error is first tried as that, and then as any comparison."""
    if (stated := stated_bound(goal)) and _comes_down(Narrowing(stated.others, stated.measure), stated.limit, deadline):
        return True
    return _comes_down(Narrowing(goal), Fraction(0), deadline)


def _comes_down(narrowing: Narrowing, target: Fraction, deadline: float) -> bool:
    limit, measure, random = spans.below(target), narrowing.whole.measure, Random(0)
    while narrowing.upper > limit:
        is_due = narrowing.cuts % (4 if narrowing.cuts < 40 else 40) == 1
        if is_due and _is_hopeless(narrowing.cells[0], limit, random):
            return False
        if narrowing.cuts == PATIENCE and measure and not measure.is_usual and narrowing.upper.is_infinite():
            return False
        if monotonic() > deadline or not narrowing.step():
            return False
    return True


def _is_hopeless(cell: Cell, limit: Decimal, random: Random) -> bool:
    """Whether cutting is of no use, as even a single input is not brought within the limit, or a sliver ruled out."""
    if cell.is_whole:
        return False
    point = random_point(cell.box, random)
    if cell.path.measure is None:
        sliver = {node: _sliver(node, cell.box[node].ends, at) for node, at in point.items()}
        is_small = cell._replace(box=cell.path.box).has_few_inputs
        return (cell.path.bound if is_small else cell.path.estimate)(sliver) is not None
    return ((cell.path.bound if cell.has_few_inputs else cell.path.estimate)(box_of(point)) or ZERO) > limit


def _sliver(variable: Node, ends: Interval, start: Fraction) -> Side:
    width = min(ends.high - ends.low, abs(start)) if ends.is_finite else abs(start)
    return side_of(tightened(ends.meet(Interval(start, start + width * SLIVER)), variable.data.domain))
