"""Tries every input of a statement, where there are few."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from fpsmt.logic.domains import Domain, Floats, Integers, Powers
from fpsmt.logic.evaluator import Evaluator, Inputs
from fpsmt.logic.statement import Statement
from fpsmt.methods.interface import Answer, Finding, Method, Role, Share
from fpsmt.methods.problem import Assignment, DefiniteProblem, Problem, Question, first_of_each_kind
from fpsmt.numbers.format import radix_power
from fpsmt.numbers.rounding import all_values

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
        for answered, inputs in first_of_each_kind(_answers(problem)):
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


def _answers(problem: Problem) -> Iterator[tuple[Question | None, Assignment]]:
    assert isinstance(problem, DefiniteProblem)
    evaluate = Evaluator(problem.statement)
    return ((problem.question_of(evaluate(inputs)), inputs) for inputs in all_inputs(problem.statement))


def all_inputs(statement: Statement) -> Iterator[Inputs]:
    """Every input of a statement whose domains are finite."""
    for values in product(*map(_values, statement.variables.values())):
        yield dict(zip(statement.variables, values, strict=True))


def _values(domain: Domain) -> list[Fraction]:
    if isinstance(domain, Floats):
        assert domain.format.emax is not None
        return all_values(domain.format)
    assert isinstance(domain, Integers | Powers) and domain.low is not None and domain.high is not None
    numbers = range(domain.low, domain.high + 1)
    return [radix_power(domain.radix, n) if isinstance(domain, Powers) else Fraction(n) for n in numbers]
