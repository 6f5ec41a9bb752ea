"""A goal and some terms, made ready to be enclosed on many boxes.

Plain intervals forget how terms hang together. Three things are added back: the goal's bounds on a term; the bounds of
an earlier term that differs from it only by a factor and an offset; and those of its ideal, give or take the deviation.
Where there is only a goal, the ideal of what it compares is also multiplied out, so that the large parts cancel.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, cast

from fpsmt.graph.walks import postorder
from fpsmt.intervals import spans
from fpsmt.intervals.spans import Span
from fpsmt.logic.conjuncts import operands
from fpsmt.logic.given import given_bounds
from fpsmt.logic.goals import ZERO, both, negated
from fpsmt.logic.terms import Claim, Node, Term, make
from fpsmt.methods.ranges.analysis.algebra import Expansion
from fpsmt.methods.ranges.analysis.deviation import Pair, Pairing, deviation
from fpsmt.methods.ranges.analysis.discrepancy import Discrepancy
from fpsmt.methods.ranges.analysis.steps import GrainStep, Step, Trace, grain_step, value_step
from fpsmt.methods.ranges.shapes import ideals, radix_of
from fpsmt.numbers.polynomial import Poly, degree

MOST_TERMS = 40  # of a polynomial that is compared with others
MOST_TIES = 200  # each costs a pass over the terms, on each box
Narrower = Callable[[Trace], Span]  # another enclosure of a term


class Instruction(NamedTuple):
    node: Node
    value: Step
    narrowers: list[Narrower]
    grain: GrainStep | None
    is_required: bool  # a conjunct of the goal


class Tape:
    def __init__(self, goal: Claim, terms: Sequence[Node] = ()) -> None:
        plan = _Plan(goal, terms)
        self.radix, self._instructions = plan.radix, plan.instructions

    def run(self, box: Mapping[Node, Span]) -> Trace | None:
        """None if no input of the box meets the goal."""
        trace = Trace(dict(box))
        values, grains = trace.values, trace.grains
        for node, step, narrowers, grain, is_required in self._instructions:
            value = values[node] = step(trace)
            if is_required and value is False:
                return None
            for narrower in narrowers:
                low, high = values[node] = spans.meet(values[node], narrower(trace))
                if low > high:
                    return None
            if grain:
                grains[node] = grain(trace)
        return trace


class _Plan:
    def __init__(self, goal: Claim, terms: Sequence[Node]) -> None:
        parts = operands(goal, "and")
        required = [_against_zero(part) for part in parts]
        required += [_against_zero(part, moves_constants=True) for part in parts if not terms]
        self._limits = {node: spans.enclosing(ends) for node, ends in given_bounds(both(*required)).items()}
        nodes = postorder([*required, *terms])
        self.radix = radix_of(nodes)
        self._ideals = ideals(nodes, keeps_floors=bool(terms))
        self._expansion = Expansion([*nodes, *self._ideals.values()], MOST_TERMS)
        self._kin = {node: form.numerator.kinship() for node, form in self._expansion.forms.items()}
        self._limited = {side for node in self._limits if node.op != "var" for side in (node, self._ideals[node])}
        differences = [node for node in self._limits if node.op == "sub" and not terms]
        self._compared = {*differences, *(node.args[0] for node in postorder(differences) if node.op == "abs")}
        self._formulas = {self._ideals[node] for node in self._compared}
        self._limited_families = {self._kin[node].family for node in self._limited}
        self._tied = set([node for node in nodes if self._is_worth_tying(node)][:MOST_TIES])
        self._leaders: dict[Poly, Node] = {}  # of each family, the earlier term whose enclosure is the best
        self._pairing = Pairing()
        order = postorder(required + list(terms), self._needs)
        rounded = set(postorder(node.args[0] for node in order if node.op == "round"))
        conjuncts = set(required)
        self.instructions = [
            Instruction(
                node,
                value_step(node, self.radix),
                self._narrowers(node) if isinstance(node, Term) else [],
                grain_step(node, self.radix) if node in rounded and isinstance(node, Term) else None,
                node in conjuncts,
            )
            for node in order
        ]

    def _needs(self, node: Node) -> Sequence[Node]:
        return (*node.args, self._ideals[node]) if node in self._tied else node.args

    def _is_worth_tying(self, node: Node) -> bool:
        ideal = self._ideals[node]
        if node is ideal or not isinstance(node, Term):
            return False
        if node in self._limits or node in self._compared:
            return True
        return node.op in ("add", "sub") and (self._cancels(ideal) or self._kin[ideal].family in self._limited_families)

    def _cancels(self, node: Node) -> bool:
        """Whether it is a sum that is linear, and whose operands share an atom."""
        if node.op not in ("add", "sub") or any(degree(monomial) > 1 for monomial in self._kin[node].family.terms):
            return False
        left, right = (self._kin[arg].family.terms.keys() for arg in node.args)
        return not left.isdisjoint(right)

    def _narrowers(self, node: Node) -> list[Narrower]:
        found: list[Narrower] = []
        family, scale, offset = self._kin[node]
        if (limit := self._limits.get(node)) is not None:
            found.append(lambda _: limit)
        if self._cancels(node):
            atoms = self._expansion.atoms
            found.append(_combination(offset, {atoms[m[0][0]]: scale * value for m, value in family.terms.items()}))
        if family.terms and family in self._limited_families:
            if (leader := self._leaders.get(family)) is not None:
                factor = scale / self._kin[leader].scale
                found.append(_combination(offset - factor * self._kin[leader].offset, {leader: factor}))
            if node in self._limited:
                self._leaders[family] = node
        if node in self._formulas and node.args:
            formula = Discrepancy(node)
            found.append(lambda trace: formula.bounds(trace.values))
        if node in self._tied:
            found.append(_tie(cast(Pair, self._pairing.of(node, self._ideals[node]))))
        return found


def _against_zero(conjunct: Node, moves_constants: bool = False) -> Node:
    """a < b as a - b < 0, so that the goal bounds a term."""
    is_denied = conjunct.op == "not"
    inner = conjunct.args[0] if is_denied else conjunct
    has_constant = any(arg.op == "const" for arg in inner.args)
    if inner.op not in ("lt", "le", "eq") or (has_constant and not moves_constants):
        return conjunct
    moved = make(inner.op, make("sub", *inner.args), ZERO)
    return negated(moved) if is_denied else moved


def _combination(offset: Fraction, factors: Mapping[Node, Fraction]) -> Narrower:
    start, parts = spans.around(offset), [(node, spans.around(factor)) for node, factor in factors.items()]

    def narrower(trace: Trace) -> Span:
        total = start
        for node, factor in parts:  # an atom can stand for an equal term that comes later, or is not on the tape
            total = spans.plus(total, spans.times(factor, trace.values.get(node, spans.ANYTHING)))
        return total

    return narrower


def _tie(pair: Pair) -> Narrower:
    """A computed term and its ideal narrow each other."""

    def narrower(trace: Trace) -> Span:
        values, between = trace.values, deviation(pair, trace)
        ideal = spans.meet(values[pair.ideal], spans.minus(values[pair.computed], between))
        if between[0] > between[1] or ideal[0] > ideal[1]:
            return spans.EMPTY
        values[pair.ideal] = ideal
        return spans.plus(ideal, between)

    return narrower
