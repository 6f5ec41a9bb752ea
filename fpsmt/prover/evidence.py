"""The questions that settle a statement, and what has been found out about each."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, NamedTuple

from fpsmt.logic.evaluator import EXCEPTION_KINDS, Evaluation, ExceptionKind
from fpsmt.logic.goals import FALSE, Goals, either
from fpsmt.logic.statement import Statement
from fpsmt.logic.terms import Claim
from fpsmt.methods.engine import Answer

# Is there an input that refutes the claim? One to which it applies? One that raises this exception?
Question = Literal["claim", "applies"] | ExceptionKind
QUESTIONS: tuple[Question, ...] = ("claim", "applies", *EXCEPTION_KINDS)


def goal_of(statement: Statement, question: Question, strict: bool = False) -> Claim:
    goals = Goals(statement)
    if question == "claim":
        return either(goals.fails, *goals.raises.values()) if strict else goals.fails
    return goals.applies if question == "applies" else goals.raises.get(question, FALSE)


def question_answered(evaluation: Evaluation, strict: bool) -> Question | None:
    """The question to which the evaluated input answers yes."""
    if evaluation.exception:
        return "claim" if strict else evaluation.exception.kind
    return "claim" if evaluation.status == "fails" else "applies" if evaluation.status == "holds" else None


class Witness(NamedTuple):
    """An input that answers yes, and that the evaluator has replayed."""

    question: Question
    method: str
    assignment: Mapping[str, Fraction]
    solver: str = ""
    query: str = ""  # under --cross-check, the engine's query


class Report(NamedTuple):
    """How a method ended without a witness."""

    question: Question
    method: str
    answer: Answer


@dataclass
class Evidence:
    engine: str = "auto"  # if one is named, only its word on the claim counts
    witnesses: dict[Question, Witness] = field(default_factory=dict)
    overruled: Witness | None = None  # a counterexample that the named engine did not find itself
    reports: list[Report] = field(default_factory=list)
    seconds: float = 0.0
    timed_out: bool = False

    def add(self, finding: Witness | Report) -> None:
        if isinstance(finding, Report):
            self.reports.append(finding)
        elif finding.method == "shrinking":
            self.witnesses[finding.question] = self.witnesses[finding.question]._replace(assignment=finding.assignment)
        elif finding.question == "claim" and self.engine != "auto" and finding.method in ("probing", "search"):
            self.overruled = finding
        else:
            self.witnesses.setdefault(finding.question, finding)

    def reported(self, question: Question, status: str) -> list[Report]:
        return [report for report in self.reports if (report.question, report.answer.status) == (question, status)]

    def proof(self, question: Question) -> Report | None:
        """The first report that the answer is no."""
        return next(iter(self.reported(question, "unsat")), None)

    def is_open(self, question: Question) -> bool:
        return question not in self.witnesses and self.proof(question) is None

    def confirmations(self, question: Question) -> list[Report]:
        """The later reports that agree with the proof."""
        return self.reported(question, "unsat")[1:]

    def is_confirmed(self, question: Question) -> bool:
        """Whether the answer is no, and that rests on no single solver."""
        proof = self.proof(question)
        if proof is None or proof.method in ("evaluation", "simplification"):
            return proof is not None
        return any(report.answer.solver != proof.answer.solver for report in self.confirmations(question))
