"""The portfolio: given what is known so far, what should be running."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from fpsmt.errors import InputError
from fpsmt.logic.evaluator import EXCEPTION_KINDS
from fpsmt.logic.open_format import opening
from fpsmt.logic.statement import Statement
from fpsmt.methods.engine import ENGINES
from fpsmt.methods.enumeration import count_inputs
from fpsmt.prover.evidence import Evidence, Question
from fpsmt.prover.result import Options

PROBING_BUDGET = 2.0  # it takes some tens of milliseconds unless the numbers are huge
SHRINKING_BUDGET = 1.0
EXCEPTION_BUDGET = 1.0  # an exception that is not ruled out in this time is listed as an assumption
SECOND_ENGINE_BUDGET = 3.0
RANGES_BUDGET = 5.0
LINEAR_HEAD_START = 20.0
NARROW_INPUTS = 2**24  # so few that bit-vectors are the better bet once the linear engine has had its chance
FEW_INPUTS, ENUMERABLE_INPUTS = 2**12, 2**20


class Attempt(NamedTuple):
    """One method at work on one question, in a process of its own."""

    method: str
    question: Question = "claim"
    delay: float = 0.0  # seconds that cheaper attempts have to themselves
    weight: float = 1.0  # its share of the cores
    budget: float = inf  # seconds of CPU time

    @property
    def key(self) -> tuple[str, Question]:
        return self.method, self.question


def check_engine(statement: Statement, engine: str) -> None:
    if engine not in ("auto", "linear") and opening(statement):
        raise InputError(f"only the linear engine can leave the precision open; with p=any, drop --engine {engine}")


class Strategy:
    def __init__(self, statement: Statement, options: Options) -> None:
        self._options = options
        self._is_open = opening(statement) is not None
        check_engine(statement, options.engine)
        self._inputs = inf if self._is_open else count_inputs(statement)
        self._has_circuits = any(node.op == "circuit" for node in statement.nodes)
        # Probing comes first and alone, so that what it can find is found alike on every run.
        self.first = (
            Attempt("probing", budget=PROBING_BUDGET) if statement.variables or self._is_open else Attempt("evaluation")
        )

    def wanted(self, evidence: Evidence, probed: bool) -> list[Attempt]:
        """Every attempt that can still change the result, whether or not it has run already."""
        if "claim" in evidence.witnesses:
            return [Attempt("shrinking", budget=SHRINKING_BUDGET)]
        if not probed:
            return [self.first]
        if self.first.method == "evaluation":
            return []
        attempts = [*self._on_claim(evidence), *self._on_vacuity(evidence)]
        if not self._options.strict:
            attempts += self._on_exceptions(evidence)
        return attempts

    def engines(self, question: Question = "claim", seconds: float = 0.0) -> list[Attempt]:
        if self._options.engine != "auto":
            return [Attempt(self._options.engine, question, weight=4)]
        # What the linear engine proves, it mostly proves early; after that the others get their turn.
        linear = Attempt("linear", question, weight=10 if seconds < LINEAR_HEAD_START else 2)
        if self._is_open:
            return [linear]
        if self._has_circuits:  # which have an encoding of their own in bv
            bv = Attempt("bv", question, weight=2 if seconds < LINEAR_HEAD_START / 2 else 15)
            return [linear, bv, Attempt("int", question, LINEAR_HEAD_START)]
        bv = Attempt("bv", question, 1.0, weight=20 if self._inputs <= NARROW_INPUTS and seconds > 2 else 2)
        return [linear, bv, Attempt("int", question, 3.0)]

    def _ranges(self, question: Question, seconds: float = 0.0) -> Iterator[Attempt]:
        if self._options.engine == "auto" and not self._is_open:
            budget = inf if question == "claim" else RANGES_BUDGET
            yield Attempt("ranges", question, delay=0.5, weight=5 if seconds < LINEAR_HEAD_START else 1, budget=budget)

    def _on_claim(self, evidence: Evidence) -> Iterator[Attempt]:
        if not evidence.is_open("claim"):
            yield from self._cross_checks(evidence, "claim")
        elif self._options.strict or not evidence.proof("applies"):
            yield from self.engines("claim", evidence.seconds)
            yield from self._ranges("claim", evidence.seconds)
            if self._is_open:
                yield Attempt("precisions", weight=5)
            elif self._options.engine == "auto":
                yield _search(evidence)
                if self._inputs <= ENUMERABLE_INPUTS:
                    yield Attempt("enumeration", delay=0.2 if self._inputs <= FEW_INPUTS else 1.0, weight=3)

    def _on_vacuity(self, evidence: Evidence) -> Iterator[Attempt]:
        if evidence.is_open("applies"):
            yield from (attempt._replace(weight=attempt.weight / 2) for attempt in self.engines("applies"))
            yield from self._ranges("applies")
            yield Attempt("precisions", "applies", weight=2) if self._is_open else _search(evidence)

    def _on_exceptions(self, evidence: Evidence) -> Iterator[Attempt]:
        for kind in EXCEPTION_KINDS:
            if kind in evidence.witnesses:
                yield Attempt("shrinking", kind, budget=SHRINKING_BUDGET / 4)
            elif evidence.is_open(kind):
                yield from self._ranges(kind)
                for attempt in self.engines(kind):
                    if not attempt.delay:
                        yield attempt._replace(weight=2, budget=EXCEPTION_BUDGET)
            elif self._options.cross_check and not evidence.is_confirmed(kind):
                yield Attempt("second solver", kind, budget=SECOND_ENGINE_BUDGET)

    def _cross_checks(self, evidence: Evidence, question: Question) -> Iterator[Attempt]:
        proof = evidence.proof(question)
        if not self._options.cross_check or proof is None or proof.method == "simplification":
            return
        if proof.answer.scripts:
            yield Attempt("second solver", question, weight=4)
        if not any(report.method in ENGINES for report in evidence.confirmations(question)):
            budget = SECOND_ENGINE_BUDGET if proof.answer.scripts else inf
            yield from (
                Attempt(engine, question, budget=budget)
                for engine in ENGINES
                if engine != proof.method and not self._is_open
            )


def _search(evidence: Evidence) -> Attempt:
    """What search finds, it mostly finds early."""
    return Attempt("search", delay=0.1, weight=4 if evidence.seconds < 2 else 1)
