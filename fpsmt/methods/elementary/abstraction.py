"""A goal with an unknown in the place of each call, and facts about the unknowns. It loses no solution."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple, cast

from fpsmt.graph.roles import Role
from fpsmt.graph.walks import postorder
from fpsmt.intervals.boxes import first_box
from fpsmt.logic.domains import Floats, Reals
from fpsmt.logic.evaluator import Inputs, evaluate
from fpsmt.logic.given import given_bounds
from fpsmt.logic.goals import FALSE, as_goal, both, simplified
from fpsmt.logic.terms import CALLS, Claim, Node, Term, variable
from fpsmt.logic.vocabulary import all_of, implies
from fpsmt.methods.elementary import laws
from fpsmt.methods.elementary.pieces import MOST_PAIRS, Box, Function, Piece, first_pieces, pieces_against, shortened
from fpsmt.methods.ranges.enclosure import enclosure
from fpsmt.numbers.elementary import FACTS
from fpsmt.numbers.intervals import Interval
from fpsmt.numbers.libm import Contract


class Call(NamedTuple):
    function: Function
    args: tuple[Term, ...]
    unknown: Term
    ranges: Box  # of the arguments, wherever the goal holds


class Abstraction:
    def __init__(self, goal: Claim) -> None:
        self.calls: list[Call] = []
        self._facts: dict[Node, None] = {}
        nodes, given = postorder([goal]), given_bounds(goal)
        if (known := enclosure(nodes, given | first_box(nodes, given))) is None:
            self._goal: Node = FALSE
            return
        new: dict[Node, Node] = {}
        for node in nodes:
            args = cast(list[Term], [new[arg] for arg in node.args])
            if node.op in CALLS:
                ranges = tuple(_range(known[arg]) for arg in node.args)
                new[node] = self._call(node.data, tuple(args), ranges).unknown
            else:
                new[node] = simplified(node.op, *args, data=node.data)
        self._goal = new[goal]
        self._relate()

    @property
    def goal(self) -> Claim:
        return both(self._goal, *self._facts)

    def refine(self, solution: Inputs) -> bool:
        """Adds facts that the solution breaks. False if it breaks none that can be found."""
        count = len(self._facts)
        for call in self.calls:
            args = [cast(Fraction, evaluate(arg, solution)) for arg in call.args]
            self._add(call, pieces_against(call.function, call.ranges, args, solution[call.unknown.data.name]))
        return len(self._facts) > count

    def add_the_truths(self) -> None:
        """Beside each call of libm, the true value, so that the laws of the function bear on it."""
        for call in [call for call in self.calls if isinstance(call.function, Contract)]:
            name = cast(Contract, call.function).name
            if not any(other.function == name and _are_one(other.args, call.args) for other in self.calls):
                self._call(name, call.args, call.ranges)
        self._relate()

    def _call(self, function: Function, args: tuple[Term, ...], ranges: Box) -> Call:
        domain = Floats(function.format) if isinstance(function, Contract) else Reals()
        call = Call(function, args, variable(f"(call {len(self.calls)})", domain, Role.STAND_IN), ranges)
        self.calls.append(call)
        self._add(call, first_pieces(function, ranges))
        if not isinstance(function, Contract):
            self._state(laws.laws(function, args, call.unknown))
        return call

    def _relate(self) -> None:
        for first, second in list(combinations(self.calls, 2))[:MOST_PAIRS]:
            if first.function == second.function:
                self._state(laws.same_for_the_same(first.args, first.unknown, second.args, second.unknown))
                if not isinstance(name := first.function, Contract) and FACTS[name].arity == 1:
                    self._state(laws.between(name, first.args[0], first.unknown, second.args[0], second.unknown))
            for call, truth in ((first, second), (second, first)):
                if isinstance(call.function, Contract) and call.function.name == truth.function:
                    is_near = laws.near_the_truth(call.function, call.unknown, truth.unknown)
                    self._state(implies(all_of(*(a == b for a, b in zip(call.args, truth.args, strict=True))), is_near))

    def _add(self, call: Call, pieces: Iterable[Piece]) -> None:
        """The goal keeps each argument within its range, so an end that is at least as far out needs no test."""
        for box, values in pieces:
            sides = zip(call.args, box, call.ranges, strict=True)
            inside = [test for arg, ends, whole in sides for test in _tests(arg, ends, whole)]
            self._state(implies(all_of(*inside), all_of(*_tests(call.unknown, values))))

    def _state(self, fact: Claim) -> None:
        self._facts[as_goal(fact)] = None


def _range(interval: Interval) -> Interval:
    return interval if interval.low == interval.high else shortened(interval)


def _tests(term: Term, ends: Interval, known: Interval | None = None) -> list[Claim]:
    low, high = ends
    tests = [low <= term] if isinstance(low, Fraction) and (known is None or low > known.low) else []
    return tests + ([term <= high] if isinstance(high, Fraction) and (known is None or high < known.high) else [])


def _are_one(args: tuple[Term, ...], others: tuple[Term, ...]) -> bool:
    return all(a is b for a, b in zip(args, others, strict=True))
