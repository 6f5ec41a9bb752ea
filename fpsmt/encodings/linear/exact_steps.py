"""Replaces each rounding that is provably exact by its argument. Several small proofs cost less than one large one.

The goal is a conjunction. If some of its conjuncts, none of which contains the rounding r of t, imply r = t, then the
goal is equivalent to itself with t for r: those conjuncts stay as they are, and wherever they hold nothing changed.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from random import Random

from fpsmt.encodings.linear.relaxation import formats_of
from fpsmt.logic.domains import Domain, Floats, Integers, Powers
from fpsmt.logic.evaluator import Inputs, evaluate
from fpsmt.logic.goals import both, negated, rewritten, simplified, variables_of
from fpsmt.logic.open_format import instantiated, parameter_values
from fpsmt.logic.statement import Statement
from fpsmt.logic.terms import Claim, Node, postorder
from fpsmt.numbers.format import radix_power
from fpsmt.numbers.rounding import round_exactly

SAMPLES = 40
MOST_STEPS = 40


def without_exact_steps(goal: Claim, is_impossible: Callable[[Claim], bool]) -> Claim:
    tried: set[Node] = set()
    while len(tried) < MOST_STEPS:
        roundings = [node for node in postorder([goal]) if node.op == "round" and node.args[0].op != "sqrt"]
        step = next((node for node in roundings if node not in tried), None)
        if step is None:
            break
        tried.add(step)
        earlier = _roundings(step.args[0])
        if not earlier:
            continue
        context = [part for part in _conjuncts(goal) if _roundings(part) <= earlier]
        inexact = both(*context, negated(simplified("eq", step, step.args[0])))
        if not _is_met_by_a_sample(inexact) and is_impossible(inexact):
            goal = _substituted(goal, step)
    return goal


def _substituted(goal: Claim, step: Node) -> Claim:
    return rewritten(goal, lambda node: step.args[0] if node is step else node)


def _roundings(root: Node) -> set[Node]:
    return {node for node in postorder([root]) if node.op == "round"}


def _conjuncts(goal: Claim) -> list[Node]:
    def parts(node: Node) -> list[Node]:
        if node.op == "not" and node.args[0].op == "or":
            return [negated(arg) for arg in node.args[0].args]
        return list(node.args) if node.op == "and" else []

    return [node for node in postorder([goal], parts) if not parts(node)]


def _is_met_by_a_sample(goal: Claim) -> bool:
    """Most roundings are inexact on ordinary inputs, and a few evaluations show it sooner than a solver."""
    random = Random(0)

    def draw() -> Inputs:
        return {name: _sample(domain, random) for name, domain in domains.items()}

    goal = _at_some_precision(goal)
    domains = variables_of(goal)
    return any(evaluate(goal, draw()) is True for _ in range(SAMPLES))


def _at_some_precision(goal: Claim) -> Claim:
    radix = next((fmt.radix for fmt in formats_of(postorder([goal])) if fmt.is_open), None)
    return goal if radix is None else instantiated(Statement(goal), parameter_values(radix, 24, 149)).claim


def _sample(domain: Domain, random: Random) -> Fraction:
    value = Fraction(random.getrandbits(256) - 2**255, 2**255) * Fraction(2) ** random.randint(-6, 6)
    if isinstance(domain, Floats):
        return round_exactly(value, domain.format, "rz").value
    if isinstance(domain, Integers):
        return Fraction(
            random.randint(-99 if domain.low is None else domain.low, 99 if domain.high is None else domain.high)
        )
    return radix_power(domain.radix, random.randint(-3, 3)) if isinstance(domain, Powers) else value
