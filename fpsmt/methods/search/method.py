"""The places in the portfolio of the methods that try inputs on exact statements."""

from collections.abc import Iterable, Iterator
from math import inf
from typing import Any

from fpsmt.logic.goals import FALSE
from fpsmt.methods.interface import Finding, Method, Role, Share, Witness, trivially_no
from fpsmt.methods.problem import Assignment, DefiniteProblem, ExactProblem, OpenProblem, Problem, Question

PROBING_BUDGET = 2.0  # it takes some tens of milliseconds unless the numbers are huge
SHRINKING_BUDGET = 1.0
EXCEPTION_BUDGET = 0.5  # an input that raises one spares the engines the attempt to rule it out
CLIMBING_STEPS = 3  # roundings; with fewer, the worst error is soon found
CLIMBING_SECONDS = 10.0  # an input near a tight bound takes some seconds to reach


def witnesses(method: Method, problem: Problem, trials: Iterable[tuple[Assignment, Any]]) -> Iterator[Witness]:
    return (method.witness(problem, question, inputs) for question, inputs in problem.first_answers(trials))


class Probing(Method):
    name = "probing"
    role = Role.PROBE
    modules = ("fpsmt.methods.search.trials",)

    def takes(self, problem: Problem) -> bool:
        return isinstance(problem, ExactProblem)

    def share(self, problem: Problem, question: Question, seconds: float) -> Share:
        return Share(weight=inf, budget=PROBING_BUDGET)

    def run(self, problem: Problem, question: Question, known: Finding | None) -> Iterator[Finding]:
        from fpsmt.methods.search import precisions, trials

        yield from (trivially_no(kind) for kind in problem.side_questions if problem.goal(kind) is FALSE)
        if isinstance(problem, OpenProblem):
            yield from witnesses(self, problem, precisions.probe(problem))
        else:
            yield from witnesses(self, problem, trials.quick_probe(problem.statement))


class Search(Method):
    name = "search"
    role = Role.SEARCH

    def takes(self, problem: Problem) -> bool:
        return isinstance(problem, DefiniteProblem)

    def share(self, problem: Problem, question: Question, seconds: float) -> Share | None:
        """What it finds, it mostly finds early. It leaves the claim to an engine that was named."""
        if question not in ("applies", "unended") and problem.wishes.engine != "auto":
            return None
        if question in problem.assumable:
            return Share(weight=6, delay=0.05, budget=EXCEPTION_BUDGET)
        if question == "claim" and problem.outline.bounds_an_error and problem.outline.roundings >= CLIMBING_STEPS:
            return Share(weight=60 if seconds < CLIMBING_SECONDS else 20, delay=0.3)
        return Share(weight=12 if seconds < CLIMBING_SECONDS else 1, delay=0.1)

    def run(self, problem: Problem, question: Question, known: Finding | None) -> Iterator[Finding]:
        from fpsmt.methods.search.trials import deep_search

        return witnesses(self, problem, deep_search(problem.statement))


class SearchOfPrecisions(Method):
    """At p=any, inputs are looked for at definite precisions, the least first."""

    name = "search"
    role = Role.SEARCH

    def takes(self, problem: Problem) -> bool:
        return isinstance(problem, OpenProblem)

    def share(self, problem: Problem, question: Question, seconds: float) -> Share | None:
        return Share(weight=5) if question == "claim" else Share(weight=2) if question == "applies" else None

    def run(self, problem: Problem, question: Question, known: Finding | None) -> Iterator[Finding]:
        from fpsmt.methods.search.precisions import climb

        assert isinstance(problem, OpenProblem)
        return witnesses(self, problem, climb(problem))


class Shrinking(Method):
    name = "shrinking"
    role = Role.SHRINKING
    modules = ("fpsmt.methods.search.shrinking",)

    def takes(self, problem: Problem) -> bool:
        return isinstance(problem, ExactProblem) and problem.input_count > 1

    def share(self, problem: Problem, question: Question, seconds: float) -> Share | None:
        return Share(budget=SHRINKING_BUDGET if question == "claim" else SHRINKING_BUDGET / 4)

    def run(self, problem: Problem, question: Question, known: Finding | None) -> Iterator[Finding]:
        from fpsmt.methods.search.shrinking import shrink

        assert isinstance(problem, ExactProblem) and isinstance(known, Witness)
        for inputs in shrink(*problem.definite(known.assignment)):
            yield self.witness(problem, question, {**known.assignment, **inputs})
