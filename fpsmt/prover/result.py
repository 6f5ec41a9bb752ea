"""Options going in, and a result coming out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from fpsmt.logic.statement import Statement

Verdict = Literal["proved", "refuted", "bounded", "vacuous", "unknown"]


@dataclass(frozen=True)
class Options:
    engine: str = "auto"
    solver: str = "auto"
    timeout: float = 60.0  # seconds for each statement
    jobs: int | None = None  # None: every core
    strict: bool = False
    cross_check: bool = False


@dataclass(frozen=True)
class Counterexample:
    """An input on which the statement fails or raises an exception, as the exact evaluator has confirmed."""

    statement: Statement = field(repr=False)
    assignment: Mapping[str, Fraction]  # a value for each of statement.variables


@dataclass(frozen=True)
class Result:
    verdict: Verdict
    theorem: str | None = None  # the id; None for a bare claim
    format: str | None = None
    parameters: Mapping[str, int | str] = field(default_factory=dict)
    expected: Literal["proved", "refuted"] | None = None
    scope: str = ""  # the inputs that the verdict covers
    assumes: tuple[str, ...] = ()  # "no-overflow", "no-division-by-zero", "no-negative-sqrt"
    breaking_inputs: Mapping[str, Counterexample] = field(default_factory=dict)  # by assumption, where one is known
    unmet: tuple[str, ...] = ()  # the theorem's side conditions that this instance breaks
    notes: tuple[str, ...] = ()
    reason: str = ""  # for `unknown`: what happened and what to try
    engine: str | None = None
    solver: str | None = None
    seconds: float = 0.0
    counterexample: Counterexample | None = None
    statement: Statement | None = field(default=None, repr=False)
