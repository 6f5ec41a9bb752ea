"""Given what is known so far, what should be running."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from fpsmt.caching import cached_property
from fpsmt.errors import InputError
from fpsmt.methods.interface import HEAD_START, Method, Role, Share
from fpsmt.methods.problem import Problem, Question
from fpsmt.methods.registry import METHODS, NAMEABLE
from fpsmt.prover.cross_check import SecondSolver
from fpsmt.prover.evidence import Evidence

SECOND_OPINION_BUDGET = 3.0
EARLY_WEIGHT, EARLY_SECONDS = 30, 0.15
# A declared verdict is mostly right, so it scales the share of the searches, for as long as proofs mostly take.
SEARCH_FACTORS: dict[str | None, float] = {"proved": 1 / 4, "refuted": 4}


class Attempt(NamedTuple):
    """One method at work on one question, in a process of its own."""

    method: Method
    question: Question
    share: Share

    @property
    def key(self) -> tuple[str, Question]:
        """A search answers every question at once, so one process of it is enough."""
        return self.method.name, "claim" if self.method.role is Role.SEARCH else self.question


def _hurried(attempt: Attempt, seconds: float) -> Attempt:
    """A proof waits for the side questions, which mostly take a moment. So they go before the second-best engine."""
    return attempt._replace(share=attempt.share._replace(weight=EARLY_WEIGHT)) if seconds < EARLY_SECONDS else attempt


def engine_for(problem: Problem, name: str) -> Method:
    """The engine of that name. A hardware operation is its flowchart, so it goes to the engine that follows one."""
    able = [engine for engine in NAMEABLE.values() if engine.is_able(problem)]
    if NAMEABLE[name] in able:
        return NAMEABLE[name]
    if problem.has_circuits and able:
        return able[0]
    others = " or ".join(engine.name for engine in able)
    kind = "elementary functions" if NAMEABLE[name].takes(problem) else problem.kind
    raise InputError(f"the {name} engine cannot take {kind}; drop --engine {name}, or name {others}")


class Strategy:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._wishes = problem, problem.wishes
        self._methods = [method for method in METHODS if method.is_able(problem)]
        self._named = NAMEABLE.get(self._wishes.engine)
        self.first = next(self._attempts("claim", 0.0, Role.EVALUATION, Role.PROBE))

    @cached_property
    def starters(self) -> list[Attempt]:
        """Those that follow the probe at once, the likeliest first."""
        return sorted((a for a in self.deciders("claim", 0.0) if not a.share.delay), key=lambda a: -a.share.weight)

    def wanted(self, evidence: Evidence, probed: bool, overlaps: bool) -> list[Attempt]:
        """Every attempt that can still change the result, whether or not it has run already."""
        if "claim" in evidence.witnesses:
            return list(self._attempts("claim", evidence.seconds, Role.SHRINKING))
        if not probed:
            return [self.first, *self.starters[:1]] if overlaps else [self.first]
        advice = list(self._attempts("claim", evidence.seconds, Role.ADVICE))
        if self.first.method.role is Role.EVALUATION:
            return advice
        attempts = [*self._on_claim(evidence), *advice]
        if evidence.is_open("applies"):
            attempts += self.deciders("applies", evidence.seconds)
        for question in self._problem.side_questions:
            attempts += (_hurried(each, evidence.seconds) for each in self._on_side_question(question, evidence))
        return attempts

    def deciders(self, question: Question, seconds: float) -> list[Attempt]:
        """An engine that is named works alone, but for the searches that want to go on."""
        attempts = self._attempts(question, seconds, Role.ENGINE, Role.ANALYSIS, Role.SEARCH)
        return [a for a in attempts if self._named in (None, a.method) or a.method.role is Role.SEARCH]

    def _attempts(self, question: Question, seconds: float, *roles: Role) -> Iterator[Attempt]:
        for method in self._methods:
            if method.role in roles and (share := method.share(self._problem, question, seconds)):
                if (method.role, question) == (Role.SEARCH, "claim") and seconds < HEAD_START / 2:
                    share = share._replace(weight=share.weight * SEARCH_FACTORS.get(self._wishes.expected, 1))
                yield Attempt(method, question, share)

    def _on_claim(self, evidence: Evidence) -> Iterator[Attempt]:
        if not evidence.is_open("claim"):
            yield from self._cross_checks(evidence)
        elif self._problem.fails_when_idle or not evidence.proof("applies"):
            yield from self.deciders("claim", evidence.seconds)

    def _on_side_question(self, question: Question, evidence: Evidence) -> Iterator[Attempt]:
        if question in evidence.witnesses:
            yield from self._attempts(question, evidence.seconds, Role.SHRINKING)
        elif evidence.is_open(question):
            yield from self.deciders(question, evidence.seconds)
        elif self._wishes.cross_check and not evidence.is_confirmed(question):
            yield Attempt(SecondSolver(), question, Share(budget=SECOND_OPINION_BUDGET))

    def _cross_checks(self, evidence: Evidence) -> Iterator[Attempt]:
        proof = evidence.proof("claim")
        if not self._wishes.cross_check or proof is None or proof.role is Role.EVALUATION:
            return
        if proof.answer.scripts:
            yield Attempt(SecondSolver(), "claim", Share(weight=4))
        if not evidence.has_second_engine("claim"):
            share = Share(budget=SECOND_OPINION_BUDGET if proof.answer.scripts else inf)
            others = (method for method in self._methods if method.role is Role.ENGINE and method.name != proof.method)
            yield from (Attempt(method, "claim", share) for method in others)
