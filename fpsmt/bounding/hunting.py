"""Looks for the worst input. The analysis says where the error can be large, and `climb` makes it so."""

from collections.abc import Generator, Iterator
from decimal import Decimal
from fractions import Fraction
from random import Random
from typing import NamedTuple

from fpsmt.bounding.climbing import climb
from fpsmt.bounding.question import Question, Replay
from fpsmt.logic.domains import Domain
from fpsmt.logic.terms import Claim
from fpsmt.methods.ranges.analysis import spans
from fpsmt.methods.ranges.analysis.cuts import random_value
from fpsmt.methods.ranges.analysis.narrowing import Cell, Narrowing, Point, box_of, random_point
from fpsmt.methods.ranges.analysis.paths import Path, Sides
from fpsmt.methods.ranges.boxes import tightened
from fpsmt.numbers.intervals import Interval

PROSPECTS = 30  # places that are weighed before each climb
MOST_CUTS_TO_A_POINT = 600
HALVINGS = 70  # on the way to the edge of what the assumptions allow
# The share of its digits in which an input may change in one climb. Below a half, the errors are linear in them.
REACHES = (0.42, 0.42, 0.42, 0.42, 0.15, 0.7, 0.95)


class Prospect(NamedTuple):
    promise: Decimal  # the error there, if each rounding were as bad as it can be
    path: Path
    point: Point


class Hunt:
    def __init__(self, question: Question, narrowing: Narrowing) -> None:
        self._question, self._narrowing, self._random = question, narrowing, Random(0)
        self.worst: Replay | None = None
        self.climbs = 0
        self._best: Prospect | None = None

    @property
    def greatest_promise(self) -> Decimal:
        """No bound gets below it, but by trying inputs one by one."""
        return self._best.promise if self._best else spans.ZERO

    def run(self) -> Iterator[None]:
        """Never ends."""
        whole = self._narrowing.whole
        for end in (0, 1):
            self.consider({node: Fraction(side.ends[end]) for node, side in whole.box.items() if side.ends.is_finite})
        while True:
            prospect = yield from self._prospect()
            if prospect is not None:
                self.consider(prospect.point)
                for point in climb(prospect.path, prospect.point, self._random.choice(REACHES), self._random):
                    if point:
                        self.consider(prospect.point | point)
                    yield
            self.climbs += 1

    def consider(self, point: Point) -> None:
        """Replays it, and keeps it if it is the worst so far."""
        replay = self._question.replay({node.data.name: value for node, value in point.items()})
        if replay and (self.worst is None or replay.error > self.worst.error):
            self.worst = replay

    def _prospect(self) -> Generator[None, None, Prospect | None]:
        """The most promising of some places."""
        found: list[Prospect] = []
        outside: list[tuple[Path, Point]] = []
        for _ in range(PROSPECTS):
            yield
            path, point = self._somewhere()
            if prospect := self._weighed(path, point):
                found.append(prospect)
            else:
                outside.append((path, point))
        if found and outside:
            found += yield from self._at_the_edge(self._random.choice(found).point, *self._random.choice(outside))
        best = max(found, key=lambda prospect: prospect.promise, default=None)
        if cells := self._narrowing.cells:
            cell = self._cell(cells)
            if best is None or best.promise < spans.product(cell.bound, spans.HALF):
                yield from self._dive(cell)
        if self.worst and self._random.random() < 0.15:  # the analysis can be wrong about where it is worst
            whole = self._narrowing.whole
            return Prospect(spans.ZERO, whole, {node: self.worst.inputs[node.data.name] for node in whole.box})
        return best

    def _weighed(self, path: Path, point: Point) -> Prospect | None:
        if (promise := path.estimate(box_of(point))) is None:
            return None
        prospect = Prospect(promise, path, point)
        if promise.is_finite() and promise > self.greatest_promise:
            self._best = prospect
        return prospect

    def _at_the_edge(self, inside: Point, path: Path, outside: Point) -> Generator[None, None, list[Prospect]]:
        """Assumptions often keep an input from a pole, so the error is largest where they only just hold."""
        last = self._weighed(path, inside)
        for _ in range(HALVINGS if last else 0):
            yield
            middle = {node: _between(inside[node], outside[node], node.data.domain) for node in inside}
            if middle in (inside, outside):
                break
            if prospect := self._weighed(path, middle):
                inside, last = middle, prospect
            else:
                outside = middle
        return [last] if last else []

    def _dive(self, cell: Cell) -> Iterator[None]:
        """For a path too thin to be hit by chance, as where rounding makes a test come out the other way."""
        for point in points_meeting(cell.path.goal, cell.box, MOST_CUTS_TO_A_POINT):
            yield
            if point is not None:
                self.consider(point)

    def _somewhere(self) -> tuple[Path, Point]:
        random, cells, whole = self._random, self._narrowing.cells, self._narrowing.whole
        if self._best and random.random() < 0.5:
            return self._best.path, self._near(self._best)
        if cells and random.random() < 0.9:
            cell = self._cell(cells)
            return cell.path, random_point(cell.box, random)
        return whole, random_point(whole.box, random)

    def _cell(self, cells: list[Cell]) -> Cell:
        """Most often one of the worst, which a heap has near its start."""
        return cells[int(len(cells) ** (self._random.random() ** 2)) - 1]

    def _near(self, prospect: Prospect) -> Point:
        random, point = self._random, dict(prospect.point)
        share = Fraction(1, 2 ** random.randint(1, 12))
        for node in prospect.path.variables:
            if random.random() * len(point) < 2:
                ends, value = prospect.path.box[node].ends, point[node]
                radius = share * min(abs(value) * 4, ends.high - ends.low if ends.is_finite else abs(value))
                around = tightened(ends.meet(Interval(value - radius, value + radius)), node.data.domain)
                point[node] = random_value(around, node.data.domain, random)
        return point


def _between(first: Fraction, second: Fraction, domain: Domain) -> Fraction:
    return Fraction(tightened(Interval((first + second) / 2, max(first, second)), domain).low)


def points_meeting(goal: Claim, box: Sides | None, most_cuts: float) -> Iterator[Point | None]:
    """Cuts depth first, down to one input that meets the goal. It yields None on the way."""
    narrowing = Narrowing(goal, None, box)
    while narrowing.step():
        if narrowing.cuts > most_cuts:
            return
        yield None
    if narrowing.cells:
        yield random_point(narrowing.cells[0].box, Random(0))
