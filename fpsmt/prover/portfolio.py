"""The workers of one task: which of them compute, for how long, and what they have found."""

from collections.abc import Iterator
from functools import partial
from math import inf
from time import monotonic

from fpsmt.errors import InputError, InternalError
from fpsmt.methods.interface import Advance, Answer, Certificate, Finding, Method, Note, Report, Role, Witness
from fpsmt.methods.problem import Problem, Question
from fpsmt.prover.cross_check import check_consistency
from fpsmt.prover.evidence import Evidence
from fpsmt.prover.result import Options
from fpsmt.prover.strategy import Attempt, Strategy
from fpsmt.workers.crew import Crew
from fpsmt.workers.faults import Fault
from fpsmt.workers.turns import Turns
from fpsmt.workers.worker import Last, Worker

Key = tuple[str, Question]


class Portfolio:
    """Call `advance` until it returns true, then stop its `turns`. It never blocks or evaluates, so time-outs hold."""

    def __init__(self, problem: Problem, options: Options, crew: Crew, is_one_of_many: bool) -> None:
        self.problem, self._options, self._crew = problem, options, crew
        self._is_one_of_many = is_one_of_many
        self.strategy = Strategy(problem)
        self.evidence = Evidence(options.engine)
        self.turns: Turns[Key] = Turns()
        self._attempts: dict[Key, Attempt] = {}  # of each seat
        self.overlaps = False  # an engine may start on the core that the probe leaves free
        self._held: list[tuple[Attempt, object]] = []  # what it finds meanwhile, as the probe's input always wins
        self._start = monotonic()
        self._bounded_at, self._time_limit = inf, options.timeout
        self._certifiers: list[Attempt] | None = None  # once the race for the verdict is over
        self._error: InputError | InternalError | None = None

    @property
    def activities(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(method for method, _ in self.turns.live))

    @property
    def part_done(self) -> float | None:
        """Of the work of a method that is running, and knows where it ends."""
        return max((part for name, part in self.evidence.advances.items() if name in self.activities), default=None)

    @property
    def has_probed(self) -> bool:
        first = self.turns.seats.get(self.strategy.first.key)
        return first is not None and first.worker.finished

    @property
    def is_refuted(self) -> bool:
        return "claim" in self.evidence.witnesses

    @property
    def is_shrinking(self) -> bool:
        return any(self._attempts[key].method.role is Role.SHRINKING for key in self.turns.live)

    def may_need_engines(self) -> bool:
        self._collect()
        return self.strategy.first.method.role is Role.PROBE and not self.is_refuted

    def advance(self, cores: int) -> bool:
        """Take in what the workers have found, and give the cores to those next in turn. True when all is done."""
        self._collect()
        if self._error:
            raise self._error
        check_consistency(self.problem, self.evidence)
        wanted: dict[Key, Attempt] = {}
        for attempt in self._wanted():
            wanted.setdefault(attempt.key, attempt)
        seats = self.turns.seats
        for key, seat in self.turns.live.items():
            # A worker's budget is set when it starts, so one that is now to have less starts again.
            if key in wanted and wanted[key].share.budget >= self._attempts[key].share.budget:
                self._attempts[key], seat.weight = wanted[key], wanted[key].share.weight
            else:
                self.turns.dismiss(key)
        pending = [attempt for key, attempt in wanted.items() if key not in seats or not seats[key].worker.finished]
        if not pending or self._is_out_of_time():
            return not self._starts_certifying() or self.advance(cores)
        self.turns.admit(self._entrants(pending, cores))
        self.turns.rotate(cores)
        return False

    def _wanted(self) -> list[Attempt]:
        if self._certifiers is None:
            return self.strategy.wanted(self.evidence, self.has_probed, self.overlaps)
        return [] if self.evidence.certificate else self._certifiers

    def _starts_certifying(self) -> bool:
        """A certificate has a time-out of its own, so that asking for one costs no verdict."""
        if not self._options.certify or self._certifiers is not None:
            return False
        from fpsmt.prover.certifying import certifiers

        self._certifiers = certifiers(self.problem, self._options, self.evidence)
        if self._certifiers:
            self._time_limit, self.evidence.timed_out = self.evidence.seconds + self._options.timeout, False
        return bool(self._certifiers)

    def _collect(self) -> None:
        for key, message in self.turns.collect():
            if self.overlaps and key != self.strategy.first.key:
                self._held.append((self._attempts[key], message))
            else:
                self._receive(self._attempts[key], message)
        if self.overlaps and (self.has_probed or self.is_refuted):
            self.overlaps = False
            for attempt, message in () if self.is_refuted else self._held:
                self._receive(attempt, message)
        self.evidence.seconds = monotonic() - self._start

    def _receive(self, attempt: Attempt, message: object) -> None:
        method, question, _ = attempt
        if isinstance(message, InputError) and self._may_decline(attempt):
            message = method.report(question, Answer("unknown", detail=str(message)))
        elif isinstance(message, Fault):
            if method.role is Role.ADVICE:
                return
            message = method.report(question, Answer("unknown", detail=message.explain(self._options.memory)))
        if isinstance(message, InputError | InternalError):
            self._error = self._error or message
            return
        assert isinstance(message, Witness | Report | Note | Advance | Certificate)
        self.evidence.add(message, method.role)

    def _may_decline(self, attempt: Attempt) -> bool:
        """A refusal is the user's error only if it comes from trying an input, or from the engine that was named."""
        is_named = (attempt.method.name, attempt.question) == (self.problem.wishes.engine, "claim")
        return attempt.method.role in (Role.ENGINE, Role.ANALYSIS) and not is_named

    def _is_out_of_time(self) -> bool:
        seconds, timeout = self.evidence.seconds, self._options.timeout
        if self.evidence.reported("claim", "bounded"):
            self._bounded_at = min(self._bounded_at, seconds)
        # With a bounded answer in hand, the stronger engines get half of the time allowed.
        enough = self.evidence.is_open("claim") and seconds >= self._bounded_at + timeout / 2
        self.evidence.timed_out = seconds >= self._time_limit
        return self.evidence.timed_out or enough

    def _entrants(self, pending: list[Attempt], cores: int) -> Iterator[tuple[Key, Worker, float]]:
        """The attempts whose delay is over, or which would otherwise wait for no engine."""
        for attempt in pending:
            ahead = [a.share.delay for a in pending if a.method.role is Role.ENGINE and a.question == attempt.question]
            is_due = attempt.share.delay <= max(self.evidence.seconds, min(ahead, default=inf))
            if is_due and attempt.key not in self.turns.seats:
                known = self.evidence.witnesses.get(attempt.question) or self.evidence.proof(attempt.question)
                method = attempt.method.on_cores(cores)
                work = partial(_findings, method, self.problem, attempt.question, known)
                seconds = min(attempt.share.budget, self._options.timeout + 1)
                # A lone task's engines need a new process, which has what was imported here during the probe.
                crew = self._crew if self._is_one_of_many or method.only_tries else None
                worker = Worker(work, seconds, self._options.memory, method.cores, crew)
                self._attempts[attempt.key] = attempt
                yield attempt.key, worker, attempt.share.weight


def _findings(method: Method, problem: Problem, question: Question, known: Finding | None) -> Iterator[Finding | Last]:
    """A method has no more to say once it has reported on its own question, nor has the probe after a refutation."""
    ends = (Report, Witness) if method.role is Role.PROBE and problem.wishes.engine == "auto" else (Report,)
    for finding in method.run(problem, question, known):
        yield Last((finding,)) if isinstance(finding, ends) and finding.question == question else finding
