"""A random walk over data and integers. It keeps an input for each branch that it has seen taken."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import prod
from random import Random
from typing import NamedTuple

from fpsmt.errors import InputError
from fpsmt.logic.domains import Integers
from fpsmt.machine.data import Datum, finite, special_data
from fpsmt.machine.encoding import from_bits, to_bits, width_of
from fpsmt.machine.evaluator import Evaluation, Evaluator, Inputs, some_value, value_of_type
from fpsmt.machine.types import Float, Integer, Truth, Type, Value
from fpsmt.methods.machine_search.shadow import Shadow, number_of
from fpsmt.methods.search.axes import Axis, FloatAxis, IntegerAxis, RealAxis
from fpsmt.methods.search.clues import Clues
from fpsmt.methods.search.edges import Edges

_WATCHED = 40  # comparisons whose outcome is recorded


class Trial(NamedTuple):
    inputs: Inputs
    evaluation: Evaluation


def corners(kind: Type) -> list[Value]:
    """The values at which the rules change, the plainest first."""
    candidates: list[Value]
    if isinstance(kind, Float):
        fmt = kind.format
        ends = [Fraction(1), fmt.largest or Fraction(1), fmt.eta]
        candidates = [*special_data(fmt), *(finite(sign * end) for end in ends for sign in (1, -1))]
    elif isinstance(kind, Integer):
        candidates = [0, 1, -1, kind.low, kind.high]
    else:
        candidates = [False, True] if isinstance(kind, Truth) else [Fraction(n) for n in (0, 1, -1)]
    return [value for value in dict.fromkeys(candidates) if value in kind]


class Walk:
    def __init__(self, shadow: Shadow, seed: int) -> None:
        statement, clues = shadow.machine, Clues(shadow.statement)
        self._rng, self._evaluate, self._types = Random(seed), Evaluator(statement), statement.variables
        self._names = list(self._types)
        self._edges = Edges(clues, self._rng)
        self._axes = {name: _axis(name, kind, clues) for name, kind in self._types.items()}
        self._corners = {name: corners(kind) for name, kind in self._types.items()}
        self._numbers = [node for node in statement.nodes if not isinstance(node.type, Truth)]
        self._masks = [n.data for n in self._numbers if n.op == "const" and type(n.data) is int and n.data > 1]
        tests = [node for node in statement.nodes if isinstance(node.type, Truth) and node.args]
        self._tests = tests if len(tests) <= _WATCHED else self._rng.sample(tests, _WATCHED)
        self._kept: list[Trial] = []
        self._seen: set[Hashable] = set()

    def attempt(self, inputs: Inputs) -> Trial:
        trial = Trial(inputs, self._evaluate(inputs))
        status, values, _ = trial.evaluation
        outcomes = {(status, node, values.get(node) is True) for node in self._tests}
        if not self._kept or not outcomes <= self._seen:
            self._seen |= outcomes
            self._kept.append(trial)
        elif status == "holds" and self._rng.random() < 0.05:
            self._kept.append(trial)
        return trial

    def through_corners(self, most: int) -> Iterator[Trial]:
        """Every combination of corner values if there are few; else all alike, and then some at random."""
        choices = list(self._corners.values())
        if prod(map(len, choices)) <= most:
            rows: Iterator[tuple[Value, ...]] = product(*choices)
        else:
            alike = [tuple(values[i % len(values)] for values in choices) for i in range(max(map(len, choices)))]
            mixed = (tuple(map(self._rng.choice, choices)) for _ in range(most - len(alike)))
            rows = iter([*alike, *mixed])
        return (self.attempt(dict(zip(self._names, row, strict=True))) for row in rows)

    def steps(self, count: int) -> Iterator[Trial]:
        rng = self._rng
        for _ in range(count):
            with suppress(InputError):  # a value past the limits
                start = rng.choice(self._kept[-8:] if rng.random() < 0.3 else self._kept) if self._kept else None
                inputs = dict(start.inputs) if start else {n: some_value(kind) for n, kind in self._types.items()}
                everything = start is None or not self._names or rng.random() < 0.2
                for name in self._names if everything else rng.choices(self._names, k=rng.choice((1, 1, 2))):
                    inputs[name] = self._new_value(name, inputs, start)
                yield self.attempt(inputs)

    def _new_value(self, name: str, inputs: Inputs, start: Trial | None) -> Value:
        rng, kind, axis, roll = self._rng, self._types[name], self._axes[name], self._rng.random()
        if roll < 0.1 or isinstance(kind, Truth):
            return rng.choice(self._corners[name])
        if roll < 0.35 and (value := self._with_other_bits(inputs[name], kind)) in kind:
            return value
        seen = start.evaluation.values.get(rng.choice(self._numbers)) if start and self._numbers else None
        if roll < 0.55 and isinstance(seen, Datum | int | Fraction):
            number = self._edges.nudged(axis, number_of(seen) * rng.choice((1, 1, 1, -1)))
        else:
            others = [number for value in inputs.values() if (number := number_of(value))]
            number = self._edges.value(axis, others)
        value = value_of_type(axis.snap(number, "rn"), kind)
        return value if value in kind else some_value(kind)

    def _with_other_bits(self, value: Value, kind: Type) -> Value:
        if isinstance(kind, Integer) and isinstance(value, int):
            return kind.low + (self._changed(value, kind.width) - kind.low) % (kind.high - kind.low + 1)
        if isinstance(kind, Float) and isinstance(value, Datum):
            with suppress(InputError):  # a format with no bits
                width = width_of(kind.format)
                return from_bits(self._changed(to_bits(value, kind.format), width) % 2**width, kind.format)
        return value

    def _changed(self, bits: int, width: int) -> int:
        """Code that works on bits compares them with its constants, and rounds them at some place."""
        rng, place = self._rng, self._rng.randrange(width)
        mask = rng.choice(self._masks) if self._masks else 1 << place
        head = bits >> place << place
        return rng.choice(
            (
                bits ^ 1 << place,
                bits + rng.choice((1, -1)),
                mask + rng.choice((0, 1, -1)),
                bits | mask,
                bits & ~mask,
                head | 1 << place >> 1,
                head | (1 << place) - 1,
                head | rng.getrandbits(place),
            )
        )


def _axis(name: str, kind: Type, clues: Clues) -> Axis:
    if isinstance(kind, Float):
        return FloatAxis(name, kind.format)
    return IntegerAxis(name, Integers(kind.low, kind.high)) if isinstance(kind, Integer) else RealAxis(name, clues)
