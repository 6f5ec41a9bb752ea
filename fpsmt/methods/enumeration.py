"""Tries every input of a statement, where there are few."""

from collections.abc import Iterator

from fpsmt.methods.interface import Answer, Finding, Method, Role, Share
from fpsmt.methods.problem import Problem, Question

FEW_INPUTS, ENUMERABLE_INPUTS = 2**12, 2**20


class Enumeration(Method):
    name = "enumeration"
    role = Role.ANALYSIS

    def takes(self, problem: Problem) -> bool:
        return problem.input_count <= ENUMERABLE_INPUTS

    def share(self, problem: Problem, question: Question, seconds: float) -> Share | None:
        return Share(weight=3, delay=0.2 if problem.input_count <= FEW_INPUTS else 1.0) if question == "claim" else None

    def run(self, problem: Problem, question: Question, known: Finding | None) -> Iterator[Finding]:
        unanswered = list(problem.questions)
        for answered, inputs in problem.first_answers(problem.every_trial()):
            unanswered.remove(answered)
            yield self.witness(problem, answered, inputs)
        if "claim" in unanswered:  # it comes last, as the prover may stop at that answer
            yield from (self.report(each, Answer("unsat")) for each in reversed(unanswered))


class OnlyInput(Enumeration):
    """A statement with no variables is simply evaluated."""

    name = "evaluation"
    role = Role.EVALUATION

    def takes(self, problem: Problem) -> bool:
        return super().takes(problem) and not problem.statement.variables

    def share(self, problem: Problem, question: Question, seconds: float) -> Share:
        return Share()
