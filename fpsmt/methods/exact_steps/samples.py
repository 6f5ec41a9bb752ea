"""Guesses from evaluations which roundings are exact. A wrong guess costs only time."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from fpsmt.graph.walks import postorder
from fpsmt.intervals.sampling import near_one
from fpsmt.logic.conjuncts import operands
from fpsmt.logic.evaluator import Evaluator, Value
from fpsmt.logic.goals import both, negated
from fpsmt.logic.statement import Statement
from fpsmt.logic.terms import Claim, Node
from fpsmt.methods.exact_steps.cones import feeding

SAMPLES, CHAINS = 24, 50


def exact_on_samples(goal: Claim, meeting_hypotheses: bool) -> list[Node]:
    """The roundings of sums with a rounding in them that no sample shows to be inexact, in order."""
    steps = [node for node in postorder([goal]) if node.op == "round" and _may_cancel(node)]
    trials = _meeting_hypotheses(goal) if meeting_hypotheses else _at_random(goal)
    while steps and (values := next(trials, None)) is not None:
        steps = [step for step in steps if type(values[step]) is not Fraction or values[step] == values[step.args[0]]]
    return steps


def _may_cancel(step: Node) -> bool:
    return step.args[0].op in ("add", "sub") and bool(feeding(step))


def _at_random(goal: Claim) -> Iterator[Mapping[Node, Value]]:
    evaluate = Evaluator(Statement(goal))
    return (evaluate(inputs).values for inputs in near_one(goal, range(2, 3 * SAMPLES, 3)))


def _meeting_hypotheses(goal: Claim) -> Iterator[Mapping[Node, Value]]:
    from fpsmt.methods.search.explorer import Explorer

    *hypotheses, last = operands(goal, "and")
    statement = Statement(negated(last), tuple(map(both, hypotheses)))
    for _, (status, values, _) in Explorer(statement, seed=0).walk(CHAINS):
        if status in ("holds", "fails"):
            yield values
