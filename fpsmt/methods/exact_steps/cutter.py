"""Guesses small lemmas from samples, has each proved once, and rewrites the goal with them.

Each lemma says that a step equals something simpler wherever the goal holds. So every solution of the goal is one of
the rewritten goal, and only `unsat` may be taken from that.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from fpsmt.graph.walks import postorder, replaced
from fpsmt.intervals.sampling import is_met_by_a_sample
from fpsmt.logic.conjuncts import operands
from fpsmt.logic.goals import FALSE, both, negated, simplified, substituted
from fpsmt.logic.terms import Claim, Node, as_term
from fpsmt.methods.exact_steps.cones import Cone, bypassing, feeding, growing_cones, has_a_product
from fpsmt.methods.exact_steps.samples import exact_on_samples
from fpsmt.methods.exact_steps.sums import without_cancelling_terms
from fpsmt.methods.reductions.record import Record, Rule, Values
from fpsmt.methods.reductions.weakening import is_a_bound, without_constants
from fpsmt.numbers.format import is_plain_binary

FAR_BELOW = 8  # leaves two more digits than the sum has, even if that falls into the binade below


class Lemma(NamedTuple):
    goal: Claim  # which cannot be met
    values: Values  # of its own variables, where it is used


class Cutter:
    def __init__(self, prove: Callable[[Claim], bool], record: Record) -> None:
        """`prove` makes a short attempt to show that a goal cannot be met."""
        self._record = record
        self._is_impossible = cache(lambda lemma: lemma is FALSE or (not is_met_by_a_sample(lemma) and prove(lemma)))

    def cut(self, goal: Claim, in_context: bool = False) -> Claim:
        """With `in_context`, a step is first tried with all that comes before it, and only then in small cones."""
        nodes = postorder([goal])
        place = {node: i for i, node in enumerate(nodes)}
        exact: dict[Node, Lemma] = {}
        for step in exact_on_samples(goal, in_context):
            lemmas = _lemmas(goal, step, place, exact, in_context)
            if lemma := next((each for each in lemmas if self._is_impossible(each.goal)), None):
                exact[step] = lemma
        shorter = self._noted(Rule.CUT, goal, _rewritten(goal, exact), list(exact.values()), tuple(exact))
        return self._without_inner_odd_roundings(shorter)

    def _noted(self, rule: Rule, goal: Claim, shorter: Claim, lemmas: list[Lemma], terms: tuple[Node, ...]) -> Claim:
        values = tuple(lemma.values for lemma in lemmas)
        return self._record.note(rule, goal, shorter, *(lemma.goal for lemma in lemmas), terms=terms, values=values)

    def _without_inner_odd_roundings(self, goal: Claim) -> Claim:
        """Rounding to odd is made to be followed by another rounding, and can then often be left out."""
        tried: set[Node] = set()
        while steps := [node for node in postorder([goal]) if node.op == "round" and node not in tried]:
            tried.add(step := steps[0])
            for odd in feeding(step):
                if odd.data.mode == "ro" and odd.args[0].op != "sqrt" and (lemmas := self._spares(goal, step, odd)):
                    shorter = without_cancelling_terms(substituted(goal, step, bypassing(step, odd)))
                    goal = self._noted(Rule.BYPASS, goal, shorter, lemmas, (step, bypassing(step, odd), odd))
                    break
        return goal

    def _spares(self, goal: Claim, step: Node, odd: Node) -> list[Lemma]:
        """Proved lemmas, if any, by which the step can do without the rounding to odd, whatever real that is of."""
        shorter = bypassing(step, odd)
        cone = Cone({step, odd, shorter}, reals={odd.args[0]})
        differs = cone.image(_differ(step, shorter))
        context = [cone.image(part) for part in operands(goal, "and") if cone.covers(part)]
        if self._is_impossible(lemma := without_constants(both(*context, differs), self._record)):
            return [Lemma(lemma, cone.values)]
        if (is_small := _is_small_term(odd, step.args[0])) is None:
            return []
        is_inexact = negated(simplified("representable", odd.args[0], data=odd.data.format))
        is_neither = without_constants(both(*_before(goal, odd), is_inexact, negated(is_small)), self._record)
        lemmas = [is_neither, both(cone.image(is_small), differs)]
        if not all(map(self._is_impossible, lemmas)):
            return []
        return [Lemma(lemma, {} if lemma is is_neither else cone.values) for lemma in lemmas]


def _lemmas(
    goal: Claim, step: Node, place: dict[Node, int], exact: dict[Node, Lemma], in_context: bool
) -> Iterator[Lemma]:
    """If one of these cannot be met, the step is exact wherever the goal holds."""
    if in_context:
        yield Lemma(_rewritten(both(*_before(goal, step), _differ(step, step.args[0])), exact), {})
    for inside in growing_cones(step, place):
        cone = Cone(inside, exact)
        yield Lemma(without_cancelling_terms(_differ(cone.image(step), cone.image(step.args[0]))), cone.values)


def _before(goal: Claim, step: Node) -> list[Node]:
    """The conjuncts that speak only of earlier steps, or of roundings of the variables alone."""
    earlier = set(postorder([step]))

    def is_known(node: Node) -> bool:
        return node.op != "round" or (node is not step and (node in earlier or not feeding(node)))

    return [part for part in operands(goal, "and") if all(map(is_known, postorder([part])))]


def _is_small_term(odd: Node, total: Node) -> Claim | None:
    """That what is rounded to odd is far below the other term of the sum, and not subnormal."""
    fmt = odd.data.format
    others = [term for term in total.args if term is not odd]
    if total.op not in ("add", "sub") or len(others) != 1 or not is_plain_binary(fmt):
        return None
    other = others[0]
    own = simplified("abs", odd.args[0])
    is_normal = [simplified("le", as_term(fmt.eta * 2 ** (fmt.p - 1)), own)] if fmt.has_underflow else []
    return both(*is_normal, simplified("le", simplified("mul", as_term(FAR_BELOW), own), simplified("abs", other)))


def _differ(left: Node, right: Node) -> Claim:
    return negated(simplified("eq", left, right))


def _rewritten(goal: Claim, exact: dict[Node, Lemma]) -> Claim:
    """Without the exact roundings, and without the bounds on other roundings that have thereby cancelled.

    That the error of a product is a float does not follow from its form, as that of a sum does, so it is kept.
    """
    if not exact:
        return goal
    parts = operands(goal, "and")
    new = replaced(parts, lambda node, args: args[0] if node in exact else simplified(node.op, *args, data=node.data))
    errors = (node for node in new if node in exact and has_a_product(node.args[0]))
    facts = [simplified("representable", new[node], data=node.data.format) for node in errors]
    *hypotheses, last = (without_cancelling_terms(new[part]) for part in parts)
    needed = _roundings(both(*(part for part in hypotheses if not is_a_bound(part)), last))
    kept = (part for part in (*hypotheses, *map(without_cancelling_terms, facts)) if _roundings(part) <= needed)
    return both(*kept, last)


def _roundings(root: Node) -> set[Node]:
    return {node for node in postorder([root]) if node.op == "round"}
