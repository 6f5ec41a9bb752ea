"""The place of `ranges` in the portfolio."""

from collections.abc import Iterator
from math import inf

from fpsmt.methods.interface import HEAD_START, Answer, Finding, Method, Role, Share
from fpsmt.methods.problem import DefiniteProblem, Problem, Question

SIDE_BUDGET = 5.0


class Ranges(Method):
    name = "ranges"
    role = Role.ANALYSIS
    is_nameable = True
    modules = ("fpsmt.methods.ranges.splitting",)

    def takes(self, problem: Problem) -> bool:
        return isinstance(problem, DefiniteProblem) and not problem.has_circuits

    def share(self, problem: Problem, question: Question, seconds: float) -> Share:
        is_late = question == "claim" and seconds >= HEAD_START
        return Share(weight=1 if is_late else 5, delay=0.5, budget=inf if question == "claim" else SIDE_BUDGET)

    def run(self, problem: Problem, question: Question, known: Finding | None) -> Iterator[Finding]:
        from fpsmt.methods.ranges.splitting import is_ruled_out

        if is_ruled_out(problem.goal(question)):
            yield self.report(question, Answer("unsat"))
