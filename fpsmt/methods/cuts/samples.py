"""A few random evaluations, to avoid asking a solver to prove what is plainly false."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from random import Random

from fpsmt.logic.conjuncts import operands
from fpsmt.logic.domains import Domain, Floats, Integers, Powers
from fpsmt.logic.evaluator import Evaluator, Value
from fpsmt.logic.goals import both, negated, variables_of
from fpsmt.logic.open_format import instantiated, opening
from fpsmt.logic.statement import Statement
from fpsmt.logic.terms import Claim, Node, postorder
from fpsmt.methods.cuts.cones import feeding
from fpsmt.numbers.format import radix_power
from fpsmt.numbers.rounding import round_exactly

SAMPLES, CHAINS = 48, 120


def is_met_by_a_sample(goal: Claim) -> bool:
    """Only a guide: a sample may lie outside a variable's range."""
    statement = Statement(negated(goal))
    if open_range := opening(statement):
        statement = instantiated(statement, open_range.values(open_range.least + 22, 149))
    random, evaluator, domains = Random(0), Evaluator(statement), variables_of(statement.claim)
    for number in range(SAMPLES):
        inputs = {name: _sample(domain, 2 + number % 24, random) for name, domain in domains.items()}
        if evaluator(inputs).status == "fails":
            return True
    return False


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
    random, evaluator, domains = Random(0), Evaluator(Statement(goal)), variables_of(goal)
    for number in range(SAMPLES // 2):
        yield evaluator({name: _sample(domain, 2 + 3 * number, random) for name, domain in domains.items()}).values


def _meeting_hypotheses(goal: Claim) -> Iterator[Mapping[Node, Value]]:
    from fpsmt.methods.search.explorer import Explorer

    *hypotheses, last = operands(goal, "and")
    statement = Statement(negated(last), tuple(map(both, hypotheses)))
    for _, (status, values, _) in Explorer(statement, seed=0).walk(CHAINS):
        if status in ("holds", "fails"):
            yield values


def _sample(domain: Domain, spread: int, random: Random) -> Fraction:
    if isinstance(domain, Integers):
        low = min(domain.high or 0, 0) - 99 if domain.low is None else domain.low
        return Fraction(random.randint(low, low + 198 if domain.high is None else domain.high))
    if isinstance(domain, Powers):
        return radix_power(domain.radix, random.randint(-spread, spread))
    value = Fraction(random.getrandbits(256) - 2**255, 2**255) * radix_power(2, random.randint(-spread, spread))
    return round_exactly(value, domain.format, "rz").value if isinstance(domain, Floats) else value
