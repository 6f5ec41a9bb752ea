"""Inputs, each labelled by the evaluator with whether the claim holds there."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import chain, islice, product
from typing import Any

from fpsmt.conditions.question import Inputs, Question
from fpsmt.errors import InputError
from fpsmt.logic.evaluator import Evaluator
from fpsmt.logic.statement import Statement
from fpsmt.methods.posing import problem_of
from fpsmt.methods.problem import Wishes
from fpsmt.methods.search.axes import Axes, Axis
from fpsmt.methods.search.clues import Clues
from fpsmt.methods.search.explorer import Explorer

_MOST_SPOILERS = 12
_MOST_CORNERS = 400
_FARTHEST = 2**13  # binades
_MOST_HALVINGS = 130


class Samples:
    """A set of samples is an integer, with the bit i for `inputs[i]`."""

    def __init__(self, question: Question) -> None:
        self._question, statement = question, question.statement
        self._problem = problem_of(statement, Wishes(strict=question.strict))
        self._shadow: Any = None
        self._evaluate: Callable[[Any], Any]
        if question.is_machine:
            from fpsmt.machine.evaluator import Evaluator as MachineEvaluator
            from fpsmt.methods.machine_search.shadow import Shadow

            self._shadow, self._evaluate = Shadow(statement), MachineEvaluator(statement)
        else:
            self._evaluate = Evaluator(statement)
        exact = self._shadow.statement if self._shadow else statement
        self.clues = Clues(exact)
        self.axes = [axis for axis in Axes(exact, self.clues).values if axis.name in question.visible]
        self.inputs: list[Inputs] = []
        self.good = self.bad = 0  # where the claim holds, and where it fails
        self.spoilers: list[Inputs] = []  # values of the hidden variables that have made it fail
        self._places: dict[tuple[Any, ...], int] = {}
        self._explored: set[int] = set()
        self._seeds = 0

    def label(self, inputs: Inputs) -> bool | None:
        """None outside the assumptions. True is a guess if there are hidden variables."""
        label = None
        for spoiler in ({}, *self.spoilers):
            with suppress(InputError):  # a value past the limits
                evaluation = self._evaluate({**inputs, **spoiler})
                if self._problem.question_of(evaluation) == "claim":
                    return False
                label = label or evaluation.status in ("holds", "idle") or None
        return label

    def add(self, inputs: Inputs) -> int | None:
        """Its place, unless it lies outside the assumptions."""
        if (label := self.label(inputs)) is None:
            return None
        place = self._places.setdefault(tuple(inputs[name] for name in self._question.visible), len(self.inputs))
        if place == len(self.inputs):
            self.inputs.append(inputs)
            self.good |= 1 << place
        if not label and self.good >> place & 1:
            self.inputs[place] = inputs
            self._mark_bad(place)
        return place

    def _mark_bad(self, place: int) -> None:
        self.good &= ~(1 << place)
        self.bad |= 1 << place

    def spoil(self, inputs: Inputs) -> bool:
        """From now on every sample must stand the hidden values of this counterexample. False if they are not new."""
        spoiler = {name: inputs[name] for name in self._question.hidden}
        if not spoiler or spoiler in self.spoilers or len(self.spoilers) >= _MOST_SPOILERS:
            return False
        self.spoilers.append(spoiler)
        for place, sample in enumerate(self.inputs):
            if self.good >> place & 1 and self._problem.question_of(self._evaluate({**sample, **spoiler})) == "claim":
                self._mark_bad(place)
        return True

    def gather(self, count: int) -> None:
        for inputs, _ in self._trials(self._question.statement, count):
            self.add(inputs)

    def counterexamples(self, statement: Any, count: int) -> Iterator[Inputs]:
        """Those among that many trials."""
        problem = problem_of(statement, self._problem.wishes)
        return (inputs for inputs, outcome in self._trials(statement, count) if problem.question_of(outcome) == "claim")

    def _trials(self, statement: Any, count: int) -> Iterator[tuple[Inputs, Any]]:
        self._seeds += 1
        if isinstance(statement, Statement):
            explorer = Explorer(statement, self._seeds)
            yield from map(explorer.attempt, islice(_corners(explorer), _MOST_CORNERS))
            yield from islice(explorer.walk(count), count)
            return
        from fpsmt.methods.machine_search.shadow import Shadow
        from fpsmt.methods.machine_search.walk import Walk

        shadow = Shadow(statement)
        walk = Walk(shadow, self._seeds)
        yield from chain(walk.through_corners(_MOST_CORNERS), walk.steps(count // 2))
        if shadow.is_faithful and shadow.statement.variables:
            for numbers, _ in islice(Explorer(shadow.statement, self._seeds).walk(count), count // 2):
                inputs = shadow.machine_inputs(numbers)
                if all(inputs[name] in kind for name, kind in statement.variables.items()):
                    yield walk.attempt(inputs)

    def explore(self, place: int) -> bool:
        """Adds the inputs on both sides of each border that scaling the sample leads to. False if that was done."""
        if place in self._explored:
            return False
        self._explored.add(place)
        start, label = self.inputs[place], bool(self.good >> place & 1)
        groups = [[axis] for axis in self.axes] + [self.axes] * (len(self.axes) > 1)
        with suppress(InputError):  # a value past the limits
            for group, direction in product(groups, (1, -1)):
                inside, outside = self._border(partial(self._scaled, start, group, direction), label)
                if len(group) == 1:
                    inside, outside = self._narrowed(group[0], inside, outside, label)
                self.add(inside)
                self.add(outside)
            for axis in self.axes:
                value = self._read(start, axis)
                for other in (-value, value + axis.unit(value), value - axis.unit(value)):
                    self.add(self._moved(start, axis, other))
        return True

    def _border(self, point: Callable[[int], Inputs], label: bool) -> tuple[Inputs, Inputs]:
        """Two points in a row, the first with that label and the second, if any is found, with another."""
        low, high = 0, 1
        while self.label(point(high)) is label:
            if high > _FARTHEST or point(high) == point(low):
                return point(0), point(0)
            low, high = high, 2 * high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.label(point(middle)) is label else (low, middle)
        return point(low), point(high)

    def _narrowed(self, axis: Axis, inside: Inputs, outside: Inputs, label: bool) -> tuple[Inputs, Inputs]:
        for _ in range(_MOST_HALVINGS):
            ends = self._read(inside, axis), self._read(outside, axis)
            middle = self._moved(inside, axis, (ends[0] + ends[1]) / 2)
            if self._read(middle, axis) in ends:
                break
            inside, outside = (middle, outside) if self.label(middle) is label else (inside, middle)
        return inside, outside

    def _scaled(self, inputs: Inputs, axes: list[Axis], direction: int, steps: int) -> Inputs:
        factor = Fraction(self.clues.radix) ** (direction * steps)
        for axis in axes if steps else ():
            inputs = self._moved(inputs, axis, self._read(inputs, axis) * factor)
        return inputs

    def _read(self, inputs: Inputs, axis: Axis) -> Fraction:
        """An infinity is read as twice the largest value."""
        if not self._shadow:
            return axis.read(inputs)
        value = inputs[axis.name]
        if getattr(value, "kind", None) == "inf" and axis.format and axis.format.largest:
            return axis.format.largest * (-2 if value.negative else 2)
        return Fraction(value.value if hasattr(value, "kind") else value)

    def _moved(self, inputs: Inputs, axis: Axis, value: Fraction) -> Inputs:
        if not self._shadow:
            return axis.moved(inputs, value)
        from fpsmt.machine.evaluator import value_of_type

        kind = self._question.statement.variables[axis.name]
        moved = value_of_type(axis.snap(value, "rn"), kind)
        return {**inputs, axis.name: moved} if moved in kind else inputs


def _corners(explorer: Explorer) -> Iterator[Inputs]:
    """Every way to give the variables the values 0, 1, -1 and the least above 0."""
    axes, start = explorer.moves.axes.values, explorer.moves.fresh()
    for values in product(*((*map(Fraction, (0, 1, -1)), axis.unit(Fraction(0))) for axis in axes)):
        inputs = start
        for axis, value in zip(axes, values, strict=True):
            inputs = axis.moved(inputs, value)
        yield inputs
