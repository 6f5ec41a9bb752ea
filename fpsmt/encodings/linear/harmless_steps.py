"""Removes the roundings that provably do no harm. Several small proofs cost less than one large one.

A rounding r is replaced by its argument, or by the same rounding with an inner one left out. The goal is a
conjunction. If some of its conjuncts, none of which contains r, imply that r equals the replacement, then the goal is
equivalent to itself with that replacement: those conjuncts stay as they are, and wherever they hold nothing changed.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from random import Random

from fpsmt.encodings.linear.parts import conjuncts, costly
from fpsmt.encodings.linear.relaxation import formats_of
from fpsmt.logic.domains import Domain, Floats, Integers, Powers
from fpsmt.logic.evaluator import Inputs, evaluate
from fpsmt.logic.goals import both, negated, rewritten, simplified, variables_of
from fpsmt.logic.open_format import instantiated, parameter_values
from fpsmt.logic.statement import Statement
from fpsmt.logic.terms import Claim, N, Node, postorder
from fpsmt.numbers.format import radix_power
from fpsmt.numbers.rounding import round_exactly

SAMPLES = 60
MOST_STEPS = 40


def without_harmless_steps(goal: Claim, is_impossible: Callable[[Claim], bool]) -> Claim:
    tried: set[Node] = set()
    while len(tried) < MOST_STEPS:
        step = next((node for node in postorder([goal]) if node.op == "round" and node not in tried), None)
        if step is None:
            break
        tried.add(step)
        earlier = costly(step.args[0])
        for replacement in _replacements(step):
            context = [part for part in conjuncts(goal) if costly(part) <= earlier]
            differs = both(*context, negated(simplified("eq", step, replacement)))
            if not _is_met_by_a_sample(differs) and is_impossible(differs):
                goal = _substituted(goal, step, replacement)
                break
    return goal


def _replacements(step: Node) -> list[Node]:
    below = postorder([step.args[0]], lambda node: () if node.op == "round" else node.args)
    inner = [node for node in below if node.op == "round"]
    if not inner or step.args[0].op == "sqrt":
        return []
    removable = [node for node in inner if node.args[0].op != "sqrt" and node.data.format != step.data.format or node.data.mode == "ro" and node.args[0].op != "sqrt"]
    return [step.args[0], *(_substituted(step, node, node.args[0]) for node in removable)]


def _substituted(root: N, old: Node, new: Node) -> N:
    return rewritten(root, lambda node: new if node is old else node)


def _is_met_by_a_sample(goal: Claim) -> bool:
    """Most roundings do harm on ordinary inputs, and a few evaluations show it sooner than a solver."""
    random, goal = Random(0), _at_some_precision(goal)
    domains = variables_of(goal)

    def draw(spread: int) -> Inputs:
        return {name: _sample(domain, spread, random) for name, domain in domains.items()}

    return any(evaluate(goal, draw(2 + number % 30)) is True for number in range(SAMPLES))


def _at_some_precision(goal: Claim) -> Claim:
    radix = next((fmt.radix for fmt in formats_of(postorder([goal])) if fmt.is_open), None)
    return goal if radix is None else instantiated(Statement(goal), parameter_values(radix, 24, 149)).claim


def _sample(domain: Domain, spread: int, random: Random) -> Fraction:
    value = Fraction(random.getrandbits(256) - 2**255, 2**255) * Fraction(2) ** random.randint(-spread, spread)
    if isinstance(domain, Floats):
        return round_exactly(value, domain.format, "rz").value
    if isinstance(domain, Integers):
        return Fraction(
            random.randint(-99 if domain.low is None else domain.low, 99 if domain.high is None else domain.high)
        )
    return radix_power(domain.radix, random.randint(-3, 3)) if isinstance(domain, Powers) else value
