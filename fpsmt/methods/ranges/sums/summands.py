"""A computed term as a sum of products of inputs, each with a coefficient that is known but for some slack.

The walk goes from the root down, and carries the factor by which the term at hand counts. So each rounding is met once.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from fpsmt.logic.terms import Node
from fpsmt.methods.ranges.sums.functions import Number, Undecided, magnitude
from fpsmt.methods.ranges.sums.survey import MOST_SIZE, Accuracy, Survey
from fpsmt.numbers.format import Format
from fpsmt.numbers.polynomial import ONE, Monomial, times
from fpsmt.numbers.rounding import NEAREST, round_exactly

LEAST_STEPS, MOST_STEPS = 10_000, 200_000  # between them, the square of the number of terms
MOST_BITS = 4096  # a slack that is longer is rounded up
_SHORTER = Format(p=MOST_BITS // 4, emin="none")


def shortened(bound: Number) -> Number:
    if isinstance(bound, Fraction) and min(map(int.bit_length, bound.as_integer_ratio())) > MOST_BITS:
        return round_exactly(bound, _SHORTER, "ru").value
    return bound


class Rule(Enum):
    """How the roundings are charged."""

    DEPTH = auto()  # to each summand, for each rounding that it passes
    COUNT = auto()  # to all summands of a sum alike, once for each addition
    RESULTS = auto()  # to the result of each rounding, as a running error bound does
    CANCELLING = auto()  # as DEPTH, but first the errors of sums cancel each other; see `cancelling`


class Summand(NamedTuple):
    """(coefficient + d) times a product of atoms, for some d with |d| <= slack."""

    coefficient: Number
    slack: Number = Fraction(0)
    size: Monomial = ONE  # the product of the atoms' magnitudes
    signs: frozenset[int] = frozenset()  # the atoms whose signs multiply it

    def times(self, other: Summand) -> Summand:
        slack = magnitude(self.coefficient) * other.slack + self.slack * (magnitude(other.coefficient) + other.slack)
        coefficient = self.coefficient * other.coefficient
        if isinstance(coefficient, Fraction) and sum(map(int.bit_length, coefficient.as_integer_ratio())) > MOST_SIZE:
            raise Undecided
        return Summand(coefficient, shortened(slack), times(self.size, other.size), self.signs ^ other.signs)

    def scaled(self, factor: Number | int) -> Summand:
        return self._replace(coefficient=self.coefficient * factor, slack=magnitude(self.slack * factor))

    def blurred(self, share: Number) -> Summand:
        return self.times(Summand(Fraction(1), share))


class Part(NamedTuple):
    """Still to be expanded: a factor times a term, or times its magnitude."""

    factor: Summand
    node: Node
    is_size: bool = False


class Expander:
    def __init__(self, survey: Survey, rule: Rule) -> None:
        self._survey, self._rule = survey, rule
        self.atoms: dict[Node, int] = {}
        self._steps, self._most_steps = 0, min(LEAST_STEPS + len(survey.sizes) ** 2, MOST_STEPS)

    def summands(self, node: Node, is_size: bool = False) -> Iterator[Summand]:
        if self._survey.sizes.get(node) == MOST_SIZE:
            raise Undecided
        pending = [Part(Summand(Fraction(1)), node, is_size)]
        while pending:
            self._steps += 1
            if self._steps > self._most_steps:
                raise Undecided
            for item in self._opened(*pending.pop()):
                if isinstance(item, Part):
                    pending.append(item)
                else:
                    yield item

    def _opened(self, factor: Summand, node: Node, is_size: bool) -> list[Part | Summand]:
        op, args = node.op, node.args
        if is_size and (sign := self._survey.signs.get(node)) and op != "round":
            factor, is_size = factor.scaled(sign), False
        if (number := self._survey.constant(node)) is not None:
            return [factor.scaled(magnitude(number) if is_size else number)]
        if op == "abs":
            return [Part(factor, args[0], True)]
        if op == "neg":
            return [Part(factor if is_size else factor.scaled(-1), args[0], is_size)]
        if op in ("add", "sub") and not is_size:
            return [Part(factor, args[0]), Part(factor if op == "add" else factor.scaled(-1), args[1])]
        if multiple := self._survey.as_multiple(node):
            term, number = multiple
            return [Part(factor.scaled(magnitude(number) if is_size else number), term, is_size)]
        if op == "mul":  # only the smaller factor is expanded by recursion, so that goes no deeper than a logarithm
            small, large = sorted(args, key=self._survey.sizes.__getitem__)
            return [Part(factor.times(summand), large, is_size) for summand in self.summands(small, is_size)]
        is_kept = is_size and self._rule is Rule.RESULTS
        if op == "round" and not is_kept and (accuracy := self._survey.accuracy(node)):
            return self._rounded(factor, node, is_size, accuracy)
        return [factor.times(self._atom(node, is_size))]

    def _atom(self, node: Node, is_size: bool) -> Summand:
        number = self.atoms.setdefault(node, len(self.atoms))
        sign = 1 if is_size else self._survey.signs[node]
        return Summand(Fraction(sign or 1), size=((number, 1),), signs=frozenset() if sign else frozenset([number]))

    def _rounded(self, factor: Summand, node: Node, is_size: bool, accuracy: Accuracy) -> list[Part | Summand]:
        if self._rule is Rule.COUNT and not is_size and self._is_addition(node, node.data.format):
            return self._as_one_sum(factor, node, accuracy.of_argument)
        found: list[Part | Summand] = [factor.times(Summand(Fraction(0), accuracy.underflow))]
        if self._rule is Rule.RESULTS:
            error = self._atom(node, is_size=True)._replace(coefficient=Fraction(0), slack=accuracy.of_result)
            return [*found, factor.times(error), Part(factor, node.args[0])]
        return [*found, Part(factor.blurred(accuracy.of_argument), node.args[0], is_size)]

    def _is_addition(self, node: Node, fmt: Format) -> bool:
        """To nearest in that format, with no error from underflow."""
        if node.op != "round" or node.args[0].op not in ("add", "sub") or node.data.format != fmt:
            return False
        accuracy = self._survey.accuracy(node)
        return node.data.mode in NEAREST and accuracy is not None and not accuracy.underflow

    def _as_one_sum(self, factor: Summand, root: Node, share: Number) -> list[Part | Summand]:
        """k additions, in any order, err by at most k * share * the sum of the magnitudes. docs/ranges.md says why."""
        pending, leaves = [(root, 1)], []
        while pending:
            node, sign = pending.pop()
            if self._is_addition(node, root.data.format):
                left, right = node.args[0].args
                pending += [(left, sign), (right, sign if node.args[0].op == "add" else -sign)]
            else:
                leaves.append((node, sign))
        each = factor.blurred((len(leaves) - 1) * share)
        return [Part(each.scaled(sign), node) for node, sign in leaves]
