"""What the prover knows of a method, and what a method gives back."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction
from math import inf
from typing import Any, Literal, NamedTuple

from fpsmt.methods.problem import Problem, Question

HEAD_START = 20.0  # seconds in which the methods that prove early, or not at all, have the larger share


class Role(Enum):
    EVALUATION = auto()  # runs first and alone, and needs no second opinion
    PROBE = auto()  # what it finds comes before any other answer, and so is the same on every run
    SEARCH = auto()  # tries inputs, and so answers whichever question an input happens to settle
    ANALYSIS = auto()  # decides with no solver
    ENGINE = auto()  # decides with a solver; --engine can name it
    SHRINKING = auto()  # makes a witness plainer
    ADVICE = auto()  # gives notes, and no part of the verdict
    CONFIRMATION = auto()  # checks a proof again


class Share(NamedTuple):
    """The time that a method asks for."""

    weight: float = 1.0  # its part of the cores
    delay: float = 0.0  # seconds that cheaper methods have to themselves
    budget: float = inf  # seconds of CPU time


@dataclass(frozen=True)
class Answer:
    """Whether a goal (see `fpsmt.logic.goals`) can be satisfied.

    `sat`: by `inputs`, which has a value for each of the goal's variables. `unsat`: by no input at all.
    `bounded`: by none in the part that `detail` states. `unknown`: the method gave up, and `detail` says why.
    """

    status: Literal["sat", "unsat", "bounded", "unknown"]
    inputs: Mapping[str, Fraction] = field(default_factory=dict)
    detail: str = ""
    solver: str = ""  # its name and version
    scripts: tuple[str, ...] = ()  # for `unsat`, if asked for: the SMT-LIB scripts whose `unsat` the answer rests on


class Witness(NamedTuple):
    """An input that answers yes, and that the evaluator has replayed."""

    question: Question
    method: str
    assignment: Mapping[str, Any]
    solver: str = ""
    query: str = ""  # under --cross-check, the engine's query


class Report(NamedTuple):
    """How a method ended without a witness."""

    question: Question
    method: str
    answer: Answer
    role: Role = Role.ANALYSIS


class Note(NamedTuple):
    """Something to tell the user that is no part of the verdict."""

    text: str


class Advance(NamedTuple):
    """How far a method is with work that has a known end."""

    method: str
    part: float  # from 0 to 1


class Certificate(NamedTuple):
    """One that the kernel has accepted."""

    method: str
    text: str
    excused: tuple[str, ...]  # the exceptions that it assumes away


Finding = Witness | Report | Note | Advance | Certificate


class Method(ABC):
    """One way to decide. Importing it must be cheap: `run` imports what does the work."""

    name: str
    role: Role
    is_nameable = False  # whether --engine can name it, though it is no engine
    modules: tuple[str, ...] = ()  # what `run` imports; the prover loads them once for all its workers
    knows_elementary = False  # whether it is right about elementary functions and calls of libm
    cores = 1  # how many `run` keeps busy

    @property
    def only_tries(self) -> bool:
        return self.role in (Role.PROBE, Role.SEARCH, Role.SHRINKING, Role.ADVICE)

    def on_cores(self, cores: int) -> Method:
        """The method as it runs when it may have that many."""
        return self

    @abstractmethod
    def takes(self, problem: Problem) -> bool:
        """Whether it can work on this kind of statement at all."""

    def is_able(self, problem: Problem) -> bool:
        """What only tries inputs needs to know no operation, as the evaluator has the last word."""
        return (self.only_tries or self.knows_elementary or not problem.has_elementary) and self.takes(problem)

    @abstractmethod
    def share(self, problem: Problem, question: Question, seconds: float) -> Share | None:
        """What it wants now, `seconds` into the run. None declines the question."""

    @abstractmethod
    def run(self, problem: Problem, question: Question, known: Finding | None) -> Iterator[Finding]:
        """Runs in a worker process, which enforces the limits. `known` is the witness or proof to work on, if any."""

    def witness(self, problem: Problem, question: Question, inputs: Mapping[str, Any]) -> Witness:
        """Replays the inputs. It is an internal fault if they do not answer the question."""
        return Witness(problem.replayed(question, inputs, self.name), self.name, dict(inputs))

    def report(self, question: Question, answer: Answer) -> Report:
        return Report(question, self.name, answer, self.role)


def trivially_no(question: Question) -> Report:
    """The statement's form alone says that no input answers the question."""
    return Report(question, "simplification", Answer("unsat"), Role.EVALUATION)
