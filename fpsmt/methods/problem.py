"""A statement as the methods see it: questions, a goal for each, and a way to try an input.

The three kinds of statement differ here and nowhere else in the prover.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import inf, prod
from typing import Any, Literal

from fpsmt.errors import InternalError
from fpsmt.logic.domains import Domain, Floats, Reals, some_value
from fpsmt.logic.evaluator import EXCEPTION_KINDS, Evaluation, Evaluator, ExceptionKind
from fpsmt.logic.goals import FALSE, Goals, either
from fpsmt.logic.open_format import Opening, at_its_precision, opening
from fpsmt.logic.statement import Statement, formats_of
from fpsmt.logic.terms import Claim
from fpsmt.numbers.text import short_text

# Is there an input that refutes the claim? One to which it applies? One that raises this exception?
# One on which a loop has not ended?
Question = Literal["claim", "applies", "unended"] | ExceptionKind
Assignment = Mapping[str, Any]


@dataclass(frozen=True)
class Wishes:
    """The user's options that a method may read."""

    engine: str = "auto"
    solver: str = "auto"
    strict: bool = False
    cross_check: bool = False


class Problem(ABC):
    statement: Any
    has_circuits = False
    has_underflow = True  # whether every format has a least exponent

    def __init__(self, statement: Any, wishes: Wishes) -> None:
        self.statement, self.wishes = statement, wishes

    @property
    @abstractmethod
    def kind(self) -> str:
        """In words, for a method that declines it."""

    @property
    @abstractmethod
    def side_questions(self) -> tuple[Question, ...]:
        """Beyond `claim` and `applies`: what a proof leaves out, unless the answer is no."""

    @property
    @abstractmethod
    def input_count(self) -> float:
        """An upper bound on the number of inputs; it may be infinite."""

    @abstractmethod
    def goal(self, question: Question) -> Claim:
        """An exact goal that can be satisfied if, and only if, some input answers the question."""

    @abstractmethod
    def inputs_of(self, solution: Mapping[str, Fraction]) -> Assignment:
        """The statement's inputs, from a solution of one of its goals."""

    @abstractmethod
    def answered_by(self, inputs: Assignment) -> Question | None:
        """The question to which the evaluator says that these inputs answer yes."""

    @property
    def questions(self) -> tuple[Question, ...]:
        return "claim", "applies", *self.side_questions

    def inputs_text(self, inputs: Assignment) -> str:
        texts = {name: short_text(v) if isinstance(v, Fraction) else str(v) for name, v in inputs.items()}
        return ", ".join(f"{name} = {text[:80]}" for name, text in texts.items())

    def replayed(self, question: Question, inputs: Assignment, method: str) -> Question:
        """What the inputs answer. They may meet another exception before the one asked for, or apply by failing."""
        answered = self.answered_by(inputs)
        expected = EXCEPTION_KINDS if question in EXCEPTION_KINDS else (question, "claim")
        if answered is None or answered not in expected:
            outcome = f"it answers '{answered}'" if answered else "it answers none"
            raise InternalError(
                f"the answer of {method} to the question '{question}' fails replay: {outcome}"
                f" ({self.inputs_text(inputs)})"
            )
        return answered


def first_of_each_kind(answers: Iterable[tuple[Question | None, Assignment]]) -> Iterator[tuple[Question, Assignment]]:
    seen = set()
    for question, inputs in answers:
        if question and question not in seen:
            seen.add(question)
            yield question, inputs


class ExactProblem(Problem):
    """A statement about finite numbers."""

    statement: Statement

    def __init__(self, statement: Statement, wishes: Wishes) -> None:
        super().__init__(statement, wishes)
        self.has_circuits = any(node.op == "circuit" for node in statement.nodes)
        self.has_underflow = all(fmt.has_underflow for fmt in formats_of(statement.nodes))

    @property
    def side_questions(self) -> tuple[Question, ...]:
        return () if self.wishes.strict else EXCEPTION_KINDS

    @cached_property
    def goals(self) -> Goals:
        return Goals(self.statement)

    def goal(self, question: Question) -> Claim:
        if question == "claim":
            return either(self.goals.fails, *self.goals.raises.values()) if self.wishes.strict else self.goals.fails
        if question == "applies":
            return self.goals.applies
        return FALSE if question == "unended" else self.goals.raises.get(question, FALSE)

    def inputs_of(self, solution: Mapping[str, Fraction]) -> Assignment:
        variables = self.statement.variables
        return {name: Fraction(solution.get(name, some_value(domain))) for name, domain in variables.items()}

    def question_of(self, evaluation: Evaluation) -> Question | None:
        if evaluation.exception:
            return "claim" if self.wishes.strict else evaluation.exception.kind
        return "claim" if evaluation.status == "fails" else "applies" if evaluation.status == "holds" else None

    def answered_by(self, inputs: Assignment) -> Question | None:
        statement, inputs = self.definite(inputs)
        evaluate = Evaluator(statement)
        return self.question_of(evaluate(inputs)) if evaluate.admits(inputs) else None

    def definite(self, assignment: Assignment) -> tuple[Statement, dict[str, Fraction]]:
        """The statement at the format that a witness belongs to, and the witness's inputs."""
        return at_its_precision(self.statement, assignment)


class DefiniteProblem(ExactProblem):
    """Every format has numbers for its precision and exponents."""

    @property
    def kind(self) -> str:
        return "a claim in exact arithmetic" if self.has_underflow else "a format with emin=none"

    @cached_property
    def input_count(self) -> float:
        return prod(float(min(_size(domain), 2**64)) for domain in self.statement.variables.values())


class OpenProblem(ExactProblem):
    """At p=any. One proof covers every precision, and a witness carries the precision that it belongs to."""

    def __init__(self, statement: Statement, wishes: Wishes, precisions: Opening) -> None:
        super().__init__(statement, wishes)
        self.precisions = precisions

    @property
    def kind(self) -> str:
        return "a claim at p=any"

    @property
    def input_count(self) -> float:
        return inf


def problem_of(statement: Statement, wishes: Wishes) -> Problem:
    if precisions := opening(statement):
        return OpenProblem(statement, wishes, precisions)
    return DefiniteProblem(statement, wishes)


def _size(domain: Domain) -> float:
    if isinstance(domain, Floats):
        fmt = domain.format
        return inf if fmt.emax is None or not fmt.has_underflow else (fmt.Ni + fmt.Ns + 1) * (fmt.emax - fmt.emin + 1)
    if isinstance(domain, Reals) or domain.low is None or domain.high is None:
        return inf
    return domain.high - domain.low + 1
